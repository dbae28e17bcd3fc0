// The cost is kept below that of the best solution, and flips mend the rows that this breaks. A row that stays broken
// gains weight, which leads the search out of local minima.
#include "weighting.hpp"

#include <limits>
#include <utility>

namespace {

constexpr int SAMPLE = 200;  // With more columns that lower the cost, so many are tried.

// A set of small numbers, from which one can be drawn at random.
class Pool {
public:
    explicit Pool(std::size_t size) : place_(size, -1) {}

    void set(int number, bool is_in) {
        if (is_in == (place_[number] >= 0)) return;
        if (is_in) {
            place_[number] = int(members.size());
            members.push_back(number);
        } else {
            place_[members.back()] = place_[number];
            members[place_[number]] = members.back();
            members.pop_back();
            place_[number] = -1;
        }
    }

    std::vector<int> members;

private:
    std::vector<int> place_;
};

class Search {
public:
    Search(const Program& program, const Ints& start, std::uint64_t seed)
        : rows_(program.rows), values_(start), costs_(start.size()), scores_(start.size()), flipped_(start.size(), -10),
          slacks_(program.sides), weights_(rows_.size(), 1), reach_(rows_.size()), columns_(start.size()),
          broken_(rows_.size()), savers_(start.size()), random_{scatter(seed)} {
        for (auto [column, cost] : rows_[0]) {
            costs_[column] = cost, cost_ += cost * values_[column];
            savers_.set(int(column), change(column, cost) < 0);
        }
        for (int row = 1; row < int(rows_.size()); ++row) {
            for (auto [column, entry] : rows_[row]) {
                slacks_[row] -= entry * values_[column];
                reach_[row] = std::max(reach_[row], std::abs(entry));
                columns_[column].push_back({row, entry});
            }
            add_to_scores(row, 1);
            broken_.set(row, slacks_[row] < 0);
        }
    }

    std::optional<Ints> run(const Deadline& deadline) {
        std::optional<Ints> best;
        Int best_cost = std::numeric_limits<Int>::max();
        for (step_ = 0; step_ % 64 || !deadline.expired(2.5 * double(std::exchange(looks_, 0))); ++step_) {
            while (cost_ >= best_cost) {
                if (savers_.members.empty()) return best;
                flip(best_saver());
            }
            looks_ += 20;
            if (broken_.members.empty()) {
                best = values_, best_cost = cost_;
                continue;
            }
            for (int row : broken_.members) add_to_scores(row, 1), ++weights_[row];
            const int column = best_repair(broken_.members[random_.below(broken_.members.size())]);
            if (column < 0) return best;  // No values satisfy that row.
            flip(column);
        }
        return best;
    }

private:
    Int change(Int column, Int entry) const { return values_[column] ? -entry : entry; }

    // A column's score is how much weighted violation its flip takes away.
    void add_to_scores(int row, Int weight) {
        const Int slack = slacks_[row];
        if (slack >= reach_[row]) return;
        looks_ += Int(rows_[row].size());
        for (auto [column, entry] : rows_[row]) {
            scores_[column] += double(weight) * double(std::min(Int(0), slack - change(column, entry)) - std::min(Int(0), slack));
        }
    }

    void flip(int column) {
        for (auto [row, entry] : columns_[column]) add_to_scores(int(row), -weights_[row]);
        for (auto [row, entry] : columns_[column]) slacks_[row] -= change(column, entry);
        cost_ += change(column, costs_[column]);
        values_[column] ^= 1;
        for (auto [row, entry] : columns_[column]) {
            add_to_scores(int(row), weights_[row]);
            broken_.set(int(row), slacks_[row] < 0);
        }
        savers_.set(column, change(column, costs_[column]) < 0);
        flipped_[column] = step_;
        looks_ += 2 * Int(columns_[column].size());
    }

    // The best score for its cost, unless it has just been flipped. Of equals, the one that has rested longest.
    bool is_better(int column, int other, Int rest) const {
        if (other < 0) return true;
        const bool is_tabu = step_ - flipped_[column] < rest, other_is_tabu = step_ - flipped_[other] < rest;
        if (is_tabu != other_is_tabu) return other_is_tabu;
        const double own = scores_[column] * size_of(other), others = scores_[other] * size_of(column);
        return own != others ? own > others : flipped_[column] < flipped_[other];
    }

    double size_of(int column) const { return double(std::max(Int(1), std::abs(costs_[column]))); }

    int best_saver() {
        const std::vector<int>& savers = savers_.members;
        const int count = std::min(SAMPLE, int(savers.size()));
        int best = -1;
        for (int at = 0; at < count; ++at) {
            const int column = savers[count < int(savers.size()) ? random_.below(savers.size()) : at];
            if (is_better(column, best, 2)) best = column;
        }
        looks_ += 2 * count;
        return best;
    }

    int best_repair(int row) {
        const Int rest = 2 + random_.below(3);
        int best = -1;
        for (auto [column, entry] : rows_[row]) {
            if (change(column, entry) < 0 && is_better(int(column), best, rest)) best = int(column);
        }
        looks_ += 2 * Int(rows_[row].size());
        return best;
    }

    const std::vector<std::vector<Entry>>& rows_;  // The first is the objective.
    Ints values_, costs_;
    Floats scores_;
    Ints flipped_, slacks_, weights_, reach_;
    std::vector<std::vector<Entry>> columns_;
    Pool broken_, savers_;  // A saver is a column whose flip lowers the cost.
    Random random_;
    Int cost_ = 0, step_ = 0, looks_ = 0;
};

}  // namespace

std::optional<Ints> search_by_weights(const Program& program, const Ints& start, std::uint64_t seed, const Deadline& deadline) {
    return Search(program, start, seed).run(deadline);
}
