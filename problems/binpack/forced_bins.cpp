// An item that has just one undominated filling of its bin may as well get it (after Martello and Toth, 1990).
//
// A filling is dominated if an item from outside fits in as well, or in place of a lighter one, or in place of several
// that together are no heavier. That exchange keeps any packing feasible, and makes the bin fuller or its items fewer.
// So if the items can be packed at all, then also with an undominated filling beside any one item.
#include <algorithm>
#include <functional>

#include "packing.hpp"

namespace {

constexpr Int STEPS_AN_ITEM = 20'000;      // An item whose fillings take longer to list counts as having several.
constexpr Int MOST_BITS = 400'000'000;     // Of the table of sums: 50 MB.
constexpr double NANOSECONDS_A_STEP = 10;

// Which loads the types from one on can add up to. Above its size limit, it takes every load to be possible.
class SubsetSums {
public:
    void compute(const Fit& fit) {
        const Int types = Int(fit.weights.size());
        words_ = fit.capacity < MOST_BITS / (types + 1) ? fit.capacity / 64 + 1 : 0;
        if (!words_) return;
        bits_.assign((types + 1) * words_, 0);
        bits_[types * words_] = 1;
        for (Int type = types; type-- > 0;) {
            std::uint64_t* line = &bits_[type * words_];
            std::copy_n(line + words_, words_, line);
            Int left = std::min(fit.counts[type], fit.capacity / fit.weights[type]);
            for (Int copies = 1; left > 0; left -= copies, copies *= 2) {
                copies = std::min(copies, left);
                add(line, copies * fit.weights[type]);
            }
        }
    }

    bool has_one(Int type, Int least, Int most) const {
        if (least <= 0 || !words_) return least <= most;
        const std::uint64_t* line = &bits_[type * words_];
        for (Int load = least; load <= most; load = (load | 63) + 1) {
            const std::uint64_t from_load = line[load / 64] >> load % 64;
            if (most - load < 63 ? from_load << (63 - (most - load)) : from_load) return true;
        }
        return false;
    }

    Int words() const { return Int(bits_.size()); }

private:
    void add(std::uint64_t* line, Int weight) const {
        const Int whole = weight / 64, part = weight % 64;
        for (Int word = words_ - 1; word >= whole; --word) {
            const std::uint64_t carried = part && word > whole ? line[word - whole - 1] >> (64 - part) : 0;
            line[word] |= line[word - whole] << part | carried;
        }
    }

    Int words_ = 0;
    std::vector<std::uint64_t> bits_;
};

class Reduction {
public:
    Reduction(Fit fit, const Deadline& deadline) : fit_(std::move(fit)), left_(fit_.counts), deadline_(deadline) {}

    // Each bin that is fixed takes items away from the others' fillings, so passes go on until one fixes none.
    std::optional<Ints> run() {
        for (std::size_t before = 1; before != fixed_.size();) {
            before = fixed_.size();
            sums_.compute(fit_);
            deadline_.spend(double(sums_.words()));
            for (Int type = 0; type < Int(left_.size()); ++type) {
                while (left_[type] > 0) {
                    const Int fillings = count_fillings(type);
                    if (fillings == 0) return std::nullopt;
                    if (deadline_.expired(NANOSECONDS_A_STEP * double(steps_))) return fixed_;
                    if (fillings > 1) break;
                    fix_the_only_filling();
                }
            }
        }
        return fixed_;
    }

private:
    // 0, 1, or 2 for more than that.
    Int count_fillings(Int type) {
        steps_ = found_ = 0;
        bin_ = {type};
        --left_[type];
        extend(0, fit_.capacity - fit_.weights[type], fit_.spare);
        ++left_[type];
        return gave_up() ? 2 : found_;
    }

    bool gave_up() const { return found_ > 1 || steps_ > STEPS_AN_ITEM; }

    // Adds types from `first` on. With more waste than `most_waste`, the items so far would be dominated.
    void extend(Int first, Int room, Int most_waste) {
        const Int fitting = first_at_most(room);
        bool is_full = true;
        for (Int type = fitting; type < Int(left_.size()) && !gave_up(); ++type) {
            ++steps_;
            if (left_[type] == 0) continue;
            is_full = false;
            if (type >= first) {
                if (!sums_.has_one(type, room - most_waste, room)) break;
                add(type, room - fit_.weights[type], most_waste);
            }
            // All further fillings leave this item outside. If it fills the room, it could replace all that they add.
            if (fit_.weights[type] == room) break;
        }
        if (is_full && room <= most_waste) {
            ++found_;
            only_ = bin_;
        }
    }

    void add(Int type, Int room, Int most_waste) {
        if (!sums_.has_one(type, room - most_waste, room)) return;
        const Int weight = fit_.weights[type];
        const std::size_t earlier = subset_loads_.size();
        --left_[type];
        most_waste = below_the_next_outside(weight, weight + 1, most_waste);
        for (std::size_t at = 0; at < earlier && most_waste >= 0; ++at) {
            subset_loads_.push_back(subset_loads_[at] + weight);
            most_waste = below_the_next_outside(subset_loads_.back(), subset_loads_.back(), most_waste);
        }
        subset_loads_.push_back(weight);
        bin_.push_back(type);
        if (most_waste >= 0) extend(type, room, most_waste);
        bin_.pop_back();
        subset_loads_.resize(earlier);
        ++left_[type];
    }

    // The most waste at which no item of at least `least_weight` can replace items of this `load`.
    // Only lighter items than that are added later, so one that is outside now stays there.
    Int below_the_next_outside(Int load, Int least_weight, Int most_waste) {
        steps_ += 2;
        for (Int type = first_at_most(least_weight - 1); type-- > 0 && fit_.weights[type] - load <= most_waste;) {
            if (left_[type] > 0) return fit_.weights[type] - load - 1;
        }
        return most_waste;
    }

    Int first_at_most(Int weight) const {
        return std::lower_bound(fit_.weights.begin(), fit_.weights.end(), weight, std::greater()) - fit_.weights.begin();
    }

    void fix_the_only_filling() {
        fit_.spare -= fit_.capacity;
        for (Int type : only_) {
            --left_[type];
            fit_.spare += fit_.weights[type];
            fixed_.push_back(type);
        }
        fixed_.push_back(-1);
    }

    Fit fit_;
    Ints& left_;  // The counts of `fit_`: the items that are neither in a fixed bin nor in the one at hand.
    const Deadline& deadline_;
    SubsetSums sums_;
    Ints fixed_;

    // Of the item at hand. `subset_loads_` are those of all subsets of the items that were put beside it.
    Ints bin_, only_, subset_loads_;
    Int steps_ = 0, found_ = 0;
};

}  // namespace

std::optional<Ints> forced_bins(Fit fit, const Deadline& deadline) { return Reduction(std::move(fit), deadline).run(); }
