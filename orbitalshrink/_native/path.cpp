#include "path.hpp"

#include <cmath>

std::optional<Ints> longest_paths(const Ints& tails, const Ints& heads, const Floats& values, Int nodes, Int source) {
    Ints first_out(nodes, -1), next_out(tails.size()), waiting(nodes), ready, last_arc(nodes, -1);
    for (Int arc = 0; arc < Int(tails.size()); ++arc) {
        next_out[arc] = first_out[tails[arc]];
        first_out[tails[arc]] = arc;
        ++waiting[heads[arc]];
    }
    for (Int node = 0; node < nodes; ++node) {
        if (waiting[node] == 0) ready.push_back(node);
    }
    Floats worth(nodes, -INFINITY);
    worth[source] = 0;
    for (std::size_t at = 0; at < ready.size(); ++at) {
        for (Int arc = first_out[ready[at]]; arc >= 0; arc = next_out[arc]) {
            const Int head = heads[arc];
            if (worth[ready[at]] + values[arc] > worth[head]) {
                worth[head] = worth[ready[at]] + values[arc];
                last_arc[head] = arc;
            }
            if (--waiting[head] == 0) ready.push_back(head);
        }
    }
    return Int(ready.size()) == nodes ? std::optional(last_arc) : std::nullopt;
}
