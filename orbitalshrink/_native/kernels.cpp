// The Python face of the core's kernels. kernels.pyi documents it.
#include <algorithm>

#include "binding.hpp"
#include "exchange.hpp"
#include "filling.hpp"
#include "knapsack.hpp"
#include "orbital.hpp"
#include "path.hpp"
#include "refine.hpp"

void bind_reading(nb::module_& module);

namespace {

bool all_below(const IntsIn& indices, Int end) {
    return std::all_of(indices.data(), indices.data() + indices.size(), [&](Int at) { return 0 <= at && at < end; });
}

Graph graph_from(const IntsIn& start, const IntsIn& neighbour, const IntsIn& label) {
    require(0 < start.size() && start.size() < (1U << 31) && neighbour.size() == label.size() &&
                start(start.size() - 1) == Int(neighbour.size()),
            "the graph's arrays do not match");
    return {Int(start.size()) - 1, start.data(), neighbour.data(), label.data()};
}

IntsOut refine(IntsIn start, IntsIn neighbour, IntsIn label, IntsIn colours, bool was_equitable) {
    const Graph graph = graph_from(start, neighbour, label);
    require(Int(colours.size()) == graph.size, "the graph's arrays do not match");
    return to_numpy(without_gil([&] { return Refiner(graph, colours.data(), was_equitable).cells(); }));
}

nb::tuple base_cells(IntsIn start, IntsIn neighbour, IntsIn label, IntsIn colours) {
    const Graph graph = graph_from(start, neighbour, label);
    require(Int(colours.size()) == graph.size, "the graph's arrays do not match");
    auto [names, visits] = without_gil([&] { return Refiner(graph, colours.data(), true).break_up_whole_cells(); });
    return nb::make_tuple(to_numpy(std::move(names)), to_numpy(std::move(visits)));
}

nb::tuple subgraph(IntsIn start, IntsIn neighbour, IntsIn label, IntsIn vertices) {
    const Graph graph = graph_from(start, neighbour, label);
    require(all_below(vertices, graph.size), "the graph's arrays do not match");
    Subgraph part = without_gil([&] { return induced(graph, from_numpy(vertices)); });
    return nb::make_tuple(to_numpy(std::move(part.start)), to_numpy(std::move(part.neighbour)),
                          to_numpy(std::move(part.label)));
}

bool permutation_keeps_edges(IntsIn start, IntsIn neighbour, IntsIn label, IntsIn moved, IntsIn images) {
    const Graph graph = graph_from(start, neighbour, label);
    require(moved.size() == images.size() && all_below(moved, graph.size) && all_below(images, graph.size),
            "the graph's arrays do not match");
    return without_gil([&] { return keeps_edges(graph, from_numpy(moved), from_numpy(images)); });
}

nb::tuple solve_knapsack(IntsIn weights, IntsIn values, IntsIn counts, Int capacity, nb::handle python_deadline,
                         Int max_states) {
    require(weights.size() == values.size() && weights.size() == counts.size(), "the arrays differ in length");
    require(max_states <= 500'000'000, "max_states is too large");
    require(capacity >= 0, "the capacity is negative");
    double weight = double(capacity), value = 0;
    for (std::size_t type = 0; type < weights.size(); ++type) {
        require(weights(type) >= 0 && counts(type) >= 0, "a weight or a count is negative");
        const Int fitting = weights(type) ? std::min(counts(type), capacity / weights(type)) : counts(type);
        weight += double(fitting) * double(weights(type));
        value += double(fitting) * std::max(0.0, double(values(type)));
    }
    require(weight < 2e18 && value < 2e18, "the weights or values add up to more than 2e18");
    const Deadline deadline = from_python(python_deadline);
    Filling filling = without_gil([&] {
        return knapsack(from_numpy(weights), from_numpy(values), from_numpy(counts), capacity, max_states, deadline);
    });
    return nb::make_tuple(to_numpy(std::move(filling.counts)), filling.bound);
}

void create_program(Program* program, IntsIn start, IntsIn columns, IntsIn coefficients, IntsIn sides, IntsIn lower,
                    IntsIn upper) {
    require(start.size() == sides.size() + 1 && columns.size() == coefficients.size() && lower.size() == upper.size() &&
                all_below(start, Int(columns.size()) + 1) && all_below(columns, Int(lower.size())),
            "the program's arrays do not match");
    new (program) Program(from_numpy(start), from_numpy(columns), from_numpy(coefficients), from_numpy(sides),
                          from_numpy(lower), from_numpy(upper));
}

void create_orbital(Orbital* search, const Program& program, IntsIn demands, IntsIn limits, IntsIn block_start,
                    IntsIn block_columns, IntsIn block_kinds) {
    const Int rows = Int(program.rows.size());
    require(rows > 0 && demands.size() == limits.size() && all_below(demands, rows) && all_below(limits, rows) &&
                block_start.size() == block_kinds.size() + 1 && all_below(block_start, Int(block_columns.size()) + 1) &&
                all_below(block_columns, program.width()),
            "the search's arrays do not match");
    new (search) Orbital(program, from_numpy(demands), from_numpy(limits), from_numpy(block_start),
                         from_numpy(block_columns), from_numpy(block_kinds));
}

nb::object advance(Orbital& search, Int most, nb::handle python_deadline) {
    const Deadline deadline = from_python(python_deadline);
    return or_none(without_gil([&] { return search.advance(most, deadline); }));
}

void create_exchange(Exchange* search, const Program& program, IntsIn table, IntsIn demands, std::uint64_t seed) {
    const auto known = [&](Int column) { return -1 <= column && column < program.width(); };
    require(!program.rows.empty() && demands.size() && table.size() && table.size() % demands.size() == 0 &&
                std::all_of(table.data(), table.data() + table.size(), known),
            "the search's arrays do not match");
    new (search) Exchange(program, from_numpy(table), from_numpy(demands), seed);
}

void start_exchange(Exchange& search, IntsIn values) {
    require(Int(values.size()) == search.width(), "the arrays differ in length");
    search.start_from(from_numpy(values));
}

nb::object advance_exchange(Exchange& search, Int most, Int work, nb::handle python_deadline) {
    const Deadline deadline = from_python(python_deadline);
    return or_none(without_gil([&] { return search.advance(most, work, deadline); }));
}

nb::tuple best_in_block(const Block& block, FloatsIn values, IntsIn lower, IntsIn upper, double threshold, Int patience,
                        Int steps, nb::handle python_deadline) {
    require(Int(values.size()) == block.width() && lower.size() == values.size() && upper.size() == values.size(),
            "the arrays differ in length");
    const Deadline deadline = from_python(python_deadline);
    Choice choice = without_gil([&] {
        return block.best(from_numpy(values), from_numpy(lower), from_numpy(upper), threshold, patience, steps, deadline);
    });
    return nb::make_tuple(or_none(std::move(choice.solution)), choice.bound, choice.complete);
}

nb::object sort_nodes(IntsIn tails, IntsIn heads, Int nodes) {
    require(tails.size() == heads.size() && nodes >= 0 && all_below(tails, nodes) && all_below(heads, nodes),
            "the graph's arrays do not match");
    return or_none(without_gil([&] { return topological_order(from_numpy(tails), from_numpy(heads), nodes); }));
}

void create_acyclic(AcyclicGraph* graph, IntsIn tails, IntsIn heads, IntsIn labels, Int nodes) {
    using Index = AcyclicGraph::Index;
    constexpr Int MOST = INT32_MAX;
    require(tails.size() == heads.size() && tails.size() == labels.size(), "the arrays differ in length");
    require(2 <= nodes && nodes < MOST && Int(tails.size()) < MOST, "a graph needs 2 to 2^31 nodes, and fewer arcs");
    std::vector<AcyclicGraph::Arc> arcs(tails.size());
    Int last_tail = 0;
    for (std::size_t at = 0; at < arcs.size(); ++at) {
        const Int tail = tails(at), head = heads(at), label = labels(at);
        require(last_tail <= tail && tail < head && head < nodes, "arcs must be sorted by tail and lead to higher nodes");
        require(0 <= label && label < MOST, "a label is negative or too large");
        arcs[at] = {Index(tail), Index(head), Index(label)};
        last_tail = tail;
    }
    new (graph) AcyclicGraph(std::move(arcs), nodes);
}

nb::tuple distances(const AcyclicGraph& graph, FloatsIn costs) {
    require(Int(costs.size()) >= graph.labels(), "each label needs a cost");
    auto [before, after] =
        without_gil([&] { return std::pair(graph.from_source(costs.data()), graph.to_sink(costs.data())); });
    return nb::make_tuple(to_numpy(std::move(before)), to_numpy(std::move(after)));
}

nb::tuple cheapest_paths(const AcyclicGraph& graph, FloatsIn costs, IntsIn marks, double below, Int limit) {
    require(Int(costs.size()) >= graph.labels() && marks.size() == costs.size(), "each label needs a cost and a mark");
    require(all_below(marks, INT32_MAX), "a mark is negative or too large");
    require(limit > 0, "the limit must be positive");
    const Paths paths = without_gil([&] { return graph.cheapest(costs.data(), from_numpy(marks), below, limit); });
    nb::list found;
    Int start = 0;
    for (const Int end : paths.ends) {
        found.append(to_numpy(Ints(paths.labels.begin() + start, paths.labels.begin() + end)));
        start = end;
    }
    return nb::make_tuple(paths.least, found);
}

}  // namespace

