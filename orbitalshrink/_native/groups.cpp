// The Python face of the kernels that use the whole group. groups.pyi documents it.
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "binding.hpp"
#include "stabiliser.hpp"
#include "swaps.hpp"
#include "weighting.hpp"

namespace {

using BoolsIn = nb::ndarray<const bool, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

bool all_below(const Ints& numbers, Int end) {
    return std::all_of(numbers.begin(), numbers.end(), [&](Int number) { return 0 <= number && number < end; });
}

bool are_starts(const Ints& start, std::size_t size) {
    return !start.empty() && start.front() == 0 && start.back() == Int(size) && std::is_sorted(start.begin(), start.end());
}

template <class Numbers>
IntsOut as_ints(const Numbers& numbers) {
    return to_numpy(Ints(numbers.begin(), numbers.end()));
}

void create_stabiliser(Stabiliser* self, Int degree, IntsIn given_start, IntsIn given_moved, IntsIn given_images, std::uint64_t seed) {
    const Ints start = from_numpy(given_start), moved = from_numpy(given_moved), images = from_numpy(given_images);
    require(0 <= degree && degree < (Int(1) << 31) && moved.size() == images.size() && are_starts(start, moved.size()) &&
                all_below(moved, degree) && all_below(images, degree),
            "the generators' arrays do not match");
    for (std::size_t at = 0; at + 1 < start.size(); ++at) {
        Ints from(moved.begin() + start[at], moved.begin() + start[at + 1]), to(images.begin() + start[at], images.begin() + start[at + 1]);
        std::sort(from.begin(), from.end()), std::sort(to.begin(), to.end());
        require(from == to && std::adjacent_find(from.begin(), from.end()) == from.end(), "a generator is no permutation");
    }
    without_gil([&] { return new (self) Stabiliser(degree, start, moved, images, seed); });
}

nb::object images(const std::vector<const Stabiliser*>& chain, const std::vector<BoolsIn>& given, BoolsIn is_true, Int most_steps,
                  nb::handle limit) {
    require(!chain.empty() && chain.size() == given.size(), "each level needs its excluded points");
    std::vector<Flags> excluded;
    for (std::size_t level = 0; level < chain.size(); ++level) {
        require(chain[level] && (level == 0 || chain[level]->has_base()), "the stabilisers form no chain");
        require(std::size_t(chain[level]->degree()) == is_true.size() && given[level].size() == is_true.size(), "the degrees differ");
        excluded.emplace_back(given[level].data(), given[level].data() + is_true.size());
    }
    const Flags truth(is_true.data(), is_true.data() + is_true.size());
    const Deadline deadline = from_python(limit);
    const Implied found = without_gil([&] { return implied_by_images(chain, excluded, truth, most_steps, deadline); });
    return found.is_refuted ? nb::none() : nb::object(nb::make_tuple(as_ints(found.excluded), as_ints(found.orbits)));
}

nb::object by_weights(const Program& program, IntsIn given, std::uint64_t seed, nb::handle limit) {
    const Ints start = from_numpy(given);
    const bool is_binary = program.lower == Ints(start.size(), 0) && program.upper == Ints(start.size(), 1);
    require(!program.rows.empty() && is_binary && all_below(start, 2), "the search needs an objective, and free binaries");
    const Deadline deadline = from_python(limit);
    return or_none(without_gil([&] { return search_by_weights(program, start, seed, deadline); }));
}

void create_swaps(Swaps* self, FloatsIn traits, IntsIn given_members, IntsIn given_start, IntsIn given_rows, FloatsIn loads,
                  std::uint64_t seed) {
    const Ints members = from_numpy(given_members), start = from_numpy(given_start), pairs = from_numpy(given_rows);
    const std::size_t count = traits.size() / 4;
    require(count > 0 && loads.size() % count == 0 && are_starts(start, pairs.size() / 2) && start.size() > 1 &&
                members.size() == 2 * (start.size() - 1) && all_below(pairs, Int(count)) && all_below(members, 1 << 20),
            "the search's arrays do not match");
    std::vector<Swaps::Row> rows;
    for (std::size_t at = 0; at < 4 * count; at += 4) rows.push_back({traits(at), traits(at + 1), traits(at + 2), traits(at + 3)});
    std::vector<Swaps::Swap> swaps;
    for (std::size_t swap = 0; swap + 1 < start.size(); ++swap) {
        swaps.push_back({int(members[2 * swap]), int(members[2 * swap + 1]), {}});
        for (Int at = start[swap]; at < start[swap + 1]; ++at) swaps.back().rows.emplace_back(pairs[2 * at], pairs[2 * at + 1]);
    }
    const int size = int(*std::max_element(members.begin(), members.end())) + 1;
    new (self) Swaps(std::move(rows), std::move(swaps), from_numpy(loads), size, seed);
}

}  // namespace

NB_MODULE(groups, module) {
    nb::module_::import_("orbitalshrink._native.kernels");  // It has the class `Program`.
    nb::class_<Stabiliser>(module, "Stabiliser")
        .def("__init__", create_stabiliser)
        .def("fixing",
             [](const Stabiliser& self, Int point) {
                 require(0 <= point && point < self.degree(), "there is no such point");
                 return without_gil([&] { return self.fixing(Point(point)); });
             })
        .def("orbits", [](const Stabiliser& self) { return as_ints(self.orbits()); })
        .def("random_element", [](const Stabiliser& self, std::uint64_t seed) { return as_ints(self.random_element(seed)); })
        .def_prop_ro("is_trivial", &Stabiliser::is_trivial);
    module.def("implied_by_images", images);
    module.def("search_by_weights", by_weights);
    nb::class_<Swaps>(module, "Swaps")
        .def("__init__", create_swaps)
        .def("advance",
             [](Swaps& self, nb::handle limit) {
                 const Deadline deadline = from_python(limit);
                 return without_gil([&] { return self.advance(deadline); });
             })
        .def("arrangement", [](const Swaps& self) { return to_numpy(self.arrangement()); })
        .def_prop_ro("penalty", &Swaps::penalty);
}
