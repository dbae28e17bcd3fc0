// Simulated annealing by moves, swaps and ejection chains of items between blocks. sets.pyi documents its arguments.
#pragma once

#include <array>
#include <optional>

#include "set_cost.hpp"

class Annealing {
public:
    Annealing(std::vector<const SetCost*> costs, Floats level_costs, Floats level_floors, Floats link_sides, std::uint64_t seed);

    int items() const { return int(block_of_.size()); }
    int blocks() const { return int(blocks_.size()); }
    void start_from(const Ints& blocks);
    std::optional<Ints> advance(double work, const Deadline& deadline);
    double best_score() const { return best_score_; }

private:
    struct Block {
        const SetCost* cost;
        Items members;
        Floats state, finished;
        Int version = 0;
    };
    // One block's part of a move: it loses an item, gains one, or both.
    struct Leg {
        int block, lost, gained;
    };
    struct Change {
        double cost = 0, violation = 0;
    };

    void find_partners();
    void construct();
    void place(const Ints& blocks);
    void begin_run();
    void end_epoch();
    void trade_sets();
    void choose_targets();
    void step();
    bool draw_move();
    int draw_block(int item);
    int draw_member(int block) { return blocks_[block].members[random_.below(blocks_[block].members.size())]; }
    bool may_pass(int from, int to) const;
    const Floats& state_without(int item);
    Change try_move();
    void undo_links();
    void commit();
    void keep_if_best();
    double guide(const SetCost& cost, const Floats& finished) const;
    double link_violation(int link) const;

    std::vector<Block> blocks_;
    const Floats level_costs_, level_floors_, link_sides_;
    Random random_;
    Ints block_of_, best_;
    std::vector<Items> homes_, partners_;  // For each item, the blocks that allow it and the items that suit it.
    std::vector<Floats> without_;          // For each item, its block's state without it,
    Ints without_version_;                 // as it was at this version of that block.
    Floats link_totals_, targets_;
    std::vector<std::pair<int, double>> link_trail_;
    std::vector<Leg> legs_;
    std::array<Floats, 3> trials_;
    double cost_ = 0, violation_ = 0, best_score_ = INFINITY, work_ = 0;
    double temperature_ = 1, penalty_ = 1, first_acceptance_ = 0, uphill_ = 0, acceptance_ = 0, leaders_ = 1;
    Int versions_ = 0, runs_ = 0, epoch_ = 0, steps_left_ = 0, epoch_length_ = 0;
    bool has_improved_ = false, has_met_costs_ = false, was_feasible_ = false;
};