NB_MODULE(kernels, module) {
    using namespace nb::literals;
    bind_reading(module);
    module.def("refine", refine, "start"_a, "neighbour"_a, "label"_a, "colours"_a, "was_equitable"_a = false);
    module.def("subgraph", subgraph);
    module.def("keeps_edges", permutation_keeps_edges);
    module.def("base_cells", base_cells);
    module.def("topological_order", sort_nodes);
    nb::class_<AcyclicGraph>(module, "AcyclicGraph")
        .def("__init__", create_acyclic, "tails"_a, "heads"_a, "labels"_a, "nodes"_a)
        .def("distances", distances, "costs"_a)
        .def("cheapest", cheapest_paths, "costs"_a, "marks"_a, "below"_a, "limit"_a);
    nb::class_<Program>(module, "Program").def("__init__", create_program);
    nb::class_<Block>(module, "Block").def(nb::init<Program>()).def("best", best_in_block);
    nb::class_<Orbital>(module, "Orbital")
        .def("__init__", create_orbital)
        .def("advance", advance)
        .def_prop_ro("finished", &Orbital::finished);
    nb::class_<Exchange>(module, "Exchange")
        .def("__init__", create_exchange)
        .def("start_from", start_exchange)
        .def("advance", advance_exchange);
    module.def("knapsack", solve_knapsack, "weights"_a, "values"_a, "counts"_a, "capacity"_a, "deadline"_a,
               "max_states"_a = 1'000'000);
}
