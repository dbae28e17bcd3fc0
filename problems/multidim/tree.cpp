// Branch-and-bound on a dense dual simplex. It first fixes the number of items, which makes the LP much tighter.
// The tableau only proposes duals: each bound is computed from them and the data, so rounding cannot cut off a choice.
#include <cmath>

#include "knapsack.hpp"

namespace {
constexpr double tolerance = 1e-7, max_cells = 6e7;
}

Tree::Tree(Knapsack knapsack) : knapsack_(std::move(knapsack)), rows_(knapsack_.resources() + 1), scales_(rows_, 1), stack_(1) {
    const int items = knapsack_.items(), width = rows_ + items;
    for (int item = 0; item < items; ++item) {
        most_items_ += knapsack_.counts[item];
        for (int row = 0; row + 1 < rows_; ++row) scales_[row] = std::max(scales_[row], double(knapsack_.weights_of(item)[row]));
    }
    Node& root = stack_[0];
    root.lower = root.upper = root.values = root.costs = Floats(width);
    root.tableau.resize(std::size_t(rows_) * width);
    root.item.resize(width, -1);
    root.fixed.resize(items);
    root.load = {knapsack_.capacities};
    root.bound = INFINITY;
    for (int row = 0; row < rows_; ++row) {
        root.basic.push_back(row);
        root.upper[row] = root.values[row] = double(row + 1 < rows_ ? knapsack_.capacities[row] : most_items_) / scales_[row];
        root.tableau[std::size_t(row) * width + row] = 1;
    }
    for (int item = 0; item < items; ++item) {
        root.item[rows_ + item] = item;
        for (int row = 0; row < rows_; ++row) {
            matrix_.push_back(row + 1 < rows_ ? double(knapsack_.weights_of(item)[row]) / scales_[row] : 1);
            root.tableau[std::size_t(row) * width + rows_ + item] = matrix_.back();
        }
        root.costs[rows_ + item] = double(knapsack_.profits[item]);
        move(root, rows_ + item, root.upper[rows_ + item] = double(knapsack_.counts[item]));
    }
}

double Tree::bound() const {
    double most = -INFINITY;
    for (std::size_t at = 0; at < depth_; ++at) most = std::max(most, stack_[at].bound);
    return most;
}

std::optional<Ints> Tree::advance(Int floor, const Deadline& deadline) {
    const double target = double(floor) + 1;
    while (depth_ && !lost_ && (work_ < 1e5 || !deadline.expired(std::exchange(work_, 0)))) {
        Node& node = stack_[depth_ - 1];
        if (node.bound >= target) {
            ++nodes;
            const bool solved = optimise(node, target);
            const double bound = safe_bound(node);
            node.bound = std::min(node.bound, bound);
            if (node.bound >= target) {
                if (auto found = rounded(node, floor)) return found;
                if (solved) tighten(node, bound - target);
                drop_fixed(node);
                if (node.width() > rows_ && branch()) continue;
            }
        }
        --depth_;
    }
    return std::nullopt;
}

