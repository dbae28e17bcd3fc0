// Moving counters into the nodes of a graph.
#include <algorithm>
#include <map>
#include <utility>

#include "layers.hpp"

namespace {

// Counters along paths. The tables have a line for each arc or node, and a column for each counter.
struct Counters {
    Ints usage, lower, upper, least_to_go, most_to_go;

    // False if a limit is out of reach. Values from which no limit can be broken any more all become the same.
    bool advance(Ints& values, Int arc, Int head) const {
        for (Int at = 0, width = Int(lower.size()); at < width; ++at) {
            const Int value = values[at] + usage[arc * width + at];
            const Int least = least_to_go[head * width + at], most = most_to_go[head * width + at];
            if (value + least > upper[at] || value + most < lower[at]) return false;
            values[at] = value + least >= lower[at] && value + most <= upper[at] ? lower[at] - least : value;
        }
        return true;
    }
};

// Three numbers for each arc: tail, head and origin. State 0 is the source, and tails come in topological order.
std::optional<Ints> expanded(const Graph& graph, const Counters& counters, Int limit, Int& states, Int& sink) {
    std::vector<std::map<Ints, Int>> at_node(graph.nodes);
    Ints arcs, values;
    at_node[0][Ints(counters.lower.size())] = 0;
    states = 1;
    for (Int first = 0, last = 0; first < graph.arcs; first = last) {
        while (last < graph.arcs && graph.tails[last] == graph.tails[first]) ++last;
        for (const auto& [before, state] : std::exchange(at_node[graph.tails[first]], {})) {
            for (Int arc = first; arc < last; ++arc) {
                if (!counters.advance(values = before, arc, graph.heads[arc])) continue;
                const auto [place, added] = at_node[graph.heads[arc]].try_emplace(values, states);
                states += added;
                arcs.insert(arcs.end(), {state, place->second, arc});
            }
            if (Int(arcs.size()) > 3 * limit) return std::nullopt;
        }
    }
    sink = at_node.back().empty() ? -1 : at_node.back().begin()->second;
    return arcs;
}

// Without dead ends, and with one node for all states that have the same future.
Ints minimised(const Ints& arcs, Int states, Int sink) {
    Ints from_end(states, -1), kept, future;
    std::map<Ints, Int> known;
    Int nodes = 1;
    if (sink >= 0) from_end[sink] = 0;
    for (Int at = Int(arcs.size()); at > 0;) {
        const Int state = arcs[at - 3];
        for (future.clear(); at > 0 && arcs[at - 3] == state; at -= 3) {
            if (from_end[arcs[at - 2]] >= 0) future.insert(future.end(), {arcs[at - 1], from_end[arcs[at - 2]]});
        }
        if (future.empty()) continue;
        const auto [place, added] = known.try_emplace(future, nodes);
        from_end[state] = place->second;
        for (std::size_t next = 0; added && next < future.size(); next += 2) {
            kept.insert(kept.end(), {future[next], future[next + 1], nodes});
        }
        nodes += added;
    }
    std::reverse(kept.begin(), kept.end());
    for (std::size_t at = 0; at < kept.size(); ++at) kept[at] = at % 3 == 2 ? kept[at] : nodes - 1 - kept[at];
    return kept;
}

}  // namespace

nb::object product(IntsIn tails, IntsIn heads, IntsIn usage, IntsIn lower, IntsIn upper, IntsIn least_to_go,
                   IntsIn most_to_go, Int limit) {
    const Graph graph(tails, heads);
    const std::size_t width = lower.size();
    require(upper.size() == width && usage.size() == width * graph.arcs && least_to_go.size() == width * graph.nodes &&
                most_to_go.size() == least_to_go.size(),
            "the arrays differ in length");
    const Counters counters{from_numpy(usage), from_numpy(lower), from_numpy(upper), from_numpy(least_to_go),
                            from_numpy(most_to_go)};
    return or_none(without_gil([&] {
        Int states = 0, sink = -1;
        std::optional<Ints> arcs = expanded(graph, counters, limit, states, sink);
        return arcs ? std::optional(minimised(*arcs, states, sink)) : std::nullopt;
    }));
}
