#include "path.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

std::optional<Ints> topological_order(const Ints& tails, const Ints& heads, Int nodes) {
    Ints first_out(nodes, -1), next_out(tails.size()), waiting(nodes), order;
    for (Int arc = 0; arc < Int(tails.size()); ++arc) {
        next_out[arc] = first_out[tails[arc]];
        first_out[tails[arc]] = arc;
        ++waiting[heads[arc]];
    }
    for (Int node = 0; node < nodes; ++node) {
        if (waiting[node] == 0) order.push_back(node);
    }
    for (std::size_t at = 0; at < order.size(); ++at) {
        for (Int arc = first_out[order[at]]; arc >= 0; arc = next_out[arc]) {
            if (--waiting[heads[arc]] == 0) order.push_back(heads[arc]);
        }
    }
    return Int(order.size()) == nodes ? std::optional(order) : std::nullopt;
}

AcyclicGraph::AcyclicGraph(std::vector<Arc> arcs, Int nodes) : arcs_(std::move(arcs)), nodes_(nodes) {
    for (const Arc& arc : arcs_) labels_ = std::max(labels_, Int(arc.label) + 1);
}

// One sweep is enough: in the order of tails, all arcs into a node come before all arcs out of it.
template <bool forward>
AcyclicGraph::Tree AcyclicGraph::cheapest_tree(const double* costs) const {
    Tree tree{Floats(nodes_, INFINITY), std::vector<Index>(nodes_, -1)};
    tree.cost[forward ? 0 : nodes_ - 1] = 0;
    const Index count = Index(arcs_.size());
    for (Index step = 0; step < count; ++step) {
        const Index at = forward ? step : count - 1 - step;
        const Arc arc = arcs_[at];
        const Index near = forward ? arc.tail : arc.head, far = forward ? arc.head : arc.tail;
        const double cost = tree.cost[near] + costs[arc.label];
        if (cost < tree.cost[far]) {
            tree.cost[far] = cost;
            tree.arc[far] = at;
        }
    }
    return tree;
}

Floats AcyclicGraph::from_source(const double* costs) const { return cheapest_tree<true>(costs).cost; }

Floats AcyclicGraph::to_sink(const double* costs) const { return cheapest_tree<false>(costs).cost; }

void AcyclicGraph::append_way_from_source(const Tree& before, Index node, Ints& labels) const {
    const std::size_t first = labels.size();
    for (; before.arc[node] >= 0; node = arcs_[before.arc[node]].tail) labels.push_back(arcs_[before.arc[node]].label);
    std::reverse(labels.begin() + first, labels.end());
}

void AcyclicGraph::append_way_to_sink(const Tree& after, Index node, Ints& labels) const {
    for (; after.arc[node] >= 0; node = arcs_[after.arc[node]].head) labels.push_back(arcs_[after.arc[node]].label);
}

Paths AcyclicGraph::cheapest(const double* costs, const Ints& marks, double below, Int limit) const {
    const Tree after = cheapest_tree<false>(costs);
    Paths paths{after.cost[0], {}, {}};
    if (!(paths.least < below)) return paths;
    if (limit == 1) {
        append_way_to_sink(after, 0, paths.labels);
        paths.ends.push_back(Int(paths.labels.size()));
        return paths;
    }

    // The two trees give the cheapest path through every arc, and so through every mark.
    const Tree before = cheapest_tree<true>(costs);
    const Int mark_count = *std::max_element(marks.begin(), marks.end()) + 1;
    Floats through(mark_count, below);
    Ints best_arc(mark_count, -1);
    for (std::size_t at = 0; at < arcs_.size(); ++at) {
        const Arc arc = arcs_[at];
        const double cost = before.cost[arc.tail] + costs[arc.label] + after.cost[arc.head];
        if (const Int mark = marks[arc.label]; cost < through[mark]) {
            through[mark] = cost;
            best_arc[mark] = Int(at);
        }
    }

    Ints order(mark_count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](Int one, Int other) { return through[one] < through[other]; });
    for (const Int mark : order) {
        if (Int(paths.ends.size()) == limit) break;
        if (best_arc[mark] < 0) continue;
        const Arc middle = arcs_[best_arc[mark]];
        const std::size_t first = paths.labels.size();
        append_way_from_source(before, middle.tail, paths.labels);
        paths.labels.push_back(middle.label);
        append_way_to_sink(after, middle.head, paths.labels);
        paths.ends.push_back(Int(paths.labels.size()));
        // The marks on this path need no path of their own.
        for (std::size_t at = first; at < paths.labels.size(); ++at) best_arc[marks[paths.labels[at]]] = -1;
    }
    return paths;
}
