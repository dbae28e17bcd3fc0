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

struct Demand {
    Int capacity, least_load;
    double least_price;
};

// Pattern by pattern, how many items of each weight. Nothing if there are more than `limit` patterns.
std::optional<Ints> enumerate_patterns(const Ints& weights, const Ints& counts, const Floats& prices, Demand, Int limit,
                                       const Deadline&);

struct Priced {
    Floats best;    // The highest price that a bin of each size can hold.
    Ints patterns;  // Some whose price is above the threshold of a size that holds them.
};

// Here weights and sizes ascend.
Priced price_patterns(const Ints& weights, const Floats& prices, const Ints& counts, const Ints& sizes,
                      const Floats& thresholds, Int limit);

// Profits are positive, and capacities ascend.
struct Instance {
    Ints weights, profits, counts, capacities;
};

struct Searched {
    std::optional<Ints> packing;  // The best that earns more than the floor.
    bool complete;
};

enum class Pruning { none, swap, path, dominance };

Searched bound_and_bound(const Instance&, Int floor, const Deadline&);
Searched complete_for_profit(const Instance&, Int floor, Pruning, const Deadline&);
