// Colour refinement of a graph with labelled edges, in O(m log^2 n).
#pragma once

#include "common.hpp"

// Adjacency lists; every edge is listed from both ends.
struct Graph {
    Ints start, neighbour, label;
};

// An ordered partition, kept equitable. A cell is named by its position in the order. The names do not
// depend on how the vertices are numbered, so isomorphic inputs get corresponding names.
class Refiner {
public:
    Refiner(const Graph& graph, const Ints& colours);

    const Ints& cells() const { return cell_; }

    // Takes the cells from small to large and breaks up, into single vertices, each that is still whole.
    // Returns the names of those cells.
    Ints break_up_whole_cells();

private:
    void refine();
    void split(Int cell, const Int* first, const Int* last);
    void enqueue(Int cell);

    const Graph& graph_;
    Ints order_, position_, cell_, size_, queue_;
    std::vector<char> queued_;
    std::vector<std::uint64_t> key_;
};
