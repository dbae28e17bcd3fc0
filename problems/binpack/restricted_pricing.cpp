// Patterns under conflicts and subset-row cuts: a depth-first search, bounded by the best fillings without them.
#include <algorithm>
#include <functional>

#include "best_fillings.hpp"
#include "packing.hpp"

namespace {

constexpr Int TABLE_CELLS = 25'000'000;         // 200 MB.
constexpr Int STEPS_A_TYPE = 200'000;           // For the patterns with one heaviest type.
constexpr std::size_t LONGEST_PATTERN = 2'000;  // Keeps the recursion well within a thread's stack.

class PatternSearch {
public:
    PatternSearch(const Fit& fit, const Prices& prices, const Deadline& deadline)
        : fit_(fit), prices_(prices), deadline_(deadline), left_(fit.counts), barred_(left_.size()),
          is_odd_(prices.penalties.size()) {
        table_.compute(fit.weights, prices.of_types, fit.counts, fit.capacity, fit.spare, TABLE_CELLS);
        deadline.spend(double(table_.cells()));
    }

    // Calls `found` for each pattern whose heaviest item is of this type, and whose price is above `threshold`.
    // It may raise that. False if the search was given up.
    bool run(Int type, std::function<void(const Ints&, double)> found) {
        found_ = std::move(found);
        steps_ = deadline_.expired(10.0 * double(steps_)) ? STEPS_A_TYPE + 1 : 0;
        if (left_[type] > 0) add(type, fit_.capacity, 0);
        return steps_ <= STEPS_A_TYPE;
    }

    double bound(Int type) const {
        return prices_.of_types[type] + table_.from(after(type), fit_.capacity - fit_.weights[type]);
    }

    double threshold = 0;

private:
    Int after(Int type) const { return left_[type] > 1 ? type : type + 1; }

    void add(Int type, Int room, double price) {
        room -= fit_.weights[type];
        price += prices_.of_types[type];
        const Int next = after(type);
        if (price + table_.from(next, room) <= threshold) return;

        for (Int cut : prices_.cuts_of_type[type]) price -= is_odd_[cut] * prices_.penalties[cut];
        move(type, 1);
        pattern_.push_back(type);
        if (pattern_.size() > LONGEST_PATTERN) steps_ += STEPS_A_TYPE;
        extend(next, room, price);
        pattern_.pop_back();
        move(type, -1);
    }

    void extend(Int first, Int room, double price) {
        if (room <= fit_.spare && price > threshold) found_(pattern_, price);
        const auto fitting = std::lower_bound(fit_.weights.begin() + first, fit_.weights.end(), room, std::greater());
        for (Int type = fitting - fit_.weights.begin(); type < Int(left_.size()); ++type) {
            if (++steps_ > STEPS_A_TYPE || price + table_.from(type, room) <= threshold) return;
            if (left_[type] > 0 && !barred_[type]) add(type, room, price);
        }
    }

    void move(Int type, Int copies) {
        left_[type] -= copies;
        for (Int other : prices_.conflicts_of_type[type]) barred_[other] += copies;
        for (Int cut : prices_.cuts_of_type[type]) is_odd_[cut] ^= 1;
    }

    static inline thread_local BestFillings memory;  // Fresh memory would cost more than filling it.
    BestFillings& table_ = memory;
    const Fit& fit_;
    const Prices& prices_;
    const Deadline& deadline_;
    std::function<void(const Ints&, double)> found_;
    Ints pattern_, left_;
    Ints barred_;               // For each type: how many of the pattern's items it conflicts with.
    std::vector<char> is_odd_;  // For each cut: whether the pattern's next item of its types pays the penalty.
    Int steps_ = 0;
};

void append(const Ints& pattern, Ints& patterns) {
    patterns.insert(patterns.end(), pattern.begin(), pattern.end());
    patterns.push_back(-1);
}

}  // namespace

Dearest dearest_patterns(const Fit& fit, const Prices& prices, double threshold, const Deadline& deadline) {
    PatternSearch search(fit, prices, deadline);
    Dearest dearest{threshold, {}};
    for (Int type = 0; type < Int(fit.weights.size()); ++type) {
        Ints best;
        search.threshold = threshold;
        const bool is_complete = search.run(type, [&](const Ints& pattern, double price) {
            best = pattern;
            search.threshold = price;
        });
        dearest.most = std::max(dearest.most, is_complete ? search.threshold : search.bound(type));
        if (!best.empty()) append(best, dearest.patterns);
    }
    return dearest;
}

std::optional<Ints> patterns_above(const Fit& fit, const Prices& prices, double threshold, Int limit,
                                   const Deadline& deadline) {
    PatternSearch search(fit, prices, deadline);
    search.threshold = threshold;
    Ints patterns;
    for (Int type = 0; type < Int(fit.weights.size()); ++type) {
        const bool is_complete = search.run(type, [&](const Ints& pattern, double) {
            append(pattern, patterns);
            if (--limit < 0) search.threshold = std::numeric_limits<double>::infinity();
        });
        if (!is_complete || limit < 0) return std::nullopt;
    }
    return patterns;
}
