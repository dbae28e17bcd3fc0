#include "layers.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <queue>

namespace {

using Index = Layers::Index;

constexpr double WORK_A_STATE = 60, WORK_A_SLOT = 6, WORK_A_SWEPT_ARC = 2.5;  // Nanoseconds, for the work clock.

// Numbers the distinct tuples of one length, in the order in which they come.
class Numbering {
public:
    explicit Numbering(std::size_t length) : length_(length), slots_(64, -1) {}

    Index number_of(const Int* tuple) {
        std::size_t slot = slot_for(tuple);
        if (slots_[slot] >= 0) return slots_[slot];
        tuples_.insert(tuples_.end(), tuple, tuple + length_);
        slots_[slot] = count_++;
        if (2 * std::size_t(count_) > slots_.size()) {
            slots_.assign(4 * slots_.size(), -1);
            for (Index number = 0; number < count_; ++number) slots_[slot_for(at(number))] = number;
        }
        return count_ - 1;
    }

    Index count() const { return count_; }
    const Int* at(Index number) const { return &tuples_[std::size_t(number) * length_]; }

private:
    std::size_t slot_for(const Int* tuple) const {
        std::uint64_t hash = 0;
        for (std::size_t place = 0; place < length_; ++place) hash = hash * 0x9e3779b97f4a7c15ULL + std::uint64_t(tuple[place]);
        std::size_t slot = scatter(hash) & (slots_.size() - 1);
        while (slots_[slot] >= 0 && !std::equal(tuple, tuple + length_, at(slots_[slot]))) slot = (slot + 1) & (slots_.size() - 1);
        return slot;
    }

    std::size_t length_;
    Ints tuples_;
    std::vector<Index> slots_;
    Index count_ = 0;
};

// The room that a rule leaves after an arc to `child`. Room that no path can fill is cut off, so more states are equal.
bool take_room(const Layers& layers, const Rule& rule, const Prospects& prospects, int layer, int value, Index child, Int& room) {
    room -= rule.uses[layers.first_label(layer) - layers.first_label(rule.first) + value];
    const int next = layer + 1 - rule.first;
    if (room < prospects.least[next][child]) return false;
    room = std::min(room, prospects.most[next][child]);
    return true;
}

}  // namespace

Prospects::Prospects(const Layers& layers, const Rule& rule) : least(rule.last - rule.first + 2), most(least.size()) {
    least.back().assign(layers.width(rule.last + 1), 0);
    most.back() = least.back();
    for (int layer = rule.last; layer >= rule.first; --layer) {
        const int at = layer - rule.first;
        const Int* uses = &rule.uses[layers.first_label(layer) - layers.first_label(rule.first)];
        least[at].assign(layers.width(layer), std::numeric_limits<Int>::max());
        most[at].assign(layers.width(layer), std::numeric_limits<Int>::min());
        for (Index node = 0; node < layers.width(layer); ++node) {
            for (int value = 0; value < layers.values(layer); ++value) {
                const Index child = layers.child(layer, node, value);
                if (child < 0) continue;
                least[at][node] = std::min(least[at][node], uses[value] + least[at + 1][child]);
                most[at][node] = std::max(most[at][node], uses[value] + most[at + 1][child]);
            }
        }
    }
}

Layers::Layers(const Ints& values) : first_label_(values.size() + 1, 0) {
    std::partial_sum(values.begin(), values.end(), first_label_.begin() + 1);
    for (const Int count : values) children_.emplace_back(count, 0);
}

// A state is a node of these layers, and the room of each rule that has begun and not yet ended.
std::optional<Layers> Layers::restricted(const std::vector<Rule>& rules, Int most_nodes, const Deadline& deadline) const {
    if (width(0) == 0) return *this;
    std::vector<Prospects> prospects;
    for (const Rule& rule : rules) prospects.emplace_back(*this, rule);

    Layers result = *this;
    std::vector<int> running;
    Numbering states(1);
    Ints state{0};
    states.number_of(state.data());
    for (int layer = 0; layer < count(); ++layer) {
        const std::size_t carried = running.size();
        for (int rule = 0; rule < int(rules.size()); ++rule)
            if (rules[rule].first == layer) running.push_back(rule);
        const auto has_ended = [&](int rule) { return rules[rule].last == layer; };
        Numbering next(1 + running.size() - std::count_if(running.begin(), running.end(), has_ended));

        std::vector<Index>& children = result.children_[layer];
        children.assign(std::size_t(states.count()) * values(layer), -1);
        for (Index number = 0; number < states.count(); ++number) {
            const Int* before = states.at(number);
            for (int value = 0; value < values(layer); ++value) {
                const Index node = child(layer, Index(before[0]), value);
                bool is_allowed = node >= 0;
                state.assign(1, node);
                for (std::size_t slot = 0; is_allowed && slot < running.size(); ++slot) {
                    const int rule = running[slot];
                    Int room = slot < carried ? before[1 + slot] : rules[rule].limit;
                    is_allowed = take_room(*this, rules[rule], prospects[rule], layer, value, node, room);
                    if (!has_ended(rule)) state.push_back(room);
                }
                if (is_allowed) children[std::size_t(number) * values(layer) + value] = next.number_of(state.data());
            }
        }
        most_nodes -= next.count();
        if (deadline.expired(double(children.size()) * (WORK_A_STATE + WORK_A_SLOT * double(running.size()))) || most_nodes < 0) return std::nullopt;
        running.erase(std::remove_if(running.begin(), running.end(), has_ended), running.end());
        states = std::move(next);
    }
    result.merge_equal_nodes();
    return result;
}

