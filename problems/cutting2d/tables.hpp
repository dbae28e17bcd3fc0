// Bounds on the worth of stacks, stripes and sheets, by dynamic programming.
// They let different stripes use the same copies, and let equally wide stacks of a stripe pool their height.
#pragma once

#include <map>

#include "sheet.hpp"

constexpr double max_cells = 8e6, max_knapsack_cells = 4e7;
constexpr Int max_height = 200'000;

// The types of one width, from the lowest.
struct Kind {
    Int width, most_stacks = 0, total_height = 0;
    std::vector<int> types;
};

// A bounded knapsack over heights, to which types are added one by one.
class Knapsack {
public:
    Knapsack(Int capacity, bool traced) : best_(capacity + 1), traced_(traced) {}

    void add(int type, Int height, double value, Int count) {
        for (Int bundle = 1; count > 0; count -= bundle, bundle *= 2) {
            const Int size = (bundle = std::min(bundle, count)) * height, capacity = Int(best_.size()) - 1;
            if (traced_) steps_.push_back({type, bundle, size, std::vector<bool>(capacity + 1)});
            for (Int room = capacity; room >= size; --room) {
                const double with = best_[room - size] + double(bundle) * value;
                if (with <= best_[room]) continue;
                best_[room] = with;
                if (traced_) steps_.back().taken[room] = true;
            }
        }
    }

    double best(Int room) const { return best_[std::min(room, Int(best_.size()) - 1)]; }

    void trace(Floats& counts, double times) const {
        Int room = Int(best_.size()) - 1;
        for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
            if (step->taken[room]) counts[step->type] += times * double(step->copies), room -= step->size;
        }
    }

private:
    struct Step {
        int type;
        Int copies, size;
        std::vector<bool> taken;
    };
    Floats best_;
    std::vector<Step> steps_;
    bool traced_;
};

class Tables {
public:
    std::vector<Kind> kinds;  // From the widest.
    Ints levels;              // The heights that a stack can have, ascending.

    Tables(const Parts& parts, const Prices& prices) : parts_(parts), prices_(prices) {
        std::map<Int, Kind, std::greater<>> by_width;
        for (int type = 0; type < parts.types(); ++type) {
            if (parts.counts[type] == 0 || (prices.values[type] <= 0 && prices.group[type].size() == 1)) continue;
            Kind& kind = by_width.try_emplace(parts.widths[type], Kind{parts.widths[type]}).first->second;
            kind.types.push_back(type);
            kind.most_stacks = std::min(kind.most_stacks + parts.counts[type], parts.width / kind.width);
            kind.total_height = std::min(kind.total_height + parts.counts[type] * parts.heights[type], Int(1) << 50);
        }
        for (auto& [width, kind] : by_width) {
            std::stable_sort(kind.types.begin(), kind.types.end(), [&](int a, int b) { return parts.heights[a] < parts.heights[b]; });
            kinds.push_back(kind);
        }
    }

    // False if the tables would be too large.
    bool fill(const Deadline& deadline) {
        double cells = 0;
        for (const Kind& kind : kinds) cells += double(pooled(kind, kind.most_stacks, parts_.height)) * double(kind.types.size());
        if (parts_.height > max_height || cells > max_knapsack_cells) return false;
        find_levels();
        const double lines = double(levels.size()) * double(kinds.size() + 1);
        grain_ = 1 + Int(double(parts_.width) * lines / max_cells);  // Rounding all widths down to this is a relaxation.
        span_ = parts_.width / grain_ + 1;
        if (lines * double(span_) > 2 * max_cells || double(levels.size()) * double(parts_.height) > 4 * max_cells) return false;
        stripes_.assign(std::size_t(lines) * span_, 0);
        stacks_.assign(kinds.size(), {});
        for (int kind = int(kinds.size()) - 1; kind >= 0; --kind) {
            if (deadline.expired(cells / double(kinds.size()) + (6.0 + double(kinds[kind].most_stacks)) * double(levels.size() * span_))) return false;
            fill_stripes(kind);
        }
        sheets_.assign(levels.size() + 1, Floats(parts_.height + 1));
        for (std::size_t level = 0; level < levels.size(); ++level) {
            Floats& best = sheets_[level + 1] = sheets_[level];
            const double value = stripe(level, 0, parts_.width);
            for (Int room = levels[level]; room <= parts_.height; ++room) best[room] = std::max(best[room], best[room - levels[level]] + value);
        }
        return true;
    }

