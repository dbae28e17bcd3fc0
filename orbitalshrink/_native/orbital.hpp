// A complete search of a model with interchangeable blocks, which can be paused. kernels.pyi documents its arguments.
#pragma once

#include <optional>

#include "domains.hpp"

class Orbital {
public:
    Orbital(const Program& program, Ints demands, Ints limits, Ints start, Ints columns, Ints kinds);

    std::optional<Ints> advance(Int most, const Deadline& deadline);
    bool finished() const { return finished_; }

private:
    // "The column is above `value`", or with `up` false "at most `value`".
    struct Decision {
        std::size_t mark;
        Int column, value, equation;
        bool up;
    };

    std::optional<Decision> choose() const;
    bool take(Int column, Int value, bool up);
    bool reverse(const Decision& decision);
    bool alike(Int block, Int other) const;

    const Program program_;
    Domains domains_;
    const Ints demands_, limits_, start_, columns_, kinds_;
    Ints block_of_, place_of_;
    Floats weights_;
    std::vector<Decision> path_;
    Int most_;
    bool consistent_ = true, finished_ = false, lost_ = false;
};
