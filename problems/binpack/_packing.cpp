// The Python face of the bin packing kernels. _packing.pyi documents it.
#include <algorithm>
#include <functional>

#include "binding.hpp"
#include "cover.hpp"
#include "packing.hpp"

namespace {

Ints checked_weights(const IntsIn& weights, const IntsIn& counts) {
    const Ints sorted = from_numpy(weights);
    require(weights.size() == counts.size(), "the arrays differ in length");
    require(std::is_sorted(sorted.rbegin(), sorted.rend()) && (sorted.empty() || sorted.back() > 0),
            "the weights must be positive and descending");
    return sorted;
}

nb::object to_python(Packing packing) {
    if (packing.answer == Answer::unknown) return nb::none();
    if (packing.answer == Answer::impossible) return nb::bool_(false);
    return nb::cast(to_numpy(std::move(packing.counts)));
}

nb::object complete(IntsIn weights, IntsIn counts, IntsIn capacities, Int nodes, nb::handle python_deadline) {
    const Ints sorted = checked_weights(weights, counts);
    const Deadline deadline = from_python(python_deadline);
    return to_python(without_gil(
        [&] { return complete_bins(sorted, from_numpy(counts), from_numpy(capacities), nodes, deadline); }));
}

void new_cover(CoverSearch* self, IntsIn table, IntsIn sizes, IntsIn needs, FloatsIn losses) {
    require(table.size() && sizes.size() && losses.size() == sizes.size() && table.size() % sizes.size() == 0,
            "the arrays differ in length");
    const Ints places = from_numpy(sizes);
    const Int count = Int(needs.size()) - Int(table.size() / sizes.size());
    require(std::all_of(places.begin(), places.end(), [&](Int at) { return at >= 0 && at < count; }), "a size is out of range");
    new (self) CoverSearch(from_numpy(table), places, from_numpy(needs), from_numpy(losses));
}

nb::object advance_cover(CoverSearch& search, nb::handle python_deadline) {
    const Deadline deadline = from_python(python_deadline);
    return to_python(without_gil([&] { return search.advance(deadline); }));
}

nb::object patterns(IntsIn weights, IntsIn counts, FloatsIn prices, Int capacity, Int least_load, double least_price,
                    Int limit, nb::handle python_deadline) {
    const Ints sorted = checked_weights(weights, counts);
    require(prices.size() == weights.size() && capacity >= 0, "the prices or the capacity do not fit");
    const Deadline deadline = from_python(python_deadline);
    const Demand demand{capacity, least_load, least_price};
    return or_none(without_gil(
        [&] { return enumerate_patterns(sorted, from_numpy(counts), from_numpy(prices), demand, limit, deadline); }));
}

nb::tuple price(IntsIn weights, FloatsIn prices, IntsIn counts, IntsIn sizes, FloatsIn thresholds, Int limit) {
    const Ints light_first = from_numpy(weights), small_first = from_numpy(sizes);
    require(prices.size() == weights.size() && counts.size() == weights.size() && thresholds.size() == sizes.size(),
            "the arrays differ in length");
    require(sizes.size() && small_first[0] >= 0 && std::is_sorted(small_first.begin(), small_first.end()) &&
                std::all_of(light_first.begin(), light_first.end(), [](Int weight) { return weight > 0; }),
            "the sizes must ascend, and the weights be positive");
    Priced priced = without_gil([&] {
        return price_patterns(light_first, from_numpy(prices), from_numpy(counts), small_first, from_numpy(thresholds), limit);
    });
    return nb::make_tuple(to_numpy(std::move(priced.best)), to_numpy(std::move(priced.patterns)));
}

Fit checked_fit(const IntsIn& weights, const IntsIn& counts, Int capacity, Int spare) {
    Fit fit{checked_weights(weights, counts), from_numpy(counts), capacity, spare};
    require(!fit.weights.empty() && fit.weights[0] <= capacity && spare >= 0, "the items do not fit");
    return fit;
}

nb::object forced(IntsIn weights, IntsIn counts, Int capacity, Int spare, nb::handle python_deadline) {
    const Fit fit = checked_fit(weights, counts, capacity, spare);
    const Deadline deadline = from_python(python_deadline);
    return or_none(without_gil([&] { return forced_bins(fit, deadline); }));
}

// For each type, the second numbers of the flattened pairs whose first it is.
std::vector<Ints> by_type(const IntsIn& flattened, std::size_t types, std::size_t others) {
    const Ints pairs = from_numpy(flattened);
    std::vector<Ints> lists(types);
    for (std::size_t at = 0; at + 1 < pairs.size(); at += 2) {
        require(std::size_t(pairs[at]) < types && std::size_t(pairs[at + 1]) < others, "a pair is out of range");
        lists[pairs[at]].push_back(pairs[at + 1]);
    }
    return lists;
}

struct PricedFit {
    Fit fit;
    Prices prices;
};

void new_priced_fit(PricedFit* self, IntsIn weights, IntsIn counts, Int capacity, Int spare, FloatsIn prices,
                    FloatsIn penalties, IntsIn members, IntsIn conflicts) {
    const std::size_t types = weights.size();
    require(prices.size() == types, "the arrays differ in length");
    new (self) PricedFit{checked_fit(weights, counts, capacity, spare),
                         {from_numpy(prices), from_numpy(penalties), by_type(members, types, penalties.size()),
                          by_type(conflicts, types, types)}};
}

nb::tuple dearest(const PricedFit& priced, double threshold, nb::handle python_deadline) {
    const Deadline deadline = from_python(python_deadline);
    Dearest found = without_gil([&] { return dearest_patterns(priced.fit, priced.prices, threshold, deadline); });
    return nb::make_tuple(found.most, to_numpy(std::move(found.patterns)));
}

nb::object above(const PricedFit& priced, double threshold, Int limit, nb::handle python_deadline) {
    const Deadline deadline = from_python(python_deadline);
    return or_none(without_gil([&] { return patterns_above(priced.fit, priced.prices, threshold, limit, deadline); }));
}

nb::tuple search(IntsIn weights, IntsIn profits, IntsIn counts, IntsIn capacities, Int floor, int pruning,
                 nb::handle python_deadline) {
    require(profits.size() == weights.size() && pruning <= int(Pruning::dominance), "the arguments do not match");
    const Instance instance{checked_weights(weights, counts), from_numpy(profits), from_numpy(counts), from_numpy(capacities)};
    const Deadline deadline = from_python(python_deadline);
    Searched searched = without_gil([&] {
        return pruning < 0 ? bound_and_bound(instance, floor, deadline)
                           : complete_for_profit(instance, floor, Pruning(pruning), deadline);
    });
    return nb::make_tuple(or_none(std::move(searched.packing)), searched.complete);
}

}  // namespace

NB_MODULE(_packing, module) {
    module.def("complete", complete);
    nb::class_<CoverSearch>(module, "CoverSearch").def("__init__", new_cover).def("advance", advance_cover);
    module.def("patterns", patterns);
    module.def("price", price);
    module.def("forced", forced);
    nb::class_<PricedFit>(module, "PricedFit").def("__init__", new_priced_fit).def("dearest", dearest).def("above", above);
    module.def("search", search);
}
