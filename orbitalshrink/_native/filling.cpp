// Propagation keeps the search feasible. Two bounds keep it small: dynamic programming on each long row, which is
// exact for a knapsack, and a cover by cliques of conflicting columns, which suits independent sets.
#include "filling.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace {

constexpr int MAX_TABLES = 5;
constexpr Int TABLE_WIDTH = 2048;  // Larger capacities are scaled down to this, which only weakens the bound.
constexpr Int MAX_SWITCHES = 12;
constexpr Int MAX_STEPWISE = 16;  // A wider domain is halved.

int lowest_bit(std::uint64_t word) {
#ifdef _MSC_VER
    unsigned long bit;
    _BitScanForward64(&bit, word);
    return int(bit);
#else
    return __builtin_ctzll(word);
#endif
}

void add_piece(const double* __restrict before, double* __restrict after, Int width, Int size, double gain) {
    std::copy_n(before, std::min(size, width), after);
    for (Int room = size; room < width; ++room) {
        const double with = before[room - size] + gain;
        after[room] = with > before[room] ? with : before[room];
    }
}

}  // namespace

class Search {
public:
    Search(const Block& block, Domains& domains, const Floats& values, Int patience, Int steps, const Deadline& deadline)
        : block_(block), domains_(domains), values_(values), patience_(patience), steps_(steps), deadline_(deadline),
          left_(values.size()), candidates_(block.words_), common_(block.words_) {
        choose_order();
        for (Int column = 0; column < block.width(); ++column) {
            sums_.most += values[column] * (values[column] > 0 ? domains.upper : domains.lower)[column];
            tolerance_ = std::max(tolerance_, 1e-10 * std::abs(values[column]));
        }
        for (Int row : block.long_rows_) add_table(row);
    }

    Choice run(double threshold) {
        best_ = {std::nullopt, threshold, true};
        const double ceiling = std::min(by_tables(0), by_cliques(0));
        try {
            visit(0);
        } catch (OutOfWork) {
            return {best_.solution, std::max(best_.bound, ceiling) + tolerance_, false};
        }
        return {best_.solution, best_.bound + tolerance_, true};
    }

private:
    // best[level[position] * width + slack / scale] is the most that the columns from `position` on can gain in a row.
    struct Table {
        Int row, scale, width;
        Floats gain;  // By column: what a unit brings that costs slack. Zero if the column is best where it costs none.
        Ints level;
        const double* best;
    };

    // `most` has every column at its better end. `open` is the part of that which a table's row has to pay for.
    struct Sums {
        double most = 0;
        std::array<double, MAX_TABLES> open{};
    };

    Int range(Int column) const { return domains_.upper[column] - domains_.lower[column]; }

    // Valuable columns first. Before them come the few that buy room for the others, such as "this bin is used".
    void choose_order() {
        std::vector<char> buys(values_.size());
        for (Int row : block_.long_rows_) {
            for (auto [column, a] : block_.rows[row]) buys[column] |= a < 0 && range(column) == 1;
        }
        for (Int column = 0; column < block_.width(); ++column) {
            buys[column] |= values_[column] < 0 && !block_.falling[column].empty() && range(column) == 1;
            if (range(column) > 0) order_.push_back(column);
        }
        if (std::count(buys.begin(), buys.end(), 1) > MAX_SWITCHES) buys.assign(buys.size(), 0);
        std::stable_sort(order_.begin(), order_.end(),
                         [&](Int a, Int b) { return buys[a] != buys[b] ? buys[a] : values_[a] > values_[b]; });
    }

    void add_table(Int row) {
        const Int slack = domains_.slack[row], scale = slack / TABLE_WIDTH + 1, width = slack / scale + 1;
        Table table{row, scale, width, Floats(values_.size()), Ints(order_.size() + 1), nullptr};
        Ints weight(values_.size());
        Int wanted = 0, levels = 1;
        for (auto [column, a] : block_.rows[row]) {
            if (double(a) * values_[column] <= 0 || range(column) == 0) continue;
            weight[column] = std::abs(a);
            table.gain[column] = std::abs(values_[column]);
            wanted += weight[column] * range(column);
            ++levels;
        }
        if (wanted <= slack) return;
        // Fresh memory would cost more than filling it.
        thread_local std::array<Floats, MAX_TABLES> stores;
        Floats &store = stores[tables_.size()], spare;
        store.resize(std::max(store.size(), std::size_t(levels * width)));
        std::fill_n(store.begin(), width, 0.0);
        table.best = store.data();
        for (Int position = Int(order_.size()), level = 0; position-- > 0; table.level[position] = level) {
            const Int column = order_[position];
            if (weight[column] == 0) continue;
            sums_.open[tables_.size()] += table.gain[column] * range(column);
            double* best = &store[++level * width];
            // Pieces of 1, 2, 4, ... copies add up to every count.
            for (Int left = range(column), copies = 1; left > 0; left -= copies, copies *= 2) {
                const bool first = left == range(column);
                if (!first) spare.assign(best, best + width);
                const double* before = first ? best - width : spare.data();
                copies = std::min(copies, left);
                add_piece(before, best, width, copies * weight[column] / scale, copies * table.gain[column]);
            }
        }
        tables_.push_back(std::move(table));
    }

    double by_tables(Int position) const {
        double bound = sums_.most;
        for (std::size_t at = 0; at < tables_.size(); ++at) {
            const Table& table = tables_[at];
            const double gain = table.best[table.level[position] * table.width + domains_.slack[table.row] / table.scale];
            bound = std::min(bound, sums_.most - sums_.open[at] + gain);
        }
        return bound;
    }