    // Bounds: on one stack of a kind; on the kinds from this one on in a stripe; on the stripes of the lowest levels.
    double stack(int kind, Int room) const { return stacks_[kind][room]; }
    double stripe(std::size_t level, int kind, Int room) const { return stripes_[start(level, kind) + room / grain_]; }
    double sheet(std::size_t levels_allowed, Int room) const { return sheets_[levels_allowed][room]; }

    Floats relaxed_counts() const {
        Floats counts(parts_.types());
        Int room = parts_.height;
        for (std::size_t level = levels.size(); level-- > 0;) {
            double times = 0;
            for (; sheets_[level + 1][room] > sheets_[level][room]; room -= levels[level]) ++times;
            if (times) trace_stripe(level, times, counts);
        }
        return counts;
    }

private:
    std::size_t start(std::size_t level, int kind) const { return (level * (kinds.size() + 1) + kind) * span_; }

    static Int pooled(const Kind& kind, Int stacks, Int height) {
        return Int(std::min(double(kind.total_height), double(stacks) * double(height)));
    }

    void add(Knapsack& knapsack, int type) const {
        knapsack.add(type, parts_.heights[type], std::max(0.0, prices_.values[type]), parts_.counts[type]);
    }

    void find_levels() {
        std::vector<bool> any(parts_.height + 1);
        for (const Kind& kind : kinds) {
            Knapsack fullest(parts_.height, false);
            for (int type : kind.types) fullest.add(type, parts_.heights[type], double(parts_.heights[type]), parts_.counts[type]);
            for (Int room = 1; room <= parts_.height; ++room) any[room] = any[room] || fullest.best(room) == double(room);
        }
        for (Int room = 1; room <= parts_.height; ++room) {
            if (any[room]) levels.push_back(room);
        }
    }

    void fill_stripes(int number) {
        const Kind& kind = kinds[number];
        Knapsack knapsack(pooled(kind, kind.most_stacks, parts_.height), false);
        auto type = kind.types.begin();
        for (std::size_t level = 0; level < levels.size(); ++level) {
            for (; type != kind.types.end() && parts_.heights[*type] <= levels[level]; ++type) add(knapsack, *type);
            double *best = &stripes_[start(level, number)], *rest = best + span_, before = 0;
            std::copy(rest, rest + span_, best);
            for (Int stacks = 1; stacks <= kind.most_stacks; ++stacks) {
                const double value = knapsack.best(pooled(kind, stacks, levels[level]));
                if (value <= before) continue;
                const Int wide = stacks * kind.width / grain_;
                for (Int room = wide; room < span_; ++room) best[room] = std::max(best[room], rest[room - wide] + value);
                before = value;
                if (stacks * levels[level] >= kind.total_height) break;
            }
        }
        for (Int room = 0; room <= parts_.height; ++room) stacks_[number].push_back(knapsack.best(room));
    }

    void trace_stripe(std::size_t level, double times, Floats& counts) const {
        Int room = span_ - 1;
        for (int number = 0; number < int(kinds.size()); ++number) {
            const Kind& kind = kinds[number];
            const double *best = &stripes_[start(level, number)], *rest = best + span_;
            for (Int stacks = 1; best[room] > rest[room] && stacks <= kind.most_stacks; ++stacks) {
                const Int wide = stacks * kind.width / grain_, capacity = pooled(kind, stacks, levels[level]);
                if (wide > room) break;
                Knapsack knapsack(capacity, true);
                for (int type : kind.types) {
                    if (parts_.heights[type] <= levels[level]) add(knapsack, type);
                }
                if (rest[room - wide] + knapsack.best(capacity) < best[room]) continue;
                knapsack.trace(counts, times);
                room -= wide;
                break;
            }
        }
    }

    const Parts& parts_;
    const Prices& prices_;
    Int grain_ = 1, span_ = 0;
    Floats stripes_;
    std::vector<Floats> stacks_, sheets_;
};
