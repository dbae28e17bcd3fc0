#include "stabiliser.hpp"

#include <algorithm>
#include <numeric>

namespace {

constexpr int ELEMENTS = 20;  // A product of k symmetric groups needs k generators, for their parities.
constexpr int MIXING_STEPS = 8 * ELEMENTS;

Points identity(Point degree) {
    Points points(degree);
    std::iota(points.begin(), points.end(), 0);
    return points;
}

void compose(const Points& element, Points& points) {
    for (Point& point : points) point = element[point];
}

// The sets of a union-find structure are named by their least points.
Point root_of(Points& parent, Point point) {
    while (parent[point] != point) point = parent[point] = parent[parent[point]];
    return point;
}

void unite(Points& parent, Point one, Point other) {
    one = root_of(parent, one), other = root_of(parent, other);
    parent[std::max(one, other)] = std::min(one, other);
}

void flatten(Points& parent) {
    for (Point& each : parent) each = parent[each];
}

}  // namespace

Stabiliser::Stabiliser(Int degree, const Ints& start, const Ints& moved, const Ints& images, std::uint64_t seed) : seed_(seed) {
    // Each element is the product of a random half of the generators.
    Random random{scatter(seed)};
    Elements elements(ELEMENTS, identity(Point(degree)));
    Points changed;
    for (Points& element : elements) {
        for (std::size_t generator = 0; generator + 1 < start.size(); ++generator) {
            if (random.below(2)) continue;
            changed.clear();
            for (Int at = start[generator]; at < start[generator + 1]; ++at) changed.push_back(element[images[at]]);
            for (Int at = start[generator]; at < start[generator + 1]; ++at) element[moved[at]] = changed[at - start[generator]];
        }
    }
    // Product replacement keeps the group, and brings the elements close to uniform ones.
    for (int step = 0; step < MIXING_STEPS; ++step) {
        const int one = step % ELEMENTS, other = (one + 1 + random.below(ELEMENTS - 1)) % ELEMENTS;
        compose(elements[other], elements[one]);
    }
    keep(std::move(elements), Point(degree));
}

void Stabiliser::keep(Elements elements, Point degree) {
    orbits_ = identity(degree);
    elements.erase(std::remove(elements.begin(), elements.end(), orbits_), elements.end());
    std::sort(elements.begin(), elements.end());
    elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
    for (const Points& element : elements) {
        for (Point point = 0; point < degree; ++point) {
            if (orbits_[point] != orbits_[element[point]]) unite(orbits_, point, element[point]);
        }
    }
    flatten(orbits_);
    elements_ = std::make_shared<const Elements>(std::move(elements));
}

Stabiliser Stabiliser::fixing(Point base) const {
    Stabiliser next;
    next.above_ = elements_, next.base_ = base, next.seed_ = scatter(seed_ + base);
    const Elements& elements = *elements_;

    // The Schreier tree grows by one layer in each pass. With random elements it has few layers.
    Points open;
    for (Point point = 0; point < degree(); ++point) {
        if (point != base && orbits_[point] == orbits_[base]) open.push_back(point);
    }
    next.step_.assign(degree(), -1);
    while (!open.empty()) {
        std::vector<std::pair<Point, std::int8_t>> layer;
        Points rest;
        for (Point point : open) {
            const auto leads_on = [&](const Points& element) { return next.reaches_base(element[point]); };
            const auto step = std::find_if(elements.begin(), elements.end(), leads_on);
            if (step == elements.end()) rest.push_back(point);
            else layer.emplace_back(point, std::int8_t(step - elements.begin()));
        }
        for (auto [point, step] : layer) next.step_[point] = step;
        open = std::move(rest);
    }

    // A random element, followed by the way back to the base, is a random element of the stabiliser.
    Random random{next.seed_};
    Elements fixing;
    Points walk = identity(degree());
    for (int count = 0; count < ELEMENTS && !elements.empty(); ++count) {
        compose(elements[count % elements.size()], walk);
        for (int more = random.below(3); more > 0; --more) compose(elements[random.below(elements.size())], walk);
        next.send_to_base(walk[base], fixing.emplace_back(walk));
    }
    next.keep(std::move(fixing), degree());
    return next;
}

void Stabiliser::send_to_base(Point point, Points& points) const {
    while (point != base_) {
        const Points& element = (*above_)[step_[point]];
        point = element[point];
        compose(element, points);
    }
}

Points Stabiliser::random_element(std::uint64_t seed) const {
    Random random{scatter(seed)};
    Points walk = identity(degree());
    for (const Points& element : *elements_) {
        if (random.below(2)) compose(element, walk);
    }
    return walk;
}

namespace {

// Walks through the group elements that send true points to the first bases, one for each coset of their stabiliser.
class Images {
public:
    Images(const std::vector<const Stabiliser*>& chain, const std::vector<Flags>& excluded, const Flags& is_true, Int most_steps)
        : chain_(chain), excluded_(excluded), steps_left_(most_steps), images_(chain.size()) {
        found_.excluded = excluded.back();
        found_.orbits = chain.back()->orbits();
        // The points that are not excluded yet are followed. The true ones come first.
        for (bool wanted : {true, false}) {
            for (Point point = 0; point < chain[0]->degree(); ++point) {
                if (bool(is_true[point]) == wanted && !found_.excluded[point]) followed_.push_back(point);
            }
            if (wanted) true_count_ = followed_.size();
        }
        images_[0] = followed_;
    }

    Implied run(const Deadline& deadline) {
        const Int steps = steps_left_;
        visit(0);
        deadline.spend(3.0 * double(steps - steps_left_));
        flatten(found_.orbits);
        return std::move(found_);
    }

private:
    void visit(std::size_t level) {
        const Points& images = images_[level];
        steps_left_ -= Int(images.size());
        for (std::size_t at = 0; at < images.size(); ++at) {
            if (!excluded_[level][images[at]]) continue;
            found_.is_refuted |= at < true_count_;
            found_.excluded[followed_[at]] = true;
        }
        if (level + 1 == chain_.size()) {
            for (std::size_t at = 0; at < images.size(); ++at) unite(found_.orbits, followed_[at], images[at]);
            return;
        }
        const Stabiliser& next = *chain_[level + 1];
        for (std::size_t at = 0; at < true_count_ && !found_.is_refuted && steps_left_ > 0; ++at) {
            if (!next.reaches_base(images[at])) continue;
            next.send_to_base(images[at], images_[level + 1] = images);
            visit(level + 1);
        }
    }

    const std::vector<const Stabiliser*>& chain_;
    const std::vector<Flags>& excluded_;
    Int steps_left_;
    Points followed_;
    std::size_t true_count_ = 0;
    std::vector<Points> images_;  // Of the followed points, at each level.
    Implied found_;
};

}  // namespace

Implied implied_by_images(const std::vector<const Stabiliser*>& chain, const std::vector<Flags>& excluded, const Flags& is_true,
                          Int most_steps, const Deadline& deadline) {
    return Images(chain, excluded, is_true, most_steps).run(deadline);
}
