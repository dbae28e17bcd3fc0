// Shortest paths, and the Python face of all kernels on graphs. _paths.pyi documents it.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph.hpp"

namespace {

// For each node, the cost of the cheapest way between it and one end, and the arc by which that way leaves it.
struct Tree {
    Floats cost;
    Ints arc;
};

template <bool from_source, class Cost>
Tree cheapest_tree(const Graph& graph, Cost cost_of) {
    Tree tree{Floats(graph.nodes, INFINITY), Ints(graph.nodes, -1)};
    tree.cost[from_source ? 0 : graph.nodes - 1] = 0;
    const Int *near = from_source ? graph.tails : graph.heads, *far = from_source ? graph.heads : graph.tails;
    for (Int step = 0; step < graph.arcs; ++step) {
        const Int arc = from_source ? step : graph.arcs - 1 - step;
        const double cost = tree.cost[near[arc]] + cost_of(arc);
        if (cost < tree.cost[far[arc]]) tree.cost[far[arc]] = cost, tree.arc[far[arc]] = arc;
    }
    return tree;
}

nb::tuple distances(IntsIn tails, IntsIn heads, FloatsIn costs) {
    const Graph graph(tails, heads);
    require(costs.size() == tails.size(), "the arrays differ in length");
    const auto cost_of = [cost = costs.data()](Int arc) { return cost[arc]; };
    auto [before, after] = without_gil(
        [&] { return std::pair(cheapest_tree<true>(graph, cost_of).cost, cheapest_tree<false>(graph, cost_of).cost); });
    return nb::make_tuple(to_numpy(std::move(before)), to_numpy(std::move(after)));
}

struct Paths {
    double least = INFINITY;
    Ints origins, ends;
};

Paths spread_paths(const Graph& graph, const Int* origins, const double* costs, const Ints& marks, double below, Int limit) {
    const auto cost_of = [&](Int arc) { return costs[origins[arc]]; };
    const Tree after = cheapest_tree<false>(graph, cost_of);
    Paths paths{after.cost[0], {}, {}};
    if (!(paths.least < below)) return paths;
    const auto follow = [&](Int node) {
        for (; after.arc[node] >= 0; node = graph.heads[after.arc[node]]) paths.origins.push_back(origins[after.arc[node]]);
        paths.ends.push_back(Int(paths.origins.size()));
    };
    if (limit == 1) return follow(0), paths;

    const Tree before = cheapest_tree<true>(graph, cost_of);
    const Int count = *std::max_element(marks.begin(), marks.end()) + 1;
    Floats through(count, below);
    Ints best(count, -1), order(count);
    for (Int arc = 0; arc < graph.arcs; ++arc) {
        const double cost = before.cost[graph.tails[arc]] + cost_of(arc) + after.cost[graph.heads[arc]];
        if (const Int mark = marks[origins[arc]]; cost < through[mark]) through[mark] = cost, best[mark] = arc;
    }
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](Int one, Int other) { return through[one] < through[other]; });
    for (const Int mark : order) {
        const Int first = Int(paths.origins.size()), middle = best[mark];
        if (middle < 0 || Int(paths.ends.size()) == limit) continue;
        for (Int arc = middle; arc >= 0; arc = before.arc[graph.tails[arc]]) paths.origins.push_back(origins[arc]);
        std::reverse(paths.origins.begin() + first, paths.origins.end());
        follow(graph.heads[middle]);
        for (Int at = first; at < paths.ends.back(); ++at) best[marks[paths.origins[at]]] = -1;
    }
    return paths;
}

nb::tuple cheapest(IntsIn tails, IntsIn heads, IntsIn origins, FloatsIn costs, IntsIn marks, double below, Int limit) {
    const Graph graph(tails, heads);
    require(origins.size() == tails.size() && marks.size() == costs.size(), "the arrays differ in length");
    Paths paths =
        without_gil([&] { return spread_paths(graph, origins.data(), costs.data(), from_numpy(marks), below, limit); });
    return nb::make_tuple(paths.least, to_numpy(std::move(paths.origins)), to_numpy(std::move(paths.ends)));
}

}  // namespace

NB_MODULE(_paths, module) {
    module.def("distances", &distances);
    module.def("cheapest", &cheapest);
    module.def("product", &product);
    module.def("anneal", &anneal);
}
