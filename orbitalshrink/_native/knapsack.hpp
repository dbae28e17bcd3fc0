// The bounded knapsack problem.
#pragma once

#include "common.hpp"

struct Filling {
    Ints counts;
    Int bound;  // No filling is worth more. It is the worth of `counts` unless the search was cut short.
};

Filling knapsack(const Ints& weights, const Ints& values, const Ints& counts, Int capacity, Int max_states,
                 const Deadline& deadline);
