// Listing a block's sets by their reduced costs, and choosing sets that hold each item once. sets.pyi documents both.
#pragma once

#include <optional>

#include "set_cost.hpp"

constexpr int MOST_LISTED_ITEMS = 128;

struct Mask {
    std::uint64_t low = 0, high = 0;

    Mask with(int item) const { return item < 64 ? Mask{low | 1ULL << item, high} : Mask{low, high | 1ULL << (item - 64)}; }
    Mask without(Mask other) const { return {low & ~other.low, high & ~other.high}; }
    bool meets(Mask other) const { return (low & other.low) | (high & other.high); }
    int size() const { return __builtin_popcountll(low) + __builtin_popcountll(high); }

    template <class Visit>
    void for_each(Visit visit) const {
        for (std::uint64_t rest = low; rest; rest &= rest - 1) visit(__builtin_ctzll(rest));
        for (std::uint64_t rest = high; rest; rest &= rest - 1) visit(64 + __builtin_ctzll(rest));
    }
};

struct ListingRequest {
    Floats duals, level_costs, level_floors;
    double threshold, most_excess, excess_weight;
    int smallest, largest;
    Int limit;
};

struct Listed {
    std::vector<Mask> masks;
    Floats costs, excesses;  // Of each set, an excess for each level.
    double threshold;
    bool complete;
};

Listed list_sets(const SetCost& cost, const ListingRequest& request, const Deadline& deadline);

struct CoverRequest {
    int items;
    std::vector<Mask> masks;
    Floats reduced_costs, excesses;
    Ints kinds, counts;
    double budget, least_gain;
};

struct Cover {
    std::optional<Ints> sets;
    bool complete;
};

Cover cheapest_cover(const CoverRequest& request, const Deadline& deadline);
