// All ways to fill one bin to at least a given load and price, in lexicographically descending order.
#include <algorithm>
#include <cmath>

#include "best_fillings.hpp"
#include "packing.hpp"

namespace {

constexpr Int MAX_CELLS = 4'000'000;

}  // namespace

std::optional<Ints> enumerate_patterns(const Ints& weights, const Ints& counts, const Floats& prices, Demand demand,
                                       Int limit, const Deadline& deadline) {
    const Int types = Int(weights.size());
    BestFillings best;
    best.compute(weights, prices, counts, demand.capacity, demand.capacity - demand.least_load, MAX_CELLS);
    Ints weight_from(types + 1), pattern(types), load(types + 1), patterns;
    Floats price(types + 1);
    for (Int type = types; type-- > 0;) weight_from[type] = weight_from[type + 1] + counts[type] * weights[type];

    // `load` and `price` are those of the types before each. `fresh` is whether this type has yet to get a count.
    bool fresh = true;
    for (Int steps = 1, type = 0, found = 0; type >= 0; ++steps) {
        // Tight demands make most steps fruitless, so the limit bounds the steps as well.
        if (steps / (1000 + 10 * types) > limit || (steps % 4096 == 0 && deadline.expired(4096 * 20))) return std::nullopt;
        const Int room = demand.capacity - load[type];
        const bool reachable = load[type] + weight_from[type] >= demand.least_load &&
                               price[type] + best.from(type, room) >= demand.least_price;
        if (fresh && reachable && type == types) {
            if (++found > limit) return std::nullopt;
            patterns.insert(patterns.end(), pattern.begin(), pattern.end());
        }
        if (fresh ? !reachable || type == types : pattern[type] == 0) {
            --type;
            fresh = false;
            continue;
        }
        pattern[type] = fresh ? std::min(counts[type], room / weights[type]) : pattern[type] - 1;
        load[type + 1] = load[type] + pattern[type] * weights[type];
        price[type + 1] = price[type] + double(pattern[type]) * prices[type];
        ++type;
        fresh = true;
    }
    return patterns;
}
