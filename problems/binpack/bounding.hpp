// What the two published branch-and-bound searches share: the state, and Martello and Toth's bound-and-bound.
#pragma once

#include <algorithm>
#include <array>

#include "knapsack.hpp"
#include "packing.hpp"

class Bounding {
public:
    Bounding(const Instance& instance, Int floor, const Deadline& deadline)
        : weights_(instance.weights), profits_(instance.profits), types_(Int(weights_.size())),
          bins_(Int(instance.capacities.size())), left_(instance.counts), rooms_(instance.capacities),
          packed_(bins_ * types_), best_(floor), deadline_(deadline) {}

    template <class Search>
    Searched run(Search search) {
        try {
            search();
        } catch (OutOfWork) {
            return {packing_, false};
        }
        return {packing_, true};
    }

protected:
    static constexpr Int MAX_DEPTH = 2000;  // Keeps the recursion well within a thread's stack.

    void move(Int bin, Int type, Int copies) {
        left_[type] -= copies;
        packed_[bin * types_ + type] += copies;
        rooms_[bin] -= copies * weights_[type];
        profit_ += copies * profits_[type];
    }

    Filling fill(const Ints& values, const Ints& counts, Int room, Int max_states = 200'000) const {
        if (deadline_.expired(500 + 50.0 * types_)) throw OutOfWork{};
        return knapsack(weights_, values, counts, room, max_states, deadline_);
    }

    // Solves the one large knapsack of the bins from `bin` on, of which the first may take only `allowed` items.
    // Then splits its items among them by subset sums, and fills up. Returns whether something better may be left;
    // `first` gets the items of the first bin.
    bool promising(Int bin, const Ints& allowed, Ints& first) {
        Int room = 0;
        for (Int at = bin; at < bins_; ++at) room += fill(weights_, at == bin ? allowed : left_, rooms_[at], 2000).bound;
        Filling chosen = fill(profits_, left_, room);
        if (profit_ + chosen.bound <= best_) return false;

        std::vector<std::array<Int, 3>> moves;
        for (bool filling_up : {false, true}) {
            for (Int at = bin; at < bins_; ++at) {
                Ints offered = filling_up ? left_ : chosen.counts;
                for (Int type = 0; at == bin && type < types_; ++type) {
                    if (allowed[type] == 0) offered[type] = 0;
                }
                const Ints taken = fill(filling_up ? profits_ : weights_, offered, rooms_[at], 20'000).counts;
                for (Int type = 0; type < types_; ++type) {
                    if (taken[type] == 0) continue;
                    chosen.counts[type] -= taken[type];
                    move(at, type, taken[type]);
                    moves.push_back({at, type, taken[type]});
                }
            }
        }
        if (profit_ > best_) best_ = profit_, packing_ = packed_;
        first.assign(types_, 0);
        for (auto [at, type, copies] : moves) {
            move(at, type, -copies);
            if (at == bin) first[type] += copies;
        }
        return profit_ + chosen.bound > best_;
    }

    const Ints &weights_, &profits_;
    const Int types_, bins_;
    Ints left_, rooms_, packed_;
    Int profit_ = 0, best_, depth_ = 0;
    std::optional<Ints> packing_;
    const Deadline& deadline_;
};