// From the end backwards. A node without a child is dropped.
void Layers::merge_equal_nodes() {
    std::vector<Index> numbers{0};
    for (int layer = count() - 1; layer >= 0; --layer) {
        Numbering distinct(values(layer));
        std::vector<Index> own(width(layer), -1);
        Ints line(values(layer));
        for (Index node = 0; node < width(layer); ++node) {
            for (int value = 0; value < values(layer); ++value) line[value] = child(layer, node, value) < 0 ? -1 : numbers[child(layer, node, value)];
            if (*std::max_element(line.begin(), line.end()) >= 0) own[node] = distinct.number_of(line.data());
        }
        children_[layer].clear();
        for (Index node = 0; node < distinct.count(); ++node)
            children_[layer].insert(children_[layer].end(), distinct.at(node), distinct.at(node) + values(layer));
        numbers = std::move(own);
    }
}

LimitedPaths::LimitedPaths(Layers layers, std::vector<Rule> rules) : layers_(std::move(layers)), rules_(std::move(rules)) {
    for (const Rule& rule : rules_) prospects_.emplace_back(layers_, rule);
}

// A label's bound adds the cheapest way to the end without the rules. So the first label to get there is the best.
LimitedPath LimitedPaths::cheapest(const Floats& costs, double below, Int most_labels, const Deadline& deadline) const {
    const int end = layers_.count();
    std::vector<Floats> rest(end + 1, Floats{0});
    for (int layer = end - 1; layer >= 0; --layer) {
        rest[layer].assign(layers_.width(layer), INFINITY);
        for (Index node = 0; node < layers_.width(layer); ++node)
            for (int value = 0; value < layers_.values(layer); ++value)
                if (const Index child = layers_.child(layer, node, value); child >= 0)
                    rest[layer][node] = std::min(rest[layer][node], costs[layers_.first_label(layer) + value] + rest[layer + 1][child]);
        deadline.spend(WORK_A_SWEPT_ARC * layers_.width(layer) * layers_.values(layer));
    }
    if (rest[0].empty() || !(rest[0][0] < below)) return {std::nullopt, below};

    struct Step {
        double cost;
        Index before, label;
    };
    struct Open {
        double bound;
        Index layer, number;
        bool operator<(const Open& other) const { return bound != other.bound ? bound > other.bound : layer < other.layer; }
    };
    Numbering states(2 + rules_.size());  // A layer, a node, and the room of each rule.
    Ints state{0, 0};
    for (const Rule& rule : rules_) state.push_back(rule.limit);
    std::vector<Step> steps{{0, -1, -1}};
    std::priority_queue<Open> open;
    open.push({rest[0][0], 0, states.number_of(state.data())});
    for (Int round = 1; !open.empty(); ++round) {
        const auto [bound, layer, number] = open.top();
        if (layer == end) {
            Ints labels;
            for (Index at = number; at > 0; at = steps[at].before) labels.push_back(steps[at].label);
            return {labels, bound};
        }
        if (states.count() > most_labels || (round % 64 == 0 && deadline.expired(64 * 4 * WORK_A_STATE))) return {std::nullopt, bound};
        open.pop();
        const Index node = Index(states.at(number)[1]);
        for (int value = 0; value < layers_.values(layer); ++value) {
            const Index child = layers_.child(layer, node, value), label = Index(layers_.first_label(layer) + value);
            const double cost = steps[number].cost + costs[label];
            bool is_allowed = child >= 0 && cost + rest[layer + 1][child] < below;
            state.assign(states.at(number), states.at(number) + state.size());
            state[0] = layer + 1;
            state[1] = child;
            for (std::size_t rule = 0; is_allowed && rule < rules_.size(); ++rule)
                if (rules_[rule].first <= layer && layer <= rules_[rule].last)
                    is_allowed = take_room(layers_, rules_[rule], prospects_[rule], layer, value, child, state[2 + rule]);
            if (!is_allowed) continue;
            const Index next = states.number_of(state.data());
            if (next == Index(steps.size())) steps.push_back({INFINITY, -1, -1});
            if (cost >= steps[next].cost) continue;
            steps[next] = {cost, number, label};
            // What the arc adds to the bound is exactly 0 on a cheapest way, so ties are not lost to rounding.
            open.push({bound + ((costs[label] + rest[layer + 1][child]) - rest[layer][node]), layer + 1, next});
        }
    }
    return {std::nullopt, below};
}
