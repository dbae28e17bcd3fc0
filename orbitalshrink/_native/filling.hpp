// The best solution of one block: a small integer program, by depth-first search.
#pragma once

#include <optional>

#include "domains.hpp"

struct Choice {
    std::optional<Ints> solution;  // The best that was found above the threshold.
    double bound;                  // No solution is worth more. Never below the threshold.
    bool complete;
};

class Block : public Program {
public:
    explicit Block(Program program);

    // Gives up after `patience` steps if it has a solution, and after `steps` in any case.
    Choice best(const Floats& values, Ints low, Ints high, double threshold, Int patience, Int steps,
                const Deadline& deadline) const;

private:
    friend class Search;

    void find_conflicts();

    Ints long_rows_;
    Int words_ = 0;
    std::vector<std::uint64_t> conflicts_;  // For each binary column, a set of bits: those that it rules out.
};