// False if it stopped early: below the target, or at a row that cannot be met, whose ray then makes the duals large.
bool Tree::optimise(Node& node, double target) {
    const int width = node.width();
    for (int step = 0; step < 50 + 10 * rows_; ++step) {
        work_ += 300 + 2.0 * rows_ * width;
        int row = -1;
        double worst = 0, excess = 0;
        for (int at = 0; at < rows_; ++at) {
            const int column = node.basic[at];
            const double off = node.values[column] - std::clamp(node.values[column], node.lower[column], node.upper[column]);
            if (std::abs(off) <= tolerance) continue;
            double norm = 0;  // Steepest edge: the slacks' columns hold the inverse of the basis.
            for (int slack = 0; slack < rows_; ++slack) norm += node.tableau[std::size_t(at) * width + slack] * node.tableau[std::size_t(at) * width + slack];
            if (off * off > worst * norm) worst = off * off / norm, row = at, excess = off;
        }
        if (row < 0) return true;
        const double* line = &node.tableau[std::size_t(row) * width];
        const int leaving = node.basic[row];
        const double sign = excess > 0 ? 1 : -1;
        double objective = double(node.load.profit);
        ratios_.clear();
        for (int column = 0; column < width; ++column) {
            if (column >= rows_) objective += node.values[column] * double(knapsack_.profits[node.item[column]]);
            const double rate = sign * line[column];
            const bool helps = rate > 0 ? node.values[column] < node.upper[column] : node.values[column] > node.lower[column];
            if (helps && std::abs(rate) > 1e-9 && column != leaving) ratios_.push_back({-std::abs(node.costs[column] / rate), column});
        }
        if (objective < target - 1e-3 && step) return false;
        // The long step: columns that cannot close the gap alone go to their other bound.
        std::make_heap(ratios_.begin(), ratios_.end());
        int entering = -1;
        double left = std::abs(excess), furthest = 0;
        for (; !ratios_.empty() && entering < 0; ratios_.pop_back()) {
            std::pop_heap(ratios_.begin(), ratios_.end());
            const int column = ratios_.back().second;
            const double reach = std::abs(line[column]) * (node.upper[column] - node.lower[column]);
            furthest = -ratios_.back().first;
            if (reach >= left - tolerance) entering = column;
            else left -= reach, move(node, column, sign * line[column] > 0 ? node.upper[column] : node.lower[column]);
        }
        if (entering < 0) {
            const double length = furthest + 2 * (1 + std::abs(objective - target)) / left;
            for (int column = 0; column < width; ++column) node.costs[column] += sign * length * line[column];
            return false;
        }
        const double side = excess > 0 ? node.upper[leaving] : node.lower[leaving];
        move(node, entering, node.values[entering] + (node.values[leaving] - side) / line[entering]);
        node.values[leaving] = side;
        pivot(node, row, entering);
    }
    return false;
}

void Tree::pivot(Node& node, int row, int column) const {
    const int width = node.width();
    double* line = &node.tableau[std::size_t(row) * width];
    const double inverse = 1 / line[column];
    for (int at = 0; at < width; ++at) line[at] *= inverse;
    for (int other = 0; other <= rows_; ++other) {
        double* changed = other < rows_ ? &node.tableau[std::size_t(other) * width] : node.costs.data();
        const double factor = changed[column];
        if (other == row || factor == 0) continue;
        for (int at = 0; at < width; ++at) changed[at] -= factor * line[at];
        changed[column] = 0;
    }
    node.basic[row] = column;
}

// Of a column outside the basis.
void Tree::move(Node& node, int column, double value) {
    const double change = value - node.values[column];
    for (std::size_t row = 0; row < node.basic.size(); ++row) node.values[node.basic[row]] -= change * node.tableau[row * node.width() + column];
    node.values[column] = value;
}

double Tree::safe_bound(const Node& node) {
    work_ += 300 + 4.0 * rows_ * node.width() + 0.2 * double(node.fixed.size());
    prices_.resize(rows_);
    gains_.resize(node.width());
    double bound = double(node.load.profit), size = bound;
    for (int row = 0; row < rows_; ++row) {
        prices_[row] = -node.costs[row];
        const double term = prices_[row] * double(row + 1 < rows_ ? node.load.room[row] : most_items_ - node.count) / scales_[row];
        bound += term, size += std::abs(term);
    }
    double dearest = 0;
    for (double price : prices_) dearest += std::abs(price);
    for (int column = 0; column < node.width(); ++column) {
        double gain = column < rows_ ? -prices_[column] : double(knapsack_.profits[node.item[column]]);
        size += (std::abs(gain) + dearest) * node.upper[column];
        for (int row = 0; column >= rows_ && row < rows_; ++row) gain -= prices_[row] * matrix_[std::size_t(node.item[column]) * rows_ + row];
        bound += (gains_[column] = gain) * (gain > 0 ? node.upper : node.lower)[column];
    }
    bound += 1e-6 + 2e-16 * double(rows_ + node.width()) * size;
    return std::isfinite(bound) ? bound : INFINITY;
}

