// Tabu search with a fixed number of items (Vasquez and Hao, 2001). It may overfill the knapsack, at a price, and
// never comes back to a choice. Prices are rounded down to 16 bits, so that many swaps are rated at once.
#include <cmath>

#include "knapsack.hpp"

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif

namespace {

using Short = std::int16_t;

constexpr int lanes = 16;
constexpr std::size_t memory_bits = 1 << 23;

// For each item that might come in, the price of all overfilling. Returns whether a gain or a profit is of interest.
WIDE bool price_excess(const Short* __restrict weights, const Short* __restrict over, int resources, int width,
                       Short* __restrict prices, const float* __restrict profits, float needed, float record) {
    width &= -lanes;
    for (int at = 0; at < width; ++at) prices[at] = 0;
    for (int resource = 0; resource < resources; ++resource, weights += width) {
        for (int at = 0; at < width; ++at) prices[at] += std::max(Short(weights[at] + over[resource]), Short(0));
    }
    int any = 0;
    for (int at = 0; at < width; ++at) any |= (profits[at] - prices[at] > needed) | ((prices[at] == 0) & (profits[at] > record));
    return any;
}

class Search {
public:
    Search(const Knapsack& knapsack, const Floats& penalties, const Ints& taken, Int floor, Random random)
        : knapsack_(knapsack), penalties_(penalties), load_{knapsack.capacities}, floor_(floor), seen_(memory_bits) {
        double dearest = 1e-9;
        for (int item = 0; item < knapsack.items(); ++item) {
            keys_.push_back(scatter(++random.state));
            (taken[item] ? inside_ : outside_).push_back(item);
            if (taken[item]) load_.add(knapsack, item, 1), hash_ += keys_[item];
            for (int at = 0; at < resources(); ++at) dearest = std::max(dearest, penalties[at] * double(knapsack.weights_of(item)[at]));
        }
        reach_ = 16000 / std::max(resources(), 1);
        scale_ = reach_ / dearest;
        for (int item = 0; item < knapsack.items(); ++item) {
            for (int at = 0; at < resources(); ++at) priced_.push_back(Short(scale_ * penalties[at] * double(knapsack.weights_of(item)[at])));
        }
        width_ = (int(outside_.size()) + lanes - 1) & -lanes;
        table_.resize(std::size_t(width_) * resources());
        prices_.resize(width_);
        profits_.assign(width_, -INFINITY);
        base_.resize(resources());
        over_.resize(resources());
        for (int at = 0; at < int(outside_.size()); ++at) enter(at);
    }

    std::optional<Ints> run(const Deadline& deadline) {
        const double work = 300 + double(inside_.size()) * (40 + width_ * (0.5 + 0.06 * resources()));
        for (int steps = 0; (steps % 64 || !deadline.expired(64 * work)) && step(); ++steps) {}
        return best_;
    }

private:
    int resources() const { return knapsack_.resources(); }

    void enter(int place) {
        const int item = outside_[place];
        for (int at = 0; at < resources(); ++at) table_[std::size_t(at) * width_ + place] = priced_[std::size_t(item) * resources() + at];
        profits_[place] = float(scale_ * double(knapsack_.profits[item]));
    }

    bool step() {
        seen_[hash_ % memory_bits] = true;
        float best = -INFINITY;
        int leaving = -1, coming = -1;
        // One is taken off, since the leaving item's price was rounded down: a swap that fits must cost nothing.
        for (int at = 0; at < resources(); ++at) {
            base_[at] = Short(std::clamp(std::floor(-scale_ * penalties_[at] * double(load_.room[at])) - 1, -1.0 * reach_, 1.0 * reach_));
        }
        for (int out = 0; out < int(inside_.size()); ++out) {
            const int item = inside_[out];
            const Short* own = &priced_[std::size_t(item) * resources()];
            std::transform(base_.begin(), base_.end(), own, over_.begin(), [](Short base, Short price) { return Short(base - price); });
            const float lost = float(scale_ * double(knapsack_.profits[item]));
            const float record = float(scale_ * (double(floor_ - load_.profit + knapsack_.profits[item]) + 0.5));
            if (!price_excess(table_.data(), over_.data(), resources(), width_, prices_.data(), profits_.data(), best + lost, record)) continue;
            for (int in = 0; in < int(outside_.size()); ++in) {
                if (prices_[in] == 0 && profits_[in] > record) note(out, in);
                const float gain = profits_[in] - prices_[in] - lost;
                if (gain > best && !seen_[(hash_ - keys_[item] + keys_[outside_[in]]) % memory_bits]) best = gain, leaving = out, coming = in;
            }
        }
        if (leaving < 0) return false;
        swap(load_, leaving, coming);
        hash_ += keys_[outside_[coming]] - keys_[inside_[leaving]];
        std::swap(inside_[leaving], outside_[coming]);
        enter(coming);
        return true;
    }

    void swap(Load& load, int out, int in) const {
        load.add(knapsack_, inside_[out], -1);
        load.add(knapsack_, outside_[in], 1);
    }

    void note(int out, int in) {
        Load load = load_;
        swap(load, out, in);
        if (load.profit <= floor_ || !load.fits()) return;
        floor_ = load.profit;
        best_ = Ints(knapsack_.items());
        for (int item : inside_) (*best_)[item == inside_[out] ? outside_[in] : item] = 1;
    }

    const Knapsack& knapsack_;
    const Floats& penalties_;
    Load load_;
    Int floor_;
    std::vector<bool> seen_;
    std::uint64_t hash_ = 0;
    std::vector<std::uint64_t> keys_;
    std::vector<int> inside_, outside_;
    int width_ = 0, reach_ = 0;  // No price of a weight, and none of a resource's load, is beyond the reach.
    double scale_ = 1;
    std::vector<Short> priced_, table_, prices_, base_, over_;
    std::vector<float> profits_;
    std::optional<Ints> best_;
};

}  // namespace

std::optional<Ints> tabu_search(const Knapsack& knapsack, const Floats& penalties, const Ints& taken, Int floor, Random random,
                                const Deadline& deadline) {
    return Search(knapsack, penalties, taken, floor, random).run(deadline);
}
