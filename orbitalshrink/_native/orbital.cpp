// Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011). Blocks whose columns have the same bounds are
// still interchangeable. So either one of them has a property, and then the first may as well, or none has.
#include "orbital.hpp"

#include <utility>

Orbital::Orbital(const Program& program, Ints demands, Ints limits, Ints start, Ints columns, Ints kinds)
    : program_(program), domains_(program_, program.lower, program.upper), demands_(std::move(demands)),
      limits_(std::move(limits)), start_(std::move(start)), columns_(std::move(columns)), kinds_(std::move(kinds)),
      block_of_(program.width(), -1), place_of_(program.width()), most_(program.sides[0]) {
    for (Int block = 0; block < Int(kinds_.size()); ++block) {
        for (Int at = start_[block]; at < start_[block + 1]; ++at) {
            block_of_[columns_[at]] = block;
            place_of_[columns_[at]] = at - start_[block];
        }
    }
    // At first an equation weighs as much as its columns can take of the rows that they are in.
    Floats reach;
    for (const auto& row : program_.rows) {
        reach.push_back(1);
        for (auto [column, a] : row) reach.back() += double(std::abs(a)) * double(program_.upper[column] - program_.lower[column]);
    }
    double heaviest = 1e-9;
    for (Int demand : demands_) {
        weights_.push_back(0);
        for (auto [row, size] : program_.rising[program_.rows[demand][0].index]) weights_.back() += double(size) / reach[row];
        heaviest = std::max(heaviest, weights_.back());
    }
    for (double& weight : weights_) weight /= heaviest;
}

std::optional<Ints> Orbital::advance(Int most, const Deadline& deadline) {
    try {
        const auto work = [&] { return 15.0 * (std::exchange(domains_.looks, 0) + 256 * Int(demands_.size())); };
        for (Int steps = 1; !finished_ && !lost_ && (steps % 256 || !deadline.expired(work())); ++steps) {
            // Undoing forgets what a lower limit on the objective implied, so look at that row every time.
            domains_.consume(0, std::max(Int(0), most_ - most));
            most_ = std::min(most_, most);
            if (!(consistent_ && domains_.propagate())) {
                if ((finished_ = path_.empty())) break;
                const Decision last = path_.back();
                path_.pop_back();
                if (last.equation >= 0) weights_[last.equation] += 1;
                consistent_ = reverse(last);
            } else if (const auto next = choose()) {
                path_.push_back(*next);
                consistent_ = take(next->column, next->value, next->up);
            } else {
                consistent_ = false;
                return domains_.lower;
            }
        }
    } catch (OutOfWork) {
        lost_ = true;
    }
    return std::nullopt;
}

// The open equation with the fewest ways left for its weight, which grows with each failure; or else any open column.
std::optional<Orbital::Decision> Orbital::choose() const {
    const Ints &lower = domains_.lower, &upper = domains_.upper, &slack = domains_.slack;
    const std::size_t mark = domains_.trail.size();
    Int best = -1;
    const auto ways = [&](Int at) { return double(slack[demands_[at]] + 1) / double(slack[limits_[at]]); };
    for (Int at = 0; at < Int(demands_.size()); ++at) {
        if (slack[limits_[at]] == 0) continue;
        if (best < 0 || ways(at) < ways(best) || (ways(at) == ways(best) && weights_[at] > weights_[best])) best = at;
    }
    if (best >= 0) {
        for (auto [column, a] : program_.rows[demands_[best]]) {
            if (lower[column] < upper[column]) return Decision{mark, column, lower[column], best, true};
        }
    }
    for (Int column = 0; column < program_.width(); ++column) {
        const Int middle = lower[column] + (upper[column] - lower[column]) / 2;
        const bool gains = !program_.falling[column].empty() && program_.falling[column][0].index == 0;
        if (lower[column] < upper[column]) return Decision{mark, column, middle, -1, gains};
    }
    return std::nullopt;
}

bool Orbital::take(Int column, Int value, bool up) {
    const Int low = up ? std::max(value + 1, domains_.lower[column]) : domains_.lower[column];
    const Int high = up ? domains_.upper[column] : std::min(value, domains_.upper[column]);
    return low <= high && domains_.narrow(column, low, high);
}

bool Orbital::reverse(const Decision& decision) {
    domains_.undo(decision.mark);
    const Int block = block_of_[decision.column];
    Ints orbit{decision.column};
    for (Int other = 0; block >= 0 && other < Int(kinds_.size()); ++other) {
        if (other != block && alike(block, other)) orbit.push_back(columns_[start_[other] + place_of_[decision.column]]);
    }
    return std::all_of(orbit.begin(), orbit.end(), [&](Int column) { return take(column, decision.value, !decision.up); });
}

bool Orbital::alike(Int block, Int other) const {
    const auto same = [&](Int a, Int b) {
        return domains_.lower[a] == domains_.lower[b] && domains_.upper[a] == domains_.upper[b];
    };
    const auto first = columns_.begin();
    return kinds_[block] == kinds_[other] &&
           std::equal(first + start_[block], first + start_[block + 1], first + start_[other], first + start_[other + 1], same);
}
