// Conversions between NumPy arrays and the kernels' types.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <optional>

#include "common.hpp"

namespace nb = nanobind;

using IntsIn = nb::ndarray<const Int, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using FloatsIn = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class Number>
using Out = nb::ndarray<nb::numpy, Number, nb::ndim<1>>;
using IntsOut = Out<Int>;

inline Ints from_numpy(const IntsIn& array) { return Ints(array.data(), array.data() + array.size()); }
inline Floats from_numpy(const FloatsIn& array) { return Floats(array.data(), array.data() + array.size()); }

template <class Number>
Out<Number> to_numpy(std::vector<Number> values) {
    auto* kept = new std::vector<Number>(std::move(values));
    nb::capsule owner(kept, [](void* vector) noexcept { delete static_cast<std::vector<Number>*>(vector); });
    return Out<Number>(kept->data(), {kept->size()}, owner);
}

inline nb::object or_none(std::optional<Ints> values) { return values ? nb::cast(to_numpy(std::move(*values))) : nb::none(); }

inline void pause_if_due() {
    nb::gil_scoped_acquire acquired;
    nb::module_::import_("orbitalshrink.search.pause").attr("pause_if_due")();
}

inline Deadline from_python(nb::handle deadline) {
    auto flag = nb::cast<nb::bytearray>(deadline.attr("_cancelled")), meter = nb::cast<nb::bytearray>(deadline.attr("_meter"));
    return {nb::cast<double>(deadline.attr("_real_seconds")), static_cast<std::uint8_t*>(flag.data()),
            static_cast<Int*>(meter.data()), nb::cast<double>(deadline.attr("_work_end")), pause_if_due};
}

template <class Work>
auto without_gil(Work work) {
    nb::gil_scoped_release released;
    return work();
}

inline void require(bool holds, const char* message) {
    if (!holds) throw nb::value_error(message);
}
