// The Python face of the layered graphs. layered.pyi documents it.
#include <nanobind/stl/optional.h>

#include <algorithm>

#include "binding.hpp"
#include "layers.hpp"

namespace {

constexpr Int MOST_VALUES = 1000;

// A rule keeps only the layers from its first use to its last.
std::vector<Rule> rules_of(const Layers& layers, const IntsIn& uses, const IntsIn& limits) {
    const Int labels = layers.first_label(layers.count());
    require(Int(uses.size()) == labels * Int(limits.size()), "each rule needs a use for each label");
    std::vector<Rule> rules;
    for (std::size_t rule = 0; rule < limits.size(); ++rule) {
        const Int* own = uses.data() + rule * labels;
        const auto is_unused = [&](int layer) {
            return std::all_of(own + layers.first_label(layer), own + layers.first_label(layer + 1), [](Int use) { return use == 0; });
        };
        int first = 0, last = layers.count() - 1;
        while (first < last && is_unused(first)) ++first;
        while (first < last && is_unused(last)) --last;
        rules.push_back({first, last, Ints(own + layers.first_label(first), own + layers.first_label(last + 1)), limits(rule)});
    }
    return rules;
}

nb::tuple arcs_of(const Layers& layers) {
    Ints tails, heads, labels;
    Int first_node = 0;
    for (int layer = 0; layer < layers.count(); ++layer) {
        const Int next_first = first_node + layers.width(layer);
        for (Layers::Index node = 0; node < layers.width(layer); ++node) {
            for (int value = 0; value < layers.values(layer); ++value) {
                if (layers.child(layer, node, value) < 0) continue;
                tails.push_back(first_node + node);
                heads.push_back(next_first + layers.child(layer, node, value));
                labels.push_back(layers.first_label(layer) + value);
            }
        }
        first_node = next_first;
    }
    return nb::make_tuple(to_numpy(std::move(tails)), to_numpy(std::move(heads)), to_numpy(std::move(labels)), std::max<Int>(2, first_node + 1));
}

}  // namespace

NB_MODULE(layered, module) {
    nb::class_<Layers>(module, "Layers")
        .def("__init__",
             [](Layers* self, IntsIn given) {
                 const Ints values = from_numpy(given);
                 const auto is_fit = [](Int count) { return 0 < count && count <= MOST_VALUES; };
                 require(!values.empty() && std::all_of(values.begin(), values.end(), is_fit), "each layer needs 1 to 1,000 values");
                 new (self) Layers(values);
             })
        .def("restricted",
             [](const Layers& self, IntsIn uses, IntsIn limits, Int most_nodes, nb::handle limit) {
                 const std::vector<Rule> rules = rules_of(self, uses, limits);
                 const Deadline deadline = from_python(limit);
                 return without_gil([&] { return self.restricted(rules, most_nodes, deadline); });
             })
        .def("arcs", arcs_of);
    nb::class_<LimitedPaths>(module, "LimitedPaths")
        .def("__init__", [](LimitedPaths* self, const Layers& layers, IntsIn uses,
                            IntsIn limits) { new (self) LimitedPaths(layers, rules_of(layers, uses, limits)); })
        .def("cheapest", [](const LimitedPaths& self, FloatsIn costs, double below, Int most_labels, nb::handle limit) {
            require(Int(costs.size()) == self.labels(), "each label needs a cost");
            const Deadline deadline = from_python(limit);
            LimitedPath path = without_gil([&] { return self.cheapest(from_numpy(costs), below, most_labels, deadline); });
            return nb::make_tuple(or_none(std::move(path.labels)), path.least);
        });
}
