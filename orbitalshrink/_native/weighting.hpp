// Local search with row weights on a program of binaries. groups.pyi documents it.
#pragma once

#include <optional>

#include "domains.hpp"

std::optional<Ints> search_by_weights(const Program& program, const Ints& start, std::uint64_t seed, const Deadline& deadline);
