// A graph whose arcs are sorted by tail and lead to higher nodes, and the kernels that work on it.
#pragma once

#include "binding.hpp"

struct Graph {
    const Int *tails, *heads;
    Int arcs, nodes;

    Graph(const IntsIn& from, const IntsIn& to) : tails(from.data()), heads(to.data()), arcs(Int(from.size())) {
        require(from.size() == to.size(), "the arrays differ in length");
        nodes = arcs ? heads[arcs - 1] + 1 : 2;  // The last node before the sink leads nowhere else.
    }
};

nb::object product(IntsIn tails, IntsIn heads, IntsIn usage, IntsIn lower, IntsIn upper, IntsIn least_to_go,
                   IntsIn most_to_go, Int limit);

nb::tuple anneal(IntsIn tails, IntsIn heads, IntsIn kinds, FloatsIn costs, IntsIn start, IntsIn rows, FloatsIn entries,
                 FloatsIn limits, FloatsIn prices, double soft, double stiff, Int sweeps, Int seed, nb::handle deadline);
