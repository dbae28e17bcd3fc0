// The best solution of one block: a small integer program, by depth-first search.
#pragma once

#include <optional>

#include "common.hpp"

struct Entry {
    Int index, coefficient;
};

struct Choice {
    std::optional<Ints> solution;  // The best that was found above the threshold.
    double bound;                  // No solution is worth more. Never below the threshold.
    bool complete;
};

// Rows are `entries @ x <= side`, over integer columns with finite bounds.
class Block {
public:
    Block(const Ints& start, const Ints& columns, const Ints& coefficients, Ints sides, Ints lower, Ints upper);

    // Gives up after `patience` steps if it has a solution, and after `steps` in any case.
    Choice best(const Floats& values, const Ints& lower, const Ints& upper, double threshold, Int patience, Int steps,
                const Deadline& deadline) const;

    Int width() const { return Int(lower_.size()); }

private:
    friend class Domains;
    friend class Search;

    void find_conflicts();

    std::vector<std::vector<Entry>> rows_;  // Largest reach first.
    // The rows that lose slack when a column's lower bound rises, and when its upper bound falls.
    std::vector<std::vector<Entry>> rising_, falling_;
    Ints sides_, lower_, upper_;
    Ints long_rows_;
    Int words_ = 0;
    std::vector<std::uint64_t> conflicts_;  // For each binary column, a set of bits: those that it rules out.
};
