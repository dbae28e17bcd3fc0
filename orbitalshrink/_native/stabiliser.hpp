// A chain of point-wise stabilisers. groups.pyi documents it.
#pragma once

#include <memory>

#include "common.hpp"

using Point = std::int32_t;
using Points = std::vector<Point>;
using Flags = std::vector<std::uint8_t>;

// A permutation group, held as a few random elements. They may generate only a subgroup, which is weaker but not wrong.
class Stabiliser {
public:
    // Generator k sends `moved[at]` to `images[at]`, for `at` from `start[k]` to `start[k + 1]`.
    Stabiliser(Int degree, const Ints& start, const Ints& moved, const Ints& images, std::uint64_t seed);

    Stabiliser fixing(Point base) const;
    Points random_element(std::uint64_t seed) const;

    Point degree() const { return Point(orbits_.size()); }
    const Points& orbits() const { return orbits_; }
    bool is_trivial() const { return elements_->empty(); }

    // For one that `fixing` has made: whether the group before it can send this point to the base.
    bool reaches_base(Point point) const { return point == base_ || step_[point] >= 0; }
    // Applies such an element to the points.
    void send_to_base(Point point, Points& points) const;
    bool has_base() const { return base_ >= 0; }

private:
    using Elements = std::vector<Points>;

    Stabiliser() = default;
    void keep(Elements elements, Point degree);

    std::shared_ptr<const Elements> elements_, above_;
    Points orbits_;                  // The least point of each.
    std::vector<std::int8_t> step_;  // The element of `above_` that takes a point one step closer to the base.
    Point base_ = -1;
    std::uint64_t seed_ = 0;
};

struct Implied {
    bool is_refuted = false;
    Flags excluded;
    Points orbits;
};

Implied implied_by_images(const std::vector<const Stabiliser*>& chain, const std::vector<Flags>& excluded, const Flags& is_true,
                          Int most_steps, const Deadline& deadline);
