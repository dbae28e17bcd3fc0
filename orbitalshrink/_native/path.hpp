// Longest paths in a graph without cycles.
#pragma once

#include <optional>

#include "common.hpp"

// For each node, the last arc of a most valuable path from `source`, or -1. Nothing if the graph has a cycle.
std::optional<Ints> longest_paths(const Ints& tails, const Ints& heads, const Floats& values, Int nodes, Int source);
