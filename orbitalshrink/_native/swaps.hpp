// Tabu search by swaps along one axis, within the slices of another. groups.pyi documents it.
#pragma once

#include "common.hpp"

class Swaps {
public:
    struct Row {
        double lower, upper, linear, square;
    };
    struct Swap {
        int one, other;                         // Members of the axis.
        std::vector<std::pair<int, int>> rows;  // Those that it exchanges.
    };

    Swaps(std::vector<Row> rows, std::vector<Swap> swaps, const Floats& loads, int members, std::uint64_t seed);

    // True if it has stopped at a new best.
    bool advance(const Deadline& deadline);
    Ints arrangement() const;
    double penalty() const { return penalty_; }

private:
    struct Slice {
        Floats loads;  // What it adds to each row.
        Ints members, tabu_until, seen;
    };

    double penalty_of(int row, double total) const;
    double change_by(const Slice& slice, const Swap& swap);
    void make(Slice& slice, const Swap& swap);
    void shuffle();
    void step();

    std::vector<Row> rows_;
    std::vector<Swap> swaps_;
    std::vector<std::vector<std::pair<int, int>>> touching_;  // For each row: a swap, and the row that it brings.
    std::vector<Slice> slices_;
    Floats totals_;
    Random random_;
    double penalty_ = 0, best_, best_of_run_ = 0;
    Int step_ = 0, last_gain_ = 0, patience_, looks_ = 0;
};
