// One knapsack with several resources. All numbers are whole, and no weight is negative.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "common.hpp"

struct Knapsack {
    Ints profits, weights, capacities, counts;  // The weights of each item stand together.

    int items() const { return int(profits.size()); }
    int resources() const { return int(capacities.size()); }
    const Int* weights_of(int item) const { return weights.data() + std::size_t(item) * capacities.size(); }
};

// A choice of items, with the room that it leaves.
struct Load {
    Ints room;
    Int profit = 0;

    void add(const Knapsack& knapsack, int item, Int copies) {
        const Int* weights = knapsack.weights_of(item);
        for (std::size_t at = 0; at < room.size(); ++at) room[at] -= copies * weights[at];
        profit += copies * knapsack.profits[item];
    }

    bool takes(const Knapsack& knapsack, int item) const {
        return std::equal(room.begin(), room.end(), knapsack.weights_of(item), [](Int left, Int weight) { return weight <= left; });
    }

    bool fits() const { return std::all_of(room.begin(), room.end(), [](Int left) { return left >= 0; }); }
};

// The steady-state algorithm of Chu and Beasley, for single copies. `order` has the most efficient item first.
class Memetic {
public:
    Memetic(Knapsack knapsack, Ints order, const Floats& chances, Random random);
    void reorder(Ints order) { order_ = std::move(order); }
    void admit(const Ints& taken);
    Ints advance(const Deadline& deadline);
    int items() const { return knapsack_.items(); }

private:
    struct Member {
        std::vector<char> taken;
        Load load;
    };
    void flip(Member& member, int item) const;
    void settle(Member member);

    Knapsack knapsack_;
    Ints order_;
    Random random_;
    std::vector<Member> population_;
};

// Swaps among single copies, from `taken`. Returns the best choice that fits, if it earns more than `floor`.
std::optional<Ints> tabu_search(const Knapsack& knapsack, const Floats& penalties, const Ints& taken, Int floor, Random random,
                                const Deadline& deadline);

// Depth-first branch-and-bound that can be resumed.
class Tree {
public:
    explicit Tree(Knapsack knapsack);
    // Searches until it has a choice that earns more than `floor`, or until the deadline.
    std::optional<Ints> advance(Int floor, const Deadline& deadline);
    double bound() const;  // On what is left to search.
    bool lost() const { return lost_; }
    Floats duals;   // At the last choice that was found.
    Int nodes = 0;  // Whose LP was solved.

private:
    // A dense simplex tableau. The first columns are the slacks of the rows, of which the last counts the items.
    struct Node {
        std::vector<int> item, basic;  // For each column, and the column for each row.
        Floats lower, upper, values, costs, tableau;
        std::vector<std::int32_t> fixed;  // For each item that has no column any more.
        Load load;                        // Of those items.
        Int count = 0;
        double bound = 0;

        int width() const { return int(item.size()); }
    };
    bool optimise(Node& node, double target);
    void pivot(Node& node, int row, int column) const;
    static void move(Node& node, int column, double value);
    double safe_bound(const Node& node);
    void tighten(Node& node, double slack) const;
    void drop_fixed(Node& node) const;
    std::optional<Ints> rounded(const Node& node, Int floor);
    bool branch();

    Knapsack knapsack_;
    int rows_;
    Floats scales_, matrix_;  // Each row is divided by its scale.
    Int most_items_ = 0;
    std::vector<Node> stack_;
    std::size_t depth_ = 1;
    Floats prices_, gains_;  // The duals of the last bound, and the reduced profits that follow.
    std::vector<std::pair<double, int>> ratios_;
    double work_ = 0;
    bool lost_ = false;
};
