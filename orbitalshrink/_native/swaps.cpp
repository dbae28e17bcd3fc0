#include "swaps.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace {

constexpr std::size_t ROWS_A_STEP = 12;  // Of the broken rows, so many are looked at.
constexpr int LEAST_TENURE = 4, MORE_TENURE = 8;
constexpr Int FIRST_PATIENCE = 2000;  // Steps without a gain before the search starts afresh.
constexpr double SAME = 1e-9;

}  // namespace

Swaps::Swaps(std::vector<Row> rows, std::vector<Swap> swaps, const Floats& loads, int members, std::uint64_t seed)
    : rows_(std::move(rows)), swaps_(std::move(swaps)), touching_(rows_.size()), totals_(rows_.size()), random_{scatter(seed)},
      best_(std::numeric_limits<double>::infinity()), patience_(FIRST_PATIENCE) {
    for (int swap = 0; swap < int(swaps_.size()); ++swap) {
        for (auto [one, other] : swaps_[swap].rows) {
            touching_[one].emplace_back(swap, other);
            touching_[other].emplace_back(swap, one);
        }
    }
    for (auto first = loads.begin(); first != loads.end(); first += rows_.size()) {
        Slice slice{Floats(first, first + rows_.size()), Ints(members), Ints(swaps_.size()), Ints(swaps_.size())};
        std::iota(slice.members.begin(), slice.members.end(), 0);
        for (std::size_t row = 0; row < rows_.size(); ++row) totals_[row] += slice.loads[row];
        slices_.push_back(std::move(slice));
    }
    shuffle();
}

double Swaps::penalty_of(int row, double total) const {
    const Row& own = rows_[row];
    const double excess = std::max({0.0, total - own.upper, own.lower - total});
    return excess * (own.linear + own.square * excess);
}

double Swaps::change_by(const Slice& slice, const Swap& swap) {
    double change = 0;
    for (auto [one, other] : swap.rows) {
        const double shift = slice.loads[other] - slice.loads[one];
        if (shift == 0) continue;
        change += penalty_of(one, totals_[one] + shift) - penalty_of(one, totals_[one]);
        change += penalty_of(other, totals_[other] - shift) - penalty_of(other, totals_[other]);
    }
    looks_ += Int(swap.rows.size());
    return change;
}

void Swaps::make(Slice& slice, const Swap& swap) {
    for (auto [one, other] : swap.rows) {
        const double shift = slice.loads[other] - slice.loads[one];
        totals_[one] += shift, totals_[other] -= shift;
        std::swap(slice.loads[one], slice.loads[other]);
    }
    std::swap(slice.members[swap.one], slice.members[swap.other]);
}

void Swaps::shuffle() {
    for (Slice& slice : slices_) {
        for (std::size_t count = 0; count < 4 * slice.members.size(); ++count) make(slice, swaps_[random_.below(swaps_.size())]);
    }
    penalty_ = 0;
    for (int row = 0; row < int(rows_.size()); ++row) penalty_ += penalty_of(row, totals_[row]);
    best_of_run_ = penalty_, last_gain_ = step_;
}

// The best swap that is not tabu, among those that bring a broken row closer to its sides.
void Swaps::step() {
    std::vector<int> broken;
    for (int row = 0; row < int(rows_.size()); ++row) {
        if (penalty_of(row, totals_[row]) > SAME) broken.push_back(row);
    }
    looks_ += Int(rows_.size());
    Slice* best_slice = nullptr;
    int best_swap = -1, ties = 0;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t at = 0; at < std::min(ROWS_A_STEP, broken.size()); ++at) {
        std::swap(broken[at], broken[at + random_.below(broken.size() - at)]);
        const int row = broken[at];
        const double direction = totals_[row] > rows_[row].upper ? -1 : 1;
        for (Slice& slice : slices_) {
            looks_ += Int(touching_[row].size());
            for (auto [swap, other] : touching_[row]) {
                if (direction * (slice.loads[other] - slice.loads[row]) <= 0 || slice.seen[swap] == step_) continue;
                slice.seen[swap] = step_;
                const double change = change_by(slice, swaps_[swap]);
                const bool is_allowed = slice.tabu_until[swap] < step_ || penalty_ + change < best_of_run_ - SAME;
                if (!is_allowed || change > least + SAME) continue;
                ties = change < least - SAME ? 1 : ties + 1;
                if (random_.below(ties) == 0) best_slice = &slice, best_swap = swap, least = change;
            }
        }
    }
    if (!best_slice) return;
    make(*best_slice, swaps_[best_swap]);
    best_slice->tabu_until[best_swap] = step_ + LEAST_TENURE + random_.below(MORE_TENURE);
    penalty_ += least;
}

bool Swaps::advance(const Deadline& deadline) {
    while (!deadline.expired(2.0 * double(std::exchange(looks_, 0)))) {
        if (penalty_ < best_ - SAME) {
            best_ = penalty_;
            return true;
        }
        if (++step_ - last_gain_ > patience_) shuffle(), patience_ += patience_ / 8;
        step();
        if (penalty_ < best_of_run_ - SAME) best_of_run_ = penalty_, last_gain_ = step_;
    }
    return false;
}

Ints Swaps::arrangement() const {
    Ints members;
    for (const Slice& slice : slices_) members.insert(members.end(), slice.members.begin(), slice.members.end());
    return members;
}
