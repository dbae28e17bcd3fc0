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

// Items for equal bins, which have `spare` more room than the items need. Weights are distinct.
struct Fit {
    Ints weights, counts;
    Int capacity, spare;
};

// Bins that some packing has, if there is any. Each is a list of types that ends in -1. Nothing if there is no packing.
std::optional<Ints> forced_bins(Fit, const Deadline&);

// A pattern earns its items' prices, and pays a cut's penalty for each two items of the cut's types.
struct Prices {
    Floats of_types, penalties;
    std::vector<Ints> cuts_of_type, conflicts_of_type;
};

struct Dearest {
    double most;    // No pattern has a higher price.
    Ints patterns;  // Some whose price is above the threshold, as lists of types that end in -1.
};

Dearest dearest_patterns(const Fit&, const Prices&, double threshold, const Deadline&);

// All of them. Nothing if there are more than `limit`.
std::optional<Ints> patterns_above(const Fit&, const Prices&, double threshold, Int limit, const Deadline&);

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
