// The Python face of the bin packing kernels. _packing.pyi documents it.
#include <algorithm>
#include <functional>

#include "binding.hpp"
#include "packing.hpp"

namespace {

Ints checked_weights(const IntsIn& weights, const IntsIn& counts) {
    const Ints sorted = from_numpy(weights);
    require(weights.size() == counts.size(), "the arrays differ in length");
    require(std::is_sorted(sorted.rbegin(), sorted.rend()) && (sorted.empty() || sorted.back() > 0),
            "the weights must be positive and descending");
    return sorted;
}

nb::object complete(IntsIn weights, IntsIn counts, IntsIn capacities, Int nodes, nb::handle python_deadline) {
    const Ints sorted = checked_weights(weights, counts);
    const Deadline deadline = from_python(python_deadline);
    Packing packing = without_gil(
        [&] { return complete_bins(sorted, from_numpy(counts), from_numpy(capacities), nodes, deadline); });
    if (packing.answer == Answer::unknown) return nb::none();
    if (packing.answer == Answer::impossible) return nb::bool_(false);
    return nb::cast(to_numpy(std::move(packing.counts)));
}

nb::object patterns(IntsIn weights, IntsIn counts, Int least_load, Int capacity, Int limit, nb::handle python_deadline) {
    const Ints sorted = checked_weights(weights, counts);
    const Deadline deadline = from_python(python_deadline);
    auto found = without_gil(
        [&] { return enumerate_patterns(sorted, from_numpy(counts), least_load, capacity, limit, deadline); });
    return found ? nb::cast(to_numpy(std::move(*found))) : nb::none();
}

}  // namespace

NB_MODULE(_packing, module) {
    module.def("complete", complete);
    module.def("patterns", patterns);
}
