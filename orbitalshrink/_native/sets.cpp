// The Python face of the kernels for sets of items. sets.pyi documents it.
#include <nanobind/stl/vector.h>

#include "annealing.hpp"
#include "binding.hpp"
#include "set_listing.hpp"

namespace {

template <class Number, Int columns>
using Table = nb::ndarray<const Number, nb::shape<-1, columns>, nb::c_contig, nb::device::cpu>;

constexpr Int MOST_ITEMS = 10'000;  // A table of all pairs is still indexed by an int.

bool is_within(Int index, Int first, Int end) { return first <= index && index < end; }

void read_columns(SetCost::Parts& parts, Table<double, 7> columns, IntsIn column_start, IntsIn row_start, IntsIn slots, FloatsIn factors) {
    const Int count = Int(columns.shape(0)), sums = Int(parts.empty.size()) - count;
    const Ints first_rows = from_numpy(column_start);
    parts.row_start = from_numpy(row_start);
    const auto delimits = [](const Ints& start, std::size_t end) {
        return !start.empty() && start[0] == 0 && start.back() == Int(end) && std::is_sorted(start.begin(), start.end());
    };
    require(sums > SetCost::VIOLATION && Int(first_rows.size()) == count + 1 && slots.size() == factors.size() &&
                delimits(parts.row_start, slots.size()) && delimits(first_rows, row_start.size() - 1),
            "the columns' arrays do not match");
    for (Int at = 0; at < count; ++at) {
        const auto field = [&](int number) { return columns(at, number); };
        require(-1 <= field(5) && field(5) < double(sums), "a gate is no sum");
        parts.columns.push_back({field(0), field(1), field(2), field(3), field(4), int(field(5)), field(6) != 0,
                                 int(first_rows[at]), int(first_rows[at + 1])});
        for (Int term = parts.row_start[first_rows[at]]; term < parts.row_start[first_rows[at + 1]]; ++term) {
            require(is_within(slots(term), SetCost::VIOLATION + 1, sums + at) && factors(term) > 0, "a column must grow with earlier slots");
            parts.terms.push_back({int(slots(term)), factors(term)});
        }
    }
}

void create_cost(SetCost* cost, IntsIn allowed, FloatsIn empty, Table<Int, 3> effects, FloatsIn values, Table<double, 7> columns,
                 IntsIn column_start, IntsIn row_start, IntsIn slots, FloatsIn factors, Table<Int, 3> parabolas, IntsIn levels,
                 Table<Int, 2> links) {
    const Int items = Int(allowed.size()), width = Int(empty.size()), sums = width - Int(columns.shape(0));
    require(is_within(items, 1, MOST_ITEMS) && effects.shape(0) == values.size(), "the cost's arrays do not match");
    SetCost::Parts parts;
    parts.allowed.assign(allowed.data(), allowed.data() + items);
    parts.empty = from_numpy(empty);
    read_columns(parts, columns, column_start, row_start, slots, factors);
    for (std::size_t at = 0; at < values.size(); ++at) {
        const Int first = effects(at, 0), second = effects(at, 1), slot = effects(at, 2);
        require(is_within(first, 0, items) && is_within(second, 0, items) && is_within(slot, 0, width), "an effect is out of range");
        parts.effects.push_back({int(first), int(second), int(slot), values(at)});
    }
    for (std::size_t at = 0; at < parabolas.shape(0); ++at) {
        for (int field = 0; field < 3; ++field) require(is_within(parabolas(at, field), 0, sums), "a parabola is out of range");
        parts.parabolas.push_back({int(parabolas(at, 0)), int(parabolas(at, 1)), int(parabolas(at, 2))});
    }
    parts.levels = from_numpy(levels);
    for (const Int slot : parts.levels) require(is_within(slot, -1, width), "a level is out of range");
    for (std::size_t at = 0; at < links.shape(0); ++at) {
        require(is_within(links(at, 0), 0, INT32_MAX) && is_within(links(at, 1), 0, width), "a link is out of range");
        parts.links.push_back({int(links(at, 0)), int(links(at, 1))});
    }
    without_gil([&] { return new (cost) SetCost(std::move(parts)); });
}

// The cost, whether the set is feasible, and its levels.
nb::tuple described(const SetCost& cost, Floats state) {
    cost.finish(state.data());
    Floats levels;
    for (const Int slot : cost.levels()) levels.push_back(slot < 0 ? -INFINITY : state[slot]);
    return nb::make_tuple(state[SetCost::COST], SetCost::is_feasible(state.data()), to_numpy(std::move(levels)));
}

nb::tuple evaluate(const SetCost& cost, IntsIn members) {
    const Items items(members.data(), members.data() + members.size());
    for (const int item : items) require(is_within(item, 0, cost.items()) && cost.allows(item), "the block does not allow an item");
    return described(cost, cost.state_of(items));
}

nb::tuple best_case(const SetCost& cost) {
    Floats state = cost.best_case(cost.smallest, cost.largest);
    for (int slot = 0; slot < cost.width(); ++slot) state[slot] += cost.empty()[slot];
    return described(cost, std::move(state));
}

Out<double> item_floors(const SetCost& cost) {
    Floats floors = cost.half_pair_costs(cost.smallest - 1, cost.largest - 1);
    for (int item = 0; item < cost.items(); ++item) floors[item] = cost.allows(item) ? floors[item] + cost.item_cost(item) : INFINITY;
    return to_numpy(std::move(floors));
}

nb::tuple list(const SetCost& cost, FloatsIn duals, double threshold, Int limit, int largest, FloatsIn level_costs,
               FloatsIn level_floors, double most_excess, double excess_weight, nb::handle python_deadline) {
    require(cost.items() <= MOST_LISTED_ITEMS && Int(duals.size()) == cost.items() && limit > 0 &&
                level_costs.size() == cost.levels().size() && level_floors.size() == level_costs.size(),
            "the request does not match the block");
    const ListingRequest request{from_numpy(duals), from_numpy(level_costs), from_numpy(level_floors), threshold, most_excess,
                                 excess_weight, cost.smallest, std::min(largest, cost.largest), limit};
    const Deadline deadline = from_python(python_deadline);
    Listed listed = without_gil([&] { return list_sets(cost, request, deadline); });
    Ints words;
    for (const Mask mask : listed.masks) words.insert(words.end(), {Int(mask.low), Int(mask.high)});
    return nb::make_tuple(to_numpy(std::move(words)), to_numpy(std::move(listed.costs)), to_numpy(std::move(listed.excesses)),
                          listed.threshold, listed.complete);
}

nb::tuple cover(int items, Table<Int, 2> masks, FloatsIn reduced_costs, FloatsIn excesses, IntsIn kinds, IntsIn counts, double budget,
                double least_gain, nb::handle python_deadline) {
    const std::size_t sets = masks.shape(0);
    require(is_within(items, 1, MOST_LISTED_ITEMS + 1) && reduced_costs.size() == sets && kinds.size() == sets &&
                (!sets || excesses.size() % sets == 0),
            "the sets' arrays do not match");
    CoverRequest request{items, {}, from_numpy(reduced_costs), from_numpy(excesses), from_numpy(kinds), from_numpy(counts), budget, least_gain};
    Mask all;
    for (int item = 0; item < items; ++item) all = all.with(item);
    for (std::size_t at = 0; at < sets; ++at) {
        request.masks.push_back({std::uint64_t(masks(at, 0)), std::uint64_t(masks(at, 1))});
        require(!request.masks.back().without(all).size() && is_within(kinds(at), 0, Int(counts.size())) && counts(kinds(at)) > 0 &&
                    reduced_costs(at) >= 0,
                "a set is out of range");
    }
    const Deadline deadline = from_python(python_deadline);
    Cover found = without_gil([&] { return cheapest_cover(request, deadline); });
    return nb::make_tuple(or_none(std::move(found.sets)), found.complete);
}

void create_annealing(Annealing* search, std::vector<const SetCost*> blocks, FloatsIn level_costs, FloatsIn level_floors,
                      FloatsIn link_sides, std::uint64_t seed) {
    require(!blocks.empty() && level_costs.size() == level_floors.size(), "the search's arrays do not match");
    for (const SetCost* cost : blocks) {
        require(cost && cost->items() == blocks[0]->items() && cost->levels().size() == level_costs.size(), "the blocks do not match");
        for (const auto& link : cost->links()) require(link.row < Int(link_sides.size()), "a link has no side");
    }
    for (int item = 0; item < blocks[0]->items(); ++item)
        require(std::any_of(blocks.begin(), blocks.end(), [&](auto* cost) { return cost->allows(item); }), "no block allows an item");
    without_gil([&] {
        return new (search) Annealing(blocks, from_numpy(level_costs), from_numpy(level_floors), from_numpy(link_sides), seed);
    });
}

void start_annealing(Annealing& search, IntsIn blocks) {
    const Ints chosen = from_numpy(blocks);
    require(Int(chosen.size()) == search.items(), "each item needs a block");
    for (const Int block : chosen) require(is_within(block, 0, search.blocks()), "each item needs a block");
    search.start_from(chosen);
}

nb::object advance(Annealing& search, double seconds, nb::handle python_deadline) {
    const Deadline deadline = from_python(python_deadline);
    return or_none(without_gil([&] { return search.advance(1e9 * seconds, deadline); }));
}

}  // namespace

