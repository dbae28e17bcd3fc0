// Cheapest paths in a graph without cycles. kernels.pyi documents the calls.
#pragma once

#include <optional>

#include "common.hpp"

// The nodes in an order in which every arc leads forward. Nothing if the graph has a cycle.
std::optional<Ints> topological_order(const Ints& tails, const Ints& heads, Int nodes);

struct Paths {
    double least;  // The cost of the cheapest path.
    Ints labels;   // Those of all paths' arcs, one path after the other.
    Ints ends;     // Where each path ends among them.
};

// Node 0 is the source, and the last node the sink. An arc has the cost and the mark of its label.
class AcyclicGraph {
public:
    using Index = std::int32_t;  // The sweeps are bound by memory, so arcs are kept small.

    struct Arc {
        Index tail, head, label;
    };

    // The arcs must be sorted by tail, and lead to higher nodes.
    AcyclicGraph(std::vector<Arc> arcs, Int nodes);

    Int labels() const { return labels_; }

    Floats from_source(const double* costs) const;
    Floats to_sink(const double* costs) const;
    Paths cheapest(const double* costs, const Ints& marks, double below, Int limit) const;

private:
    // For each node, the cost of the cheapest way between it and one end, and its own arc on that way, or -1.
    struct Tree {
        Floats cost;
        std::vector<Index> arc;
    };

    template <bool forward>
    Tree cheapest_tree(const double* costs) const;

    void append_way_from_source(const Tree& before, Index node, Ints& labels) const;
    void append_way_to_sink(const Tree& after, Index node, Ints& labels) const;

    std::vector<Arc> arcs_;
    Int nodes_, labels_ = 0;
};
