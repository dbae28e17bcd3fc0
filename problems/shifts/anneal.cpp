// Local search on an augmented Lagrangian. In turn, each employee takes the cheapest path while the others stay.
// A row that is missed gets dearer, and a penalty on its square stiffens until the roster freezes.
#include <algorithm>
#include <cmath>
#include <map>

#include "layers.hpp"

namespace {

constexpr double price_step = 1.2, noise = 0.5;  // Both as multiples of the stiffness.
constexpr Int greedy_sweeps = 3;

struct Row {
    double lower, upper, under, over;

    double shortfall(double level) const { return level < lower ? lower - level : level > upper ? upper - level : 0; }

    // Never more than the true cost, which it is at infinite stiffness.
    double penalty(double level, double price, double stiffness) const {
        const double gap = shortfall(level);
        return gap > 0 ? gap * std::min(under, stiffness * gap + price) : gap < 0 ? -gap * std::min(over, -stiffness * gap - price) : 0;
    }
};

// The graph without nodes that offer no choice. A leg is a run of arcs; legs with the same kinds share a price.
class Legs {
public:
    Legs(const Graph& graph, const Ints& kinds) : graph_(graph), first_arc_(graph.nodes + 1) {
        for (Int arc = 0; arc < graph.arcs; ++arc) ++first_arc_[graph.tails[arc] + 1];
        for (Int node = 0; node < graph.nodes; ++node) first_arc_[node + 1] += first_arc_[node];
        std::vector<int> fork(graph.nodes);
        int forks = 0;
        for (Int node = 0; node < graph.nodes; ++node) fork[node] = is_fork(node) ? forks++ : -1;
        std::map<Ints, int> known;
        for (Int arc = 0; arc < graph.arcs; ++arc) {
            if (fork[graph.tails[arc]] < 0) continue;
            Ints run;
            const Int end = walk(arc, run);
            for (Int& each : run) each = kinds[each];
            const auto [place, added] = known.try_emplace(run, int(known.size()));
            if (added) kinds_.insert(kinds_.end(), run.begin(), run.end()), run_ends_.push_back(int(kinds_.size()));
            if (arc == first_arc_[graph.tails[arc]]) first_leg_.push_back(int(legs_.size()));
            legs_.push_back({fork[end], place->second});
            arc_of_.push_back(arc);
        }
        first_leg_.push_back(int(legs_.size()));
        to_go_.resize(forks);
        run_costs_.resize(known.size());
    }

    // The arcs of the cheapest path, or none if it costs more than nothing.
    Ints cheapest(const std::vector<float>& costs) {
        for (std::size_t run = 0, at = 0; run < run_costs_.size(); ++run) {
            float cost = 0;
            for (; int(at) < run_ends_[run]; ++at) cost += costs[kinds_[at]];
            run_costs_[run] = cost;
        }
        const auto through = [&](int leg) { return run_costs_[legs_[leg].run] + to_go_[legs_[leg].head]; };
        const int sink = int(to_go_.size()) - 1;
        for (int fork = sink - 1; fork >= 0; --fork) {
            float least = INFINITY;
            for (int leg = first_leg_[fork]; leg < first_leg_[fork + 1]; ++leg) least = std::min(least, through(leg));
            to_go_[fork] = least;
        }
        Ints path;
        for (int fork = to_go_[0] < 0 ? 0 : sink; fork < sink;) {
            int best = first_leg_[fork];
            for (int leg = best + 1; leg < first_leg_[fork + 1]; ++leg) best = through(leg) < through(best) ? leg : best;
            walk(arc_of_[best], path);
            fork = legs_[best].head;
        }
        return path;
    }

    Int size() const { return Int(legs_.size() + kinds_.size()); }

private:
    struct Leg {
        int head, run;
    };

    bool is_fork(Int node) const { return node == 0 || first_arc_[node + 1] - first_arc_[node] != 1; }

    Int walk(Int arc, Ints& arcs) const {
        for (;; arc = first_arc_[graph_.heads[arc]]) {
            arcs.push_back(arc);
            if (is_fork(graph_.heads[arc])) return graph_.heads[arc];
        }
    }

    const Graph& graph_;
    Ints first_arc_, arc_of_;
    std::vector<Leg> legs_;
    std::vector<int> first_leg_, kinds_, run_ends_;
    std::vector<float> to_go_, run_costs_;
};

struct Annealer {
    Ints kinds;
    Floats costs;
    Ints start, rows;
    Floats entries, prices;
    std::vector<Row> limits;
    Random random;
    Floats levels = Floats(limits.size());
    std::vector<Ints> roster = {}, best = {};
    double wages = 0, best_cost = INFINITY;

