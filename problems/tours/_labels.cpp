// The Python face of the labelling kernels. _labels.pyi documents it.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "binding.hpp"
#include "labelling.hpp"

namespace {

constexpr std::size_t MOST_IN_A_PATH = 16;

Floats flat(nb::handle array) { return from_numpy(nb::cast<FloatsIn>(array.attr("astype")("float64").attr("ravel")())); }

// From a table with a line for each resource.
std::vector<Levels> levels_of(nb::handle table, std::size_t count, int resources) {
    const Floats numbers = flat(table);
    require(numbers.size() == count * resources, "a resource's table does not fit the nodes");
    std::vector<Levels> levels(count, Levels{});
    for (std::size_t at = 0; at < numbers.size(); ++at) levels[at % count][at / count] = numbers[at];
    return levels;
}

// From a table with a line for each node.
std::vector<Bits> bits_of(nb::handle table, std::size_t nodes, std::size_t width) {
    const Floats numbers = flat(table);
    require(numbers.size() == nodes * width, "a table of sets does not fit the nodes");
    std::vector<Bits> sets(nodes);
    for (std::size_t at = 0; at < numbers.size(); ++at)
        if (numbers[at]) sets[at / width].add(int(at % width));
    return sets;
}

void initialise(Network* self, nb::handle costs, nb::handle uses, nb::handle earliest, nb::handle latest, nb::handle due, nb::handle weights) {
    Network network;
    network.nodes = int(nb::len(costs));
    network.resources = int(nb::len(uses));
    require(0 < network.nodes && network.nodes <= MOST_NODES, "there are too many nodes");
    require(0 < network.resources && network.resources <= MOST_RESOURCES, "there are too many resources, or none");
    const std::size_t nodes = network.nodes;
    network.costs = flat(costs);
    network.uses = levels_of(uses, nodes * nodes, network.resources);
    network.earliest = levels_of(earliest, nodes, network.resources);
    network.latest = levels_of(latest, nodes, network.resources);
    network.due = flat(due);
    network.weights = flat(weights);
    require(network.costs.size() == nodes * nodes && network.due.size() == network.weights.size() && network.due.size() % nodes == 0,
            "the tables do not fit the nodes");
    network.memory = network.member_of = network.remembers = std::vector<Bits>(nodes);
    new (self) Network(std::move(network));
}

Network with_costs(Network network, nb::handle costs, nb::handle penalties) {
    Floats by_arc = flat(costs), by_cut = flat(penalties);
    require(by_arc.size() == network.costs.size() && by_cut.size() == network.penalties.size(), "the costs do not fit the network");
    network.costs = std::move(by_arc);
    network.penalties = std::move(by_cut);
    // A cut without a penalty need not be counted.
    Bits unpaid;
    for (std::size_t cut = 0; cut < network.penalties.size(); ++cut)
        if (network.penalties[cut] <= 0) unpaid.add(int(cut));
    for (Bits& cuts : network.member_of) cuts = cuts.without(unpaid);
    return network;
}

template <class Work>
auto unless_out_of_work(Work work) -> std::optional<decltype(work())> {
    try {
        return without_gil(work);
    } catch (const OutOfWork&) {
        return std::nullopt;
    }
}

}  // namespace

NB_MODULE(_labels, module) {
    module.attr("MOST_NODES") = MOST_NODES;
    module.attr("MOST_CUTS") = MOST_CUTS;
    module.attr("MOST_RESOURCES") = MOST_RESOURCES;
    nb::class_<Routes>(module, "Routes")
        .def_ro("customers", &Routes::customers)
        .def_ro("least", &Routes::least)
        .def_ro("forward_labels", &Routes::forward_labels)
        .def_ro("backward_labels", &Routes::backward_labels);
    nb::class_<Network>(module, "Network")
        .def("__init__", initialise)
        .def("set_memory", [](Network& self, nb::handle memory) { self.memory = bits_of(memory, self.nodes, self.nodes); })
        .def("set_cuts",
             [](Network& self, nb::handle members, nb::handle memories) {
                 const std::size_t cuts = nb::len(members);
                 require(cuts <= MOST_CUTS, "there are too many cuts");
                 self.member_of = bits_of(members.attr("T"), self.nodes, cuts);
                 self.remembers = bits_of(memories.attr("T"), self.nodes, cuts);
                 self.penalties.assign(cuts, 0);
             })
        .def("cheapest",
             [](const Network& self, nb::handle costs, nb::handle penalties, double middle, int wanted, bool is_quick, nb::handle limit) {
                 require(wanted > 0, "no route is wanted");
                 const Network priced = with_costs(self, costs, penalties);
                 const Deadline deadline = from_python(limit);
                 return unless_out_of_work([&] { return cheapest_routes(priced, middle, 0.0, wanted, is_quick, deadline); });
             })
        .def("listed",
             [](const Network& self, nb::handle costs, nb::handle penalties, double below, Int most_labels, nb::handle limit) {
                 const Network priced = with_costs(self, costs, penalties);
                 const Deadline deadline = from_python(limit);
                 return unless_out_of_work([&] { return listed_routes(priced, self.costs, below, most_labels, deadline); });
             })
        .def("has_a_path", [](const Network& self, const Ints& customers) {
            const auto is_a_customer = [&](Int node) { return 0 < node && node < self.nodes; };
            require(customers.size() <= MOST_IN_A_PATH && std::all_of(customers.begin(), customers.end(), is_a_customer),
                    "these are too many, or no customers");
            return has_a_path(self, customers);
        });
}
