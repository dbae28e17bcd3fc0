// Dynamic programming over a core that grows around the greedy solution (Pisinger, 1997).
// Only undominated states are kept, so nothing is allocated by capacity.
#include "knapsack.hpp"

#include <algorithm>
#include <cmath>

namespace {

struct Piece {
    Int weight, value, type, copies;
    double density() const { return double(value) / double(weight); }
};

struct State {
    Int weight, value;
    std::int32_t step;
};

// One piece taken out of, or added to, the greedy solution.
struct Step {
    std::int32_t previous, piece;
};

class Core {
public:
    Core(const std::vector<Piece>& pieces, Int capacity) : pieces_(pieces), capacity_(capacity), taken_(pieces.size()) {
        for (; right_ < size() && greedy_.weight + pieces[right_].weight <= capacity; ++right_) {
            greedy_.weight += pieces[right_].weight;
            greedy_.value += pieces[right_].value;
            taken_[right_] = true;
        }
        left_ = right_ - 1;
        critical_ = density_at(right_);
        best_ = greedy_;
        states_ = {greedy_};
    }

    // Returns a bound on the optimum.
    Int search(Int max_states, const Deadline& deadline) {
        while (!states_.empty() && (left_ >= 0 || right_ < size())) {
            deadline.spend(100 + 40.0 * states_.size());
            if (Int(steps_.size()) > max_states || (states_.size() > 1000 && deadline.expired(0))) return open_bound();
            if (right_ < size()) toggle(right_++, +1);
            if (left_ >= 0) toggle(left_--, -1);
        }
        return best_.value;
    }

    std::vector<char> best() const {
        std::vector<char> taken = taken_;
        for (auto step = best_.step; step >= 0; step = steps_[step].previous) taken[steps_[step].piece] ^= 1;
        return taken;
    }

private:
    int size() const { return int(pieces_.size()); }
    double density_at(int piece) const { return piece < size() ? pieces_[piece].density() : 0.0; }

    // Rounds up a little, so that floating-point error can only weaken the bound.
    Int linear_bound(Int weight, Int value, double density) const {
        const double change = double(capacity_ - weight) * density;
        return value + Int(std::max(-4e18, std::floor(change + 1e-14 * (std::abs(change) + std::abs(double(value))))));
    }

    // The most that the pieces outside the core can make of a state.
    Int reach(const State& state) const {
        if (state.weight <= capacity_) return linear_bound(state.weight, state.value, density_at(right_));
        return left_ < 0 ? -1 : linear_bound(state.weight, state.value, density_at(left_));
    }

    Int open_bound() const {
        Int bound = best_.value;
        for (const State& state : states_) bound = std::max(bound, reach(state));
        return bound;
    }

    void toggle(int piece, int sign) {
        const Int weight = sign * pieces_[piece].weight, value = sign * pieces_[piece].value;
        if (linear_bound(greedy_.weight + weight, greedy_.value + value, critical_) <= best_.value) return;
        merged_.clear();
        Int top = -1;
        for (std::size_t same = 0, moved = 0; same < states_.size() || moved < states_.size();) {
            const bool toggled = same == states_.size() ||
                                 (moved < states_.size() && states_[moved].weight + weight < states_[same].weight);
            State state = states_[toggled ? moved++ : same++];
            if (toggled) state = {state.weight + weight, state.value + value, state.step};
            if (state.value <= top) continue;
            top = state.value;
            if (reach(state) <= best_.value) continue;
            if (toggled) {
                steps_.push_back({state.step, piece});
                state.step = std::int32_t(steps_.size() - 1);
            }
            if (state.weight <= capacity_ && state.value > best_.value) best_ = state;
            if (!merged_.empty() && merged_.back().weight == state.weight) merged_.pop_back();
            merged_.push_back(state);
        }
        states_.swap(merged_);
    }

    const std::vector<Piece>& pieces_;
    const Int capacity_;
    std::vector<char> taken_;
    int left_ = -1, right_ = 0;
    double critical_;
    State greedy_{0, 0, -1}, best_;
    std::vector<State> states_, merged_;
    std::vector<Step> steps_;
};

}  // namespace

Filling knapsack(const Ints& weights, const Ints& values, const Ints& counts, Int capacity, Int max_states,
                 const Deadline& deadline) {
    Filling filling{Ints(weights.size()), 0};
    std::vector<Piece> pieces;
    for (Int type = 0; type < Int(weights.size()); ++type) {
        if (values[type] <= 0) continue;
        if (weights[type] == 0) {
            filling.counts[type] = counts[type];
            filling.bound += counts[type] * values[type];
            continue;
        }
        // Pieces of 1, 2, 4, ... copies add up to every count.
        for (Int left = std::min(counts[type], capacity / weights[type]), copies = 1; left > 0; copies *= 2) {
            copies = std::min(copies, left);
            pieces.push_back({copies * weights[type], copies * values[type], type, copies});
            left -= copies;
        }
    }
    // Among equally dense pieces the heavy ones go first, which leaves the light ones to fill gaps.
    std::stable_sort(pieces.begin(), pieces.end(), [](const Piece& a, const Piece& b) {
        return a.density() != b.density() ? a.density() > b.density() : a.weight > b.weight;
    });
    Core core(pieces, capacity);
    filling.bound += core.search(max_states, deadline);
    const std::vector<char> taken = core.best();
    for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
        if (taken[piece]) filling.counts[pieces[piece].type] += pieces[piece].copies;
    }
    return filling;
}