    void run(Legs& legs, double soft, double stiff, Int sweeps, const Deadline& deadline) {
        note(0);
        for (Int sweep = 0; sweep < sweeps + greedy_sweeps; ++sweep) {
            const double stiffness = sweep < sweeps ? soft * std::pow(stiff / soft, double(sweep) / sweeps) : INFINITY;
            for (std::size_t at = roster.size(); at > 1; --at) std::swap(roster[at - 1], roster[random.below(at)]);
            // After the last employee, more are hired for as long as that pays, up to twice as many.
            for (std::size_t at = 0, most = 2 * roster.size() + 1; at < most || sweep >= sweeps; ++at) {
                if (deadline.expired(2.0 * legs.size() + 5.0 * entries.size())) return;
                const bool hiring = at == roster.size();
                if (hiring) roster.emplace_back();
                count(roster[at], -1);
                count(roster[at] = legs.cheapest(marginal_costs(stiffness)), 1);
                note(sweep < sweeps ? price_step * stiffness / double(roster.size()) : 0);
                if (!roster[at].empty()) continue;
                roster.erase(roster.begin() + at--);
                if (hiring) break;
            }
        }
    }

    std::vector<float> marginal_costs(double stiffness) {
        std::vector<float> marginal(costs.size());
        for (std::size_t kind = 0; kind < costs.size(); ++kind) {
            double cost = costs[kind];
            for (Int at = start[kind]; at < start[kind + 1]; ++at) {
                const Int row = rows[at];
                cost += limits[row].penalty(levels[row] + entries[at], prices[row], stiffness) -
                        limits[row].penalty(levels[row], prices[row], stiffness);
            }
            const double draw = random.unit() - 0.5;
            const bool shaken = std::isfinite(stiffness) && (costs[kind] != 0 || start[kind] < start[kind + 1]);
            marginal[kind] = float(cost + (shaken ? noise * stiffness * draw : 0));
        }
        return marginal;
    }

    void count(const Ints& path, double times) {
        for (const Int arc : path) {
            wages += times * costs[kinds[arc]];
            for (Int at = start[kinds[arc]]; at < start[kinds[arc] + 1]; ++at) levels[rows[at]] += times * entries[at];
        }
    }

    // Keep the roster if it is the best so far, and move the prices.
    void note(double step) {
        double cost = wages;
        for (std::size_t row = 0; row < limits.size(); ++row) {
            if (const double gap = limits[row].shortfall(levels[row]); std::abs(gap) > 1e-9) {
                cost += gap * (gap > 0 ? limits[row].under : -limits[row].over);
                prices[row] = std::max(-limits[row].over, std::min(prices[row] + step * gap, limits[row].under));
            }
        }
        if (cost < best_cost) best_cost = cost, best = roster;
    }
};

}  // namespace

nb::tuple anneal(IntsIn tails, IntsIn heads, IntsIn kinds, FloatsIn costs, IntsIn start, IntsIn rows, FloatsIn entries,
                 FloatsIn limits, FloatsIn prices, double soft, double stiff, Int sweeps, Int seed, nb::handle python_deadline) {
    const Graph graph(tails, heads);
    require(graph.arcs > 0 && kinds.size() == tails.size() && start.size() == costs.size() + 1 &&
                rows.size() == entries.size() && limits.size() == 4 * prices.size(),
            "the arrays differ in length");
    const Deadline deadline = from_python(python_deadline);
    std::vector<Row> sides;
    for (std::size_t at = 0; at < limits.size(); at += 4) sides.push_back({limits(at), limits(at + 1), limits(at + 2), limits(at + 3)});
    Annealer annealer{from_numpy(kinds),   from_numpy(costs),  from_numpy(start), from_numpy(rows),
                      from_numpy(entries), from_numpy(prices), sides,             {scatter(std::uint64_t(seed))}};
    Ints arcs, ends;
    without_gil([&] {
        Legs legs(graph, annealer.kinds);
        annealer.run(legs, soft, stiff, sweeps, deadline);
        for (const Ints& path : annealer.best) {
            arcs.insert(arcs.end(), path.begin(), path.end());
            if (!path.empty()) ends.push_back(Int(arcs.size()));
        }
    });
    return nb::make_tuple(to_numpy(std::move(arcs)), to_numpy(std::move(ends)), to_numpy(std::move(annealer.prices)));
}
