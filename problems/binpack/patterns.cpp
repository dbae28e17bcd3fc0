// All ways to fill one bin to at least a given load, in lexicographically descending order.
#include <algorithm>

#include "packing.hpp"

std::optional<Ints> enumerate_patterns(const Ints& weights, const Ints& counts, Int least_load, Int capacity, Int limit,
                                       const Deadline& deadline) {
    const Int types = Int(weights.size());
    Ints weight_from(types + 1), pattern(types), patterns;
    for (Int type = types; type-- > 0;) weight_from[type] = weight_from[type + 1] + counts[type] * weights[type];

    Int load = 0, type = 0, found = 0;
    for (Int steps = 1;; ++steps) {
        for (; type < types; ++type) {
            pattern[type] = std::min(counts[type], (capacity - load) / weights[type]);
            load += pattern[type] * weights[type];
        }
        if (load >= least_load) {
            if (++found > limit) return std::nullopt;
            patterns.insert(patterns.end(), pattern.begin(), pattern.end());
        }
        // Tight loads make most steps fruitless, so the limit bounds the steps as well.
        if (steps / 1000 > limit || (steps % 1024 == 0 && deadline.expired())) return std::nullopt;
        // Take one item out, at the last place from where the load can still be reached.
        for (--type; type >= 0; --type) {
            if (pattern[type] > 0 && load - weights[type] + weight_from[type + 1] >= least_load) break;
            load -= pattern[type] * weights[type];
        }
        if (type < 0) return patterns;
        --pattern[type];
        load -= weights[type++];
    }
}
