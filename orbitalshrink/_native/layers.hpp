// The solutions of some rows as the paths of a layered graph. layered.pyi documents the calls.
#pragma once

#include <optional>

#include "common.hpp"

// `sum of uses <= limit`. It has a use for each label of the layers from `first` to `last`.
struct Rule {
    int first, last;
    Ints uses;
    Int limit;
};

// A layer for each column, in which each node has a child or -1 for each value. The last layer's children are node 0.
// No two nodes of a layer have the same paths to the end, and each has some. A label is a layer with one of its values.
class Layers {
public:
    using Index = std::int32_t;

    // All values are free.
    explicit Layers(const Ints& values);

    // The paths that obey the rules. Nothing if that takes more than `most_nodes` on the way.
    std::optional<Layers> restricted(const std::vector<Rule>& rules, Int most_nodes, const Deadline& deadline) const;

    int count() const { return int(children_.size()); }
    int values(int layer) const { return int(first_label_[layer + 1] - first_label_[layer]); }
    Int first_label(int layer) const { return first_label_[layer]; }
    Index width(int layer) const { return layer == count() ? 1 : Index(children_[layer].size() / values(layer)); }
    Index child(int layer, Index node, int value) const { return children_[layer][std::size_t(node) * values(layer) + value]; }

private:
    void merge_equal_nodes();

    Ints first_label_;
    std::vector<std::vector<Index>> children_;
};

// For each node of the layers from a rule's first to the one after its last: the least and the most that it can still use.
struct Prospects {
    std::vector<Ints> least, most;

    Prospects(const Layers& layers, const Rule& rule);
};

struct LimitedPath {
    std::optional<Ints> labels;
    double least;  // No path within the limits costs less.
};

// Rules that would make the layers too large are kept in labels, and the cheapest label goes on first.
class LimitedPaths {
public:
    LimitedPaths(Layers layers, std::vector<Rule> rules);

    LimitedPath cheapest(const Floats& costs, double below, Int most_labels, const Deadline& deadline) const;
    Int labels() const { return layers_.first_label(layers_.count()); }

private:
    Layers layers_;
    std::vector<Rule> rules_;
    std::vector<Prospects> prospects_;
};