    // A solution has one column of a clique at most. Each clique takes the rest of its first column's value off all
    // its columns.
    double by_cliques(Int position) {
        const Int words = block_.words_, end = Int(order_.size());
        double bound = sums_.most;
        if (words == 0) return bound;
        std::fill(candidates_.begin(), candidates_.end(), 0);
        for (Int at = position; at < end; ++at) {
            const Int column = order_[at];
            const bool open = values_[column] > 0 && range(column) == 1;
            left_[column] = open ? values_[column] : 0;
            bound -= left_[column];
            candidates_[column / 64] |= std::uint64_t(open) << column % 64;
        }
        for (Int at = end; at-- > position;) {
            const double share = left_[order_[at]];
            if (share <= 0) continue;
            bound += share;
            common_ = candidates_;
            for (Int column = order_[at], word = 0; word < words;) {
                if ((left_[column] -= share) <= 0) candidates_[column / 64] &= ~(std::uint64_t(1) << column % 64);
                for (Int other = word; other < words; ++other) common_[other] &= block_.conflicts_[column * words + other];
                while (word < words && common_[word] == 0) ++word;
                if (word < words) column = word * 64 + lowest_bit(common_[word]);
            }
        }
        return bound;
    }

    // The caller takes back what this leaves on the trail.
    void visit(Int position) {
        for (const Int end = Int(order_.size());;) {
            while (position < end && range(order_[position]) == 0) ++position;
            const double needed = best_.bound + tolerance_;
            if (by_tables(position) <= needed) return;
            if (position == end) return record();
            spend();
            if (by_cliques(position) <= needed) return;
            const Int column = order_[position], low = domains_.lower[column], high = domains_.upper[column];
            const Int part = high - low > MAX_STEPWISE ? (high - low) / 2 : 0;
            const bool up = values_[column] > 0;
            const std::size_t mark = domains_.trail.size();
            const Sums sums = sums_;
            if (up ? narrow(column, high - part, high) : narrow(column, low, low + part)) visit(position);
            domains_.undo(mark);
            sums_ = sums;
            if (!(up ? narrow(column, low, high - part - 1) : narrow(column, low + part + 1, high))) return;
        }
    }

    bool narrow(Int column, Int low, Int high) {
        const std::size_t mark = domains_.trail.size();
        if (!domains_.narrow(column, low, high)) return false;
        for (std::size_t at = mark; at < domains_.trail.size(); ++at) {
            const auto [changed, raised, lowered] = domains_.trail[at];
            sums_.most += values_[changed] * (values_[changed] > 0 ? -lowered : raised);
            for (std::size_t t = 0; t < tables_.size(); ++t) sums_.open[t] -= tables_[t].gain[changed] * (raised + lowered);
        }
        return true;
    }

    void record() {
        best_.solution = domains_.lower;
        best_.bound = sums_.most;
    }

    void spend() {
        deadline_.spend(500 + 10.0 * domains_.lower.size());
        if (++spent_ > (best_.solution ? patience_ : steps_) || (spent_ % 1024 == 0 && deadline_.expired(0))) {
            throw OutOfWork{};
        }
    }

    const Block& block_;
    Domains& domains_;
    const Floats& values_;
    const Int patience_, steps_;
    const Deadline& deadline_;
    Ints order_;
    std::vector<Table> tables_;
    Sums sums_;
    double tolerance_ = 0;
    Choice best_;
    Int spent_ = 0;
    Floats left_;
    std::vector<std::uint64_t> candidates_, common_;
};

Block::Block(Program program) : Program(std::move(program)) {
    for (Int row = 0; row < Int(rows.size()); ++row) {
        if (rows[row].size() > 3 && 4 * Int(rows[row].size()) >= width()) long_rows_.push_back(row);
    }
    std::stable_sort(long_rows_.begin(), long_rows_.end(), [&](Int a, Int b) { return rows[a].size() > rows[b].size(); });
    long_rows_.resize(std::min(long_rows_.size(), std::size_t(MAX_TABLES)));
    try {
        if (rows.size() > long_rows_.size()) find_conflicts();
    } catch (OutOfWork) {
        words_ = 0;
    }
}

// By probing: raise a binary column, and see which others that forces down.
void Block::find_conflicts() {
    Domains domains(*this, lower, upper);
    if (!domains.propagate()) return;
    const Int words = (width() + 63) / 64;
    const auto binary = [&](Int column) { return upper[column] - lower[column] == 1; };
    conflicts_.assign(width() * words, 0);
    for (Int column = 0; column < width(); ++column) {
        const std::size_t mark = domains.trail.size();
        if (!binary(column) || domains.lower[column] == domains.upper[column]) continue;
        const bool possible = domains.narrow(column, upper[column], upper[column]);
        for (std::size_t at = mark + 1; possible && at < domains.trail.size(); ++at) {
            const Int other = domains.trail[at].column;
            if (!binary(other) || !domains.trail[at].lowered) continue;
            conflicts_[column * words + other / 64] |= std::uint64_t(1) << other % 64;
            conflicts_[other * words + column / 64] |= std::uint64_t(1) << column % 64;
            words_ = words;
        }
        domains.undo(mark);
    }
}

Choice Block::best(const Floats& values, Ints low, Ints high, double threshold, Int patience, Int steps,
                   const Deadline& deadline) const {
    for (Int column = 0; column < width(); ++column) {
        low[column] = std::max(low[column], lower[column]);
        high[column] = std::min(high[column], upper[column]);
        if (low[column] > high[column]) return {std::nullopt, threshold, true};
    }
    Domains domains(*this, std::move(low), std::move(high));
    deadline.spend(1e5 + 500.0 * width() + 50.0 * rows.size());
    try {
        if (!domains.propagate()) return {std::nullopt, threshold, true};
    } catch (OutOfWork) {
        return {std::nullopt, INFINITY, false};
    }
    return Search(*this, domains, values, patience, steps, deadline).run(threshold);
}
