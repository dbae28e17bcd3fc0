#include "set_cost.hpp"

#include <cstring>
#include <numeric>

namespace {

// The totals of the least 0, 1, 2, ... of the numbers.
Floats least_totals(Floats numbers) {
    std::sort(numbers.begin(), numbers.end());
    numbers.insert(numbers.begin(), 0);
    std::partial_sum(numbers.begin(), numbers.end(), numbers.begin());
    return numbers;
}

double least_between(const Floats& totals, int fewest, int most) {
    const int last = int(totals.size()) - 1;
    const int first = std::clamp(fewest, 0, last);
    return *std::min_element(totals.begin() + first, totals.begin() + std::clamp(most, first, last) + 1);
}

// Numbers that agree to 13 digits mostly get the same bits.
std::uint64_t bits_of(double number) {
    std::uint64_t bits;
    number += 0.0;
    std::memcpy(&bits, &number, sizeof bits);
    return (bits + (1U << 7)) >> 8;
}

std::uint64_t mixed(std::initializer_list<std::uint64_t> words) {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : words) hash = scatter(hash + word);
    return hash;
}

}  // namespace

SetCost::SetCost(Parts parts)
    : parts_(std::move(parts)), items_(int(parts_.allowed.size())), sums_(width() - int(parts_.columns.size())) {
    index_effects();
    find_least_sums();
    find_sizes();
    finish_work_ = 12 + 0.5 * width() + 2.0 * double(parts_.columns.size() + parts_.terms.size() + parts_.links.size()) +
                   1.5 * item_start_.back() / std::max(1, items_);
    pair_work_ = 0.7 * !pair_costs_.empty() + 3.0 * !pair_start_.empty();
}

void SetCost::index_effects() {
    const std::size_t pairs = std::size_t(items_) * items_;
    std::vector<std::pair<std::size_t, Term>> keyed;  // Items come first, then each pair in both orders.
    item_costs_.assign(items_, 0);
    for (const auto [first, second, slot, value] : parts_.effects) {
        const std::size_t one = first * items_ + second, other = second * items_ + first;
        can_subtract_ &= slot < sums_;
        if (slot == COST && first == second) {
            item_costs_[first] += value;
        } else if (slot == COST) {
            pair_costs_.resize(pairs);
            pair_costs_[one] += value;
            pair_costs_[other] += value;
        } else if (first == second) {
            keyed.push_back({std::size_t(first), {slot, value}});
        } else {
            keyed.push_back({items_ + one, {slot, value}});
            keyed.push_back({items_ + other, {slot, value}});
        }
    }
    // What is subtracted again leaves rounding errors, by which a parabola must not divide.
    can_subtract_ &= parts_.parabolas.empty();

    std::stable_sort(keyed.begin(), keyed.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    const bool has_pairs = !keyed.empty() && keyed.back().first >= std::size_t(items_);
    std::vector<int> start(items_ + has_pairs * pairs + 1);
    for (const auto& [key, change] : keyed) {
        ++start[key + 1];
        changes_.push_back(change);
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
    item_start_.assign(start.begin(), start.begin() + items_ + 1);
    if (has_pairs) pair_start_.assign(start.begin() + items_, start.end());
}

void SetCost::find_least_sums() {
    // An item is credited with all its pairs that lower a sum, as if each partner were there.
    std::vector<Floats> additions(sums_, Floats(items_));
    for (const auto [first, second, slot, value] : parts_.effects) {
        if (slot == COST || slot >= sums_ || (first != second && value > 0)) continue;
        additions[slot][first] += value;
        if (first != second) additions[slot][second] += value;
    }
    // The least of a parabola only grows with further items, so its sums are left as they are.
    for (const auto [square, linear, constant] : parts_.parabolas)
        for (const int slot : {square, linear, constant}) additions[slot].assign(items_, 0);
    for (const Floats& by_item : additions) {
        Floats allowed;
        for (int item = 0; item < items_; ++item)
            if (allows(item)) allowed.push_back(by_item[item]);
        least_sums_.push_back(least_totals(std::move(allowed)));
    }
}

void SetCost::find_sizes() {
    smallest = items_ + 1, largest = -1;
    for (int size = 0; size < int(least_sums_[COST].size()); ++size) {
        Floats state = best_case(size, size);
        for (int slot = 0; slot < width(); ++slot) state[slot] += parts_.empty[slot];
        finish(state.data());
        if (is_feasible(state.data())) smallest = std::min(smallest, size), largest = size;
    }
}

void SetCost::remove(double* state, int item, const Items& members) const {
    if (can_subtract_) {
        state[COST] -= cost_beside(item, members, -1);
        apply(state, item, members, item, -1);
        return;
    }
    static thread_local Items earlier;
    earlier.clear();
    std::copy(parts_.empty.begin(), parts_.empty.end(), state);
    for (const int other : members) {
        if (other == item) continue;
        add(state, other, earlier);
        earlier.push_back(other);
    }
}

Floats SetCost::state_of(const Items& members) const {
    Floats state = parts_.empty;
    Items earlier;
    for (const int item : members) {
        add(state.data(), item, earlier);
        earlier.push_back(item);
    }
    return state;
}

Floats SetCost::best_case(int fewest, int most) const {
    Floats additions(width());
    for (int slot = 0; slot < sums_; ++slot) additions[slot] = least_between(least_sums_[slot], fewest, most);
    return additions;
}

Floats SetCost::half_pair_costs(int fewest, int most) const {
    Floats halves(items_);
    if (pair_costs_.empty()) return halves;
    for (int item = 0; item < items_; ++item) {
        Floats costs;
        for (int other = 0; other < items_; ++other)
            if (other != item && allows(other)) costs.push_back(pair_costs(item)[other]);
        halves[item] = least_between(least_totals(std::move(costs)), fewest, most) / 2;
    }
    return halves;
}

// Each slot's hash covers all that it is computed from. Hashes are added where the order means nothing.
std::uint64_t SetCost::fingerprint() const {
    using Word = std::uint64_t;
    std::vector<Word> hashes;
    for (const double value : parts_.empty) hashes.push_back(scatter(bits_of(value)));
    for (const auto [first, second, slot, value] : parts_.effects)
        hashes[slot] += mixed({Word(std::min(first, second)), Word(std::max(first, second)), bits_of(value)});

    Word total = mixed({hashes[COST], hashes[VIOLATION]});
    int slot = sums_;
    for (const Column& column : parts_.columns) {
        Word rows = 0;
        for (int row = column.first_row; row < column.end_row; ++row) {
            Word terms = 0;
            for (Int at = parts_.row_start[row]; at < parts_.row_start[row + 1]; ++at)
                terms += mixed({hashes[parts_.terms[at].slot], bits_of(parts_.terms[at].factor)});
            rows += scatter(terms);
        }
        hashes[slot] = mixed({hashes[slot], rows, bits_of(column.upper), column.whole});
        total += mixed({hashes[slot++], bits_of(column.cost), bits_of(column.square), column.gate < 0 ? 0 : hashes[column.gate]});
    }
    for (const auto [square, linear, constant] : parts_.parabolas) total += mixed({hashes[square], hashes[linear], hashes[constant]});
    for (const auto [row, at] : parts_.links) total += mixed({Word(row), hashes[at]});
    for (const Int at : parts_.levels) total = mixed({total, at < 0 ? 0 : hashes[at]});
    for (const char is_allowed : parts_.allowed) total = mixed({total, Word(is_allowed)});
    return total;
}
