// Bin packing kernels. Weights are positive and in descending order.
#pragma once

#include <optional>

#include "common.hpp"

enum class Answer { packed, impossible, unknown };

struct Packing {
    Answer answer;
    Ints counts;  // Bin by bin, how many items of each weight.
};

// Weights are distinct, and capacities in ascending order.
Packing complete_bins(const Ints& weights, const Ints& counts, const Ints& capacities, Int nodes, const Deadline&);

// Pattern by pattern, how many items of each weight. Nothing if there are more than `limit` patterns.
std::optional<Ints> enumerate_patterns(const Ints& weights, const Ints& counts, Int least_load, Int capacity, Int limit,
                                       const Deadline&);
