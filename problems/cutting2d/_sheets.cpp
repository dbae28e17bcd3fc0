// The Python face of the cutting kernels. _sheets.pyi documents it.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "binding.hpp"
#include "sheet.hpp"

namespace {

using Lists = std::vector<std::vector<int>>;

Parts parts_of(nb::handle given) {
    const auto array = [&](const char* name) { return from_numpy(nb::cast<IntsIn>(given.attr(name))); };
    Parts parts{array("heights"), array("widths"), array("counts"), nb::cast<Int>(given.attr("height")), nb::cast<Int>(given.attr("width"))};
    require(parts.heights.size() == parts.counts.size() && parts.widths.size() == parts.counts.size(), "the arrays differ in length");
    for (int type = 0; type < parts.types(); ++type) {
        const bool fits = parts.heights[type] <= parts.height && parts.widths[type] <= parts.width;
        require(fits && parts.heights[type] > 0 && parts.widths[type] > 0 && parts.counts[type] >= 0, "a part does not fit");
    }
    return parts;
}

Prices prices_of(const Parts& parts, const FloatsIn& values, Lists groups, Lists conflicts, double threshold) {
    require(Int(values.size()) == parts.types() && groups.size() == values.size() && conflicts.size() == values.size(), "the lists differ in length");
    for (const Lists* lists : {&groups, &conflicts}) {
        for (const auto& list : *lists) {
            for (int type : list) require(0 <= type && type < parts.types(), "there is no such type");
        }
    }
    return {from_numpy(values), std::move(groups), std::move(conflicts), threshold};
}

Sheets sheets_of(const Parts& parts, const std::vector<IntsIn>& given) {
    Sheets sheets;
    for (const IntsIn& numbers : given) {
        Sheet& sheet = sheets.emplace_back();
        for (std::size_t at = 0; at + 2 < numbers.size(); at += 3) {
            const std::size_t type = numbers(at), stripe = numbers(at + 1), stack = numbers(at + 2);
            require(type < parts.counts.size() && stripe <= sheet.stripes.size() && stack <= sheet.stacks.size(), "a sheet is out of order");
            sheet.put(parts, int(type), {int(stripe), int(stack)});
        }
    }
    return sheets;
}

nb::list to_python(const Sheets& sheets) {
    nb::list list;
    for (const Sheet& sheet : sheets) {
        Ints numbers;
        for (auto piece : sheet.pieces) numbers.insert(numbers.end(), {piece.type, sheet.stripe_of(piece), piece.stack});
        list.append(to_numpy(std::move(numbers)));
    }
    return list;
}

}  // namespace

NB_MODULE(_sheets, module) {
    module.def("first_fit", [](nb::handle given, Int orders, std::uint64_t seed, nb::handle python_deadline) {
        const Parts parts = parts_of(given);
        const Deadline deadline = from_python(python_deadline);
        return to_python(without_gil([&] { return finite_first_fit(parts, orders, {scatter(seed)}, deadline); }));
    });
    module.def("one_fewer", [](nb::handle given, std::vector<IntsIn> start, Int steps, std::uint64_t seed, nb::handle python_deadline) {
        const Parts parts = parts_of(given);
        const Sheets sheets = sheets_of(parts, start);
        require(!sheets.empty(), "there is no sheet");
        const Deadline deadline = from_python(python_deadline);
        const auto fewer = without_gil([&] { return one_sheet_fewer(parts, sheets, steps, {scatter(seed)}, deadline); });
        return to_python(fewer.value_or(Sheets{}));
    });
    module.def("heuristic", [](nb::handle given, FloatsIn values, Lists groups, Lists conflicts, double threshold, bool evolve,
                               std::uint64_t seed, nb::handle python_deadline) {
        const Parts parts = parts_of(given);
        const Prices prices = prices_of(parts, values, groups, conflicts, threshold);
        const Deadline deadline = from_python(python_deadline);
        return to_python(without_gil([&] { return (evolve ? evolved_sheets : greedy_sheets)(parts, prices, {scatter(seed)}, deadline); }));
    });
    module.def("exact", [](nb::handle given, FloatsIn values, Lists groups, Lists conflicts, double threshold, Int nodes,
                           nb::handle python_deadline) {
        const Parts parts = parts_of(given);
        const Prices prices = prices_of(parts, values, groups, conflicts, threshold);
        const Deadline deadline = from_python(python_deadline);
        Priced priced = without_gil([&] { return best_sheets(parts, prices, nodes, deadline); });
        return nb::make_tuple(to_python(priced.sheets), priced.bound, to_numpy(std::move(priced.relaxed)));
    });
}
