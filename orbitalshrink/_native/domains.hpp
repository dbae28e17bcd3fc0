// A bounded integer program, and bound propagation on it.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "common.hpp"

struct Entry {
    Int index, coefficient;
};

// Rows are `entries @ x <= side`.
struct Program {
    Program(const Ints& start, const Ints& columns, const Ints& coefficients, Ints row_sides, Ints low, Ints high)
        : rows(row_sides.size()), rising(low.size()), falling(low.size()), sides(std::move(row_sides)),
          lower(std::move(low)), upper(std::move(high)) {
        const auto reach = [&](const Entry& e) { return std::abs(e.coefficient) * (upper[e.index] - lower[e.index]); };
        for (Int row = 0; row < Int(rows.size()); ++row) {
            for (Int at = start[row]; at < start[row + 1]; ++at) {
                rows[row].push_back({columns[at], coefficients[at]});
                (coefficients[at] > 0 ? rising : falling)[columns[at]].push_back({row, std::abs(coefficients[at])});
            }
            std::stable_sort(rows[row].begin(), rows[row].end(), [&](auto& a, auto& b) { return reach(a) > reach(b); });
        }
    }

    Int width() const { return Int(lower.size()); }

    std::vector<std::vector<Entry>> rows;  // The entry that can move the row the most comes first.
    // The rows that lose slack when a column's lower bound rises, and when its upper bound falls.
    std::vector<std::vector<Entry>> rising, falling;
    Ints sides, lower, upper;
};

// Bounds on the columns, kept consistent with every row, and a trail to take changes back.
class Domains {
public:
    struct Change {
        Int column, raised, lowered;
    };

    Domains(const Program& program, Ints low, Ints high)
        : lower(std::move(low)), upper(std::move(high)), slack(program.sides), program_(program) {
        for (Int row = 0; row < Int(slack.size()); ++row) {
            for (auto [column, a] : program.rows[row]) slack[row] -= a * (a > 0 ? lower : upper)[column];
            queue_.push_back(row);
        }
    }

    bool narrow(Int column, Int low, Int high) {
        change(column, low - lower[column], upper[column] - high);
        return propagate();
    }

    // For a column whose bounds have not been narrowed yet.
    void fix(Int column, Int value) { change(column, value - lower[column], upper[column] - value); }

    // Takes `amount` off a row's side for good.
    void consume(Int row, Int amount) {
        slack[row] -= amount;
        queue_.push_back(row);
    }

    bool propagate() {
        bool feasible = true;
        while (feasible && !queue_.empty()) {
            const Int row = queue_.back(), room = slack[row];
            queue_.pop_back();
            feasible = room >= 0;
            looks += 2;
            for (auto [column, a] : program_.rows[row]) {
                const Int size = std::abs(a), range = upper[column] - lower[column];
                if (!feasible || size * (program_.upper[column] - program_.lower[column]) <= room) break;
                ++looks;
                if (size * range <= room) continue;
                const Int excess = range - (size > room ? 0 : room / size);
                change(column, a < 0 ? excess : 0, a > 0 ? excess : 0);
            }
            // Rows can push each other's wide columns on one unit at a time.
            if (feasible && trail.size() > MAX_TRAIL) throw OutOfWork{};
        }
        queue_.clear();
        return feasible;
    }

    void undo(std::size_t mark) {
        for (; trail.size() > mark; trail.pop_back()) {
            const auto [column, raised, lowered] = trail.back();
            lower[column] -= raised;
            upper[column] += lowered;
            if (raised) for (auto [row, size] : program_.rising[column]) slack[row] += size * raised;
            if (lowered) for (auto [row, size] : program_.falling[column]) slack[row] += size * lowered;
        }
    }

    Ints lower, upper, slack;
    Int looks = 0;  // At rows and their entries: a measure of work.
    std::vector<Change> trail;

private:
    static constexpr std::size_t MAX_TRAIL = 1 << 20;

    void change(Int column, Int raised, Int lowered) {
        lower[column] += raised;
        upper[column] -= lowered;
        trail.push_back({column, raised, lowered});
        if (raised) for (auto [row, size] : program_.rising[column]) consume(row, size * raised);
        if (lowered) for (auto [row, size] : program_.falling[column]) consume(row, size * lowered);
    }

    const Program& program_;
    Ints queue_;
};