NB_MODULE(sets, module) {
    using namespace nb::literals;
    module.attr("MOST_LISTED_ITEMS") = MOST_LISTED_ITEMS;
    nb::class_<SetCost>(module, "SetCost")
        .def("__init__", create_cost, "allowed"_a, "empty"_a, "effects"_a, "values"_a, "columns"_a, "column_start"_a, "row_start"_a,
             "slots"_a, "factors"_a, "parabolas"_a, "levels"_a, "links"_a)
        .def_rw("smallest", &SetCost::smallest)
        .def_ro("largest", &SetCost::largest)
        .def("fingerprint", &SetCost::fingerprint)
        .def("evaluate", evaluate)
        .def("best_case", best_case)
        .def("item_floors", item_floors)
        .def("list", list, "duals"_a, "threshold"_a, "limit"_a, "largest"_a, "level_costs"_a, "level_floors"_a, "most_excess"_a,
             "excess_weight"_a, "deadline"_a);
    nb::class_<Annealing>(module, "Annealing")
        .def("__init__", create_annealing, nb::keep_alive<1, 2>())
        .def("start_from", start_annealing)
        .def("advance", advance)
        .def_prop_ro("best_score", &Annealing::best_score);
    module.def("cover", cover, "items"_a, "masks"_a, "reduced_costs"_a, "excesses"_a, "kinds"_a, "counts"_a, "budget"_a,
               "least_gain"_a, "deadline"_a);
}