// No item can move further from its better bound than the `slack` pays for.
void Tree::tighten(Node& node, double slack) const {
    for (int column = rows_; column < node.width(); ++column) {
        const double gain = gains_[column];
        if (std::abs(gain) * (node.upper[column] - node.lower[column]) <= slack) continue;
        const double steps = std::floor(slack / std::abs(gain));
        if (gain > 0 && node.values[column] == node.upper[column]) node.lower[column] = node.upper[column] - steps;
        if (gain < 0 && node.values[column] == node.lower[column]) node.upper[column] = node.lower[column] + steps;
    }
}

void Tree::drop_fixed(Node& node) const {
    thread_local std::vector<int> kept;
    const int width = node.width();
    kept.clear();
    for (int column = 0; column < width; ++column) {
        const bool fixed = column >= rows_ && node.lower[column] == node.upper[column];
        if (!fixed || std::count(node.basic.begin(), node.basic.end(), column)) {
            kept.push_back(column);
        } else if (const Int copies = node.fixed[node.item[column]] = std::int32_t(node.lower[column])) {
            node.load.add(knapsack_, node.item[column], copies);
            node.count += copies;
        }
    }
    if (int(kept.size()) == width) return;
    const auto keep = [&](auto& entries, std::size_t lines) {
        std::size_t at = 0;
        for (std::size_t line = 0; line < lines; ++line) {
            for (int column : kept) entries[at++] = entries[line * width + column];
        }
        entries.resize(at);
    };
    for (Floats* entries : {&node.lower, &node.upper, &node.values, &node.costs}) keep(*entries, 1);
    keep(node.tableau, rows_);
    keep(node.item, 1);
    for (int& column : node.basic) column = int(std::lower_bound(kept.begin(), kept.end(), column) - kept.begin());
}

// The LP's point rounded down, if that fits and beats the floor.
std::optional<Ints> Tree::rounded(const Node& node, Int floor) {
    const auto copies = [&](int column) { return Int(std::clamp(node.values[column] + 1e-6, node.lower[column], node.upper[column])); };
    Int profit = node.load.profit;
    for (int column = rows_; column < node.width(); ++column) profit += copies(column) * knapsack_.profits[node.item[column]];
    if (profit <= floor) return std::nullopt;
    Load load = node.load;
    Ints taken(node.fixed.begin(), node.fixed.end());
    for (int column = rows_; column < node.width(); ++column) load.add(knapsack_, node.item[column], taken[node.item[column]] = copies(column));
    if (!load.fits()) return std::nullopt;
    duals.clear();
    for (int row = 0; row + 1 < rows_; ++row) duals.push_back(std::max(0.0, prices_[row]) / scales_[row]);
    return taken;
}

// The item that the LP is surest of goes first: going against the LP then costs most.
// Splits the last node, and puts the half that is nearer to its LP's point on top. False if all items are fixed.
bool Tree::branch() {
    if (stack_.size() == depth_) stack_.emplace_back();
    Node &node = stack_[depth_ - 1], &near = stack_[depth_];
    if ((lost_ = double(depth_) * double(node.tableau.size() + node.fixed.size()) > max_cells)) return true;
    int column = -1;
    double best = -1;
    for (int at = rows_; at < node.width(); ++at) {
        const double apart = std::abs(node.values[at] - std::round(node.values[at]));
        const double promise = std::abs(node.costs[at]) + 1e-6 * apart;
        if (node.lower[at] < node.upper[at] && promise > best) best = promise, column = at;
    }
    if (column < 0) return false;
    if (node.lower[rows_ - 1] < node.upper[rows_ - 1]) column = rows_ - 1;
    const double value = node.values[column], side = std::clamp(std::floor(value + 1e-6), node.lower[column], node.upper[column] - 1);
    near = node;
    ++depth_;
    const bool up = value > side + 0.5, basic = std::count(node.basic.begin(), node.basic.end(), column);
    (up ? near : node).lower[column] = side + 1;
    (up ? node : near).upper[column] = side;
    for (Node* half : {&node, &near}) {
        if (!basic) move(*half, column, std::clamp(value, half->lower[column], half->upper[column]));
    }
    return true;
}
