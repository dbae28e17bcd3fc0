// The Python face of the multidimensional knapsack kernels. _choices.pyi documents it.
#include "binding.hpp"
#include "knapsack.hpp"

namespace {

Knapsack knapsack_of(nb::handle given) {
    const auto array = [&](const char* name) { return from_numpy(nb::cast<IntsIn>(given.attr(name).attr("ravel")())); };
    Knapsack knapsack{array("profits"), array("weights"), array("capacities"), array("counts")};
    const std::size_t items = knapsack.profits.size();
    require(knapsack.counts.size() == items && knapsack.weights.size() == items * knapsack.capacities.size(), "the arrays differ in length");
    return knapsack;
}

Ints order_of(const IntsIn& given, int items) {
    Ints order = from_numpy(given), sorted = order;
    std::sort(sorted.begin(), sorted.end());
    bool whole = int(sorted.size()) == items;
    for (int at = 0; whole && at < items; ++at) whole = sorted[at] == at;
    require(whole, "the order must have each item once");
    return order;
}

}  // namespace

NB_MODULE(_choices, module) {
    nb::class_<Memetic>(module, "Memetic")
        .def("__init__",
             [](Memetic* self, nb::handle given, IntsIn order, FloatsIn chances, std::uint64_t seed) {
                 const Knapsack knapsack = knapsack_of(given);
                 require(int(chances.size()) == knapsack.items(), "each item needs a chance");
                 new (self) Memetic(knapsack, order_of(order, knapsack.items()), from_numpy(chances), {scatter(seed)});
             })
        .def("reorder", [](Memetic& self, IntsIn order) { self.reorder(order_of(order, self.items())); })
        .def("admit",
             [](Memetic& self, IntsIn taken) {
                 require(int(taken.size()) == self.items(), "the choice does not fit the items");
                 self.admit(from_numpy(taken));
             })
        .def("advance", [](Memetic& self, nb::handle python_deadline) {
            const Deadline deadline = from_python(python_deadline);
            return to_numpy(without_gil([&] { return self.advance(deadline); }));
        });
    module.def("tabu", [](nb::handle given, FloatsIn penalties, IntsIn taken, Int floor, std::uint64_t seed, nb::handle python_deadline) {
        const Knapsack knapsack = knapsack_of(given);
        require(int(penalties.size()) == knapsack.resources() && int(taken.size()) == knapsack.items(), "the arrays differ in length");
        const Deadline deadline = from_python(python_deadline);
        return or_none(without_gil([&] { return tabu_search(knapsack, from_numpy(penalties), from_numpy(taken), floor, {scatter(seed)}, deadline); }));
    });
    nb::class_<Tree>(module, "Tree")
        .def("__init__", [](Tree* self, nb::handle given) { new (self) Tree(knapsack_of(given)); })
        .def("advance",
             [](Tree& self, Int floor, nb::handle python_deadline) {
                 const Deadline deadline = from_python(python_deadline);
                 return or_none(without_gil([&] { return self.advance(floor, deadline); }));
             })
        .def("duals", [](const Tree& self) { return to_numpy(self.duals); })
        .def_ro("nodes", &Tree::nodes)
        .def_prop_ro("bound", &Tree::bound)
        .def_prop_ro("lost", &Tree::lost);
}
