// What a block costs as a function of its set of items. sets.pyi documents the arguments.
#pragma once

#include <algorithm>
#include <cmath>

#include "common.hpp"

using Items = std::vector<int>;

// A set's state is a vector of slots. The first ones are sums over its items and pairs of items. The others belong to
// the block's columns: items and pairs raise them, and `finish` then gives each column its least value.
class SetCost {
public:
    static constexpr int COST = 0, VIOLATION = 1;

    struct Effect {
        int first, second, slot;
        double value;
    };
    struct Term {
        int slot;
        double factor;
    };
    struct Column {
        double upper, tolerance, weight, cost, square;
        int gate;
        bool whole;
        int first_row, end_row;
    };
    struct Parabola {
        int square, linear, constant;
    };
    struct Link {
        int row, slot;
    };
    struct Parts {
        std::vector<char> allowed;
        Floats empty;
        std::vector<Effect> effects;
        std::vector<Column> columns;
        Ints row_start;
        std::vector<Term> terms;
        std::vector<Parabola> parabolas;
        Ints levels;
        std::vector<Link> links;
    };

    explicit SetCost(Parts parts);

    int items() const { return items_; }
    int width() const { return int(parts_.empty.size()); }
    bool allows(int item) const { return parts_.allowed[item]; }
    const Floats& empty() const { return parts_.empty; }
    const Ints& levels() const { return parts_.levels; }
    const std::vector<Link>& links() const { return parts_.links; }
    double item_cost(int item) const { return item_costs_[item]; }
    const double* pair_costs(int item) const { return pair_costs_.empty() ? nullptr : &pair_costs_[item * items_]; }
    // Nanoseconds, roughly, for adding an item to a set of this size and finishing its state.
    double work(std::size_t size) const { return finish_work_ + pair_work_ * double(size); }
    double removal_work(std::size_t size) const { return can_subtract_ ? work(size) : double(size) * (5 + pair_work_ * double(size) / 2); }

    // `members` may hold one item that the state lacks, `skipped`.
    void add(double* state, int item, const Items& members, int skipped = -1) const {
        state[COST] += cost_beside(item, members, skipped);
        apply(state, item, members, skipped, 1);
    }

    // All but the costs of the item and its pairs, for a caller that keeps those itself.
    void apply(double* state, int item, const Items& members, int skipped = -1, double sign = 1) const {
        apply_range(state, item_start_[item], item_start_[item + 1], sign);
        if (pair_start_.empty()) return;
        const int* start = &pair_start_[item * items_];
        for (const int other : members)
            if (other != skipped) apply_range(state, start[other], start[other + 1], sign);
    }

    // From the state of all `members` to that without one of them.
    void remove(double* state, int item, const Items& members) const;
    Floats state_of(const Items& members) const;

    void finish(double* state) const {
        double cost = 0, violation = 0;
        double* slot = state + sums_;
        for (const Column& column : parts_.columns) {
            double value = *slot;
            for (int row = column.first_row; row < column.end_row; ++row) {
                double needed = 0;
                for (Int at = parts_.row_start[row]; at < parts_.row_start[row + 1]; ++at)
                    needed += parts_.terms[at].factor * state[parts_.terms[at].slot];
                value = std::max(value, needed);
            }
            if (value > column.upper + column.tolerance) violation += ANY_VIOLATION + column.weight * (value - column.upper);
            *slot++ = value = std::min(column.upper, column.whole ? std::ceil(value - column.tolerance) : value);
            cost += (column.gate < 0 ? 1 : state[column.gate]) * (column.cost + column.square * value) * value;
        }
        // The least of `a y^2 + b y + c` is `c - b^2 / 4a`.
        for (const auto [square, linear, constant] : parts_.parabolas)
            if (state[square] > 0) cost += state[constant] - state[linear] * state[linear] / (4 * state[square]);
        state[COST] += cost;
        state[VIOLATION] += violation;
    }

    static bool is_feasible(const double* finished) { return finished[VIOLATION] < ANY_VIOLATION / 2; }

    // Added to a state, this makes it no worse than after any `fewest` to `most` more items, their own costs and those
    // of their pairs apart. That holds for the finished state too, since each column only grows with the slots.
    Floats best_case(int fewest, int most) const;
    // At most half of what an item's pairs with `fewest` to `most` others cost.
    Floats half_pair_costs(int fewest, int most) const;
    // Equal for equal functions, in whatever order their columns and rows come.
    std::uint64_t fingerprint() const;

    int smallest = 0, largest = 0;  // No feasible set has fewer items, or more.

private:
    static constexpr double ANY_VIOLATION = 0.5;

    double cost_beside(int item, const Items& members, int skipped) const {
        double cost = item_costs_[item];
        if (const double* costs = pair_costs(item)) {
            for (const int other : members) cost += costs[other];
            if (skipped >= 0) cost -= costs[skipped];
        }
        return cost;
    }

    void apply_range(double* state, int first, int end, double sign) const {
        for (int at = first; at < end; ++at) {
            const auto [slot, value] = changes_[at];
            state[slot] = slot < sums_ ? state[slot] + sign * value : std::max(state[slot], value);
        }
    }

    void index_effects();
    void find_least_sums();
    void find_sizes();

    Parts parts_;
    int items_, sums_;
    Floats item_costs_, pair_costs_;
    std::vector<int> item_start_, pair_start_;
    std::vector<Term> changes_;
    std::vector<Floats> least_sums_;  // For each sum, the least that so many more items can add to it.
    bool can_subtract_ = true;
    double finish_work_ = 0, pair_work_ = 0;
};
