// Bin completion: fill one bin at a time in every undominated way, within the space that may be wasted.
#include <algorithm>
#include <numeric>
#include <set>

#include "packing.hpp"

namespace {

constexpr Int MAX_DEPTH = 5000;              // Keeps the recursion well within a thread's stack.
constexpr std::size_t MAX_FAILURES = 1 << 20;  // About 64 MB.

class Search {
public:
    Search(const Ints& weights, const Ints& counts, const Ints& capacities, Int nodes, const Deadline& deadline)
        : weights_(weights), capacities_(capacities), left_(counts), types_(Int(weights.size())),
          bins_(Int(capacities.size())), packed_(bins_ * types_), nodes_(nodes), deadline_(deadline) {}

    const Ints& packed() const { return packed_; }

    // Packs all that is left into the bins from `bin` on, which have `spare` more room than that needs.
    bool pack(Int bin, Int spare) {
        spend(types_);
        const Int heaviest = std::find_if(left_.begin(), left_.end(), [](Int n) { return n > 0; }) - left_.begin();
        if (heaviest == types_) return true;
        if (bin == bins_ || spare < 0 || hopeless(bin, spare)) return false;
        const auto state = fingerprint(bin);
        if (failures_.count(state)) return false;

        Ints weight_from(types_ + 1);
        for (Int type = types_; type-- > 0;) weight_from[type] = weight_from[type + 1] + left_[type] * weights_[type];
        // If the remaining bins are alike, this one may as well be the one that gets the heaviest item.
        const Int forced = capacities_[bin] == capacities_.back();
        const Int room = capacities_[bin] - forced * weights_[heaviest], share = spare / (bins_ - bin);
        move(bin, heaviest, forced);
        // First the fillings that waste no more than this bin's share: they are far likelier to work out.
        if (fill({bin, spare, 0, weight_from}, heaviest, room, share, -1)) return true;
        if (share < spare && fill({bin, spare, share + 1, weight_from}, heaviest, room, spare, -1)) return true;
        move(bin, heaviest, -forced);
        if (failures_.size() < MAX_FAILURES) failures_.insert(state);
        return false;
    }

private:
    struct Bin {
        Int index, spare, least_waste;
        const Ints& weight_from;
    };

    // Adds items from `first` on. `passed` is the lightest weight so far of which an item stays outside.
    // A filling is dominated if such an item fits in as well, or in place of a lighter one: `most_waste` bars both.
    bool fill(const Bin& bin, Int first, Int room, Int most_waste, Int passed) {
        if (++depth_ > MAX_DEPTH) throw OutOfWork{};
        Int type = first;
        for (; type < types_ && room - bin.weight_from[type] <= most_waste && most_waste >= bin.least_waste; ++type) {
            spend(1);
            if (left_[type] == 0) continue;
            const Int weight = weights_[type];
            const Int limit = passed < 0 ? most_waste : std::min(most_waste, passed - weight - 1);
            for (Int copies = std::min(left_[type], room / weight); copies > 0; --copies) {
                const bool some_stay = copies < left_[type];
                const Int waste = some_stay ? std::min(limit, weight - 1) : limit, rest = room - copies * weight;
                if (rest - bin.weight_from[type + 1] > waste) break;
                spend(1);
                move(bin.index, type, copies);
                if (fill(bin, type + 1, rest, waste, some_stay ? weight : passed)) return true;
                move(bin.index, type, -copies);
            }
            passed = weight;
            most_waste = std::min(most_waste, weight - 1);
        }
        if (bin.least_waste <= room && room <= most_waste && pack(bin.index + 1, bin.spare - room)) return true;
        --depth_;
        return false;
    }

    // Two bounds that take every remaining bin to be the largest: on the number of heavy items, and
    // Martello and Toth's on the space beside the items that need a bin each.
    bool hopeless(Int bin, Int spare) const {
        const Int capacity = capacities_.back(), bins = bins_ - bin;
        for (Int type = 0, items = 0; type < types_; ++type) {
            items += left_[type];
            if ((items + bins - 1) / bins > capacity / weights_[type]) return true;
        }
        if (capacities_[bin] != capacity) return false;
        Int gaps = 0, fillers = 0;
        for (Int large = 0, small = types_ - 1; large < types_ && 2 * weights_[large] > capacity; ++large) {
            const Int gap = capacity - weights_[large];
            for (; small > large && weights_[small] <= gap; --small) fillers += left_[small] * weights_[small];
            gaps += left_[large] * gap;
            if (gaps - fillers > spare) return true;
        }
        return false;
    }

    // 128 bits, so that two states never meet in practice.
    std::pair<std::uint64_t, std::uint64_t> fingerprint(Int bin) const {
        std::uint64_t first = scatter(bin), second = scatter(~bin);
        for (Int count : left_) {
            first = scatter(first + count);
            second = scatter(second ^ (std::uint64_t(count) << 1));
        }
        return {first, second};
    }

    void move(Int bin, Int type, Int copies) {
        left_[type] -= copies;
        packed_[bin * types_ + type] += copies;
    }

    void spend(Int nodes) {
        if ((spent_ += nodes) < next_look_) return;
        next_look_ = spent_ + 4096;
        if (spent_ > nodes_ || deadline_.expired(4096 * 10)) throw OutOfWork{};
    }

    const Ints &weights_, &capacities_;
    Ints left_;
    const Int types_, bins_;
    Ints packed_;
    const Int nodes_;
    const Deadline& deadline_;
    Int spent_ = 0, next_look_ = 4096, depth_ = 0;
    std::set<std::pair<std::uint64_t, std::uint64_t>> failures_;
};

}  // namespace

Packing complete_bins(const Ints& weights, const Ints& counts, const Ints& capacities, Int nodes,
                      const Deadline& deadline) {
    const Int spare = std::accumulate(capacities.begin(), capacities.end(), Int(0)) -
                      std::inner_product(weights.begin(), weights.end(), counts.begin(), Int(0));
    Search search(weights, counts, capacities, nodes, deadline);
    try {
        return search.pack(0, spare) ? Packing{Answer::packed, search.packed()} : Packing{Answer::impossible, {}};
    } catch (OutOfWork) {
        return {Answer::unknown, {}};
    }
}
