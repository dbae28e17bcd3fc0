// A table of the highest price that the types from one on can have in some room.
#pragma once

#include <algorithm>
#include <limits>

#include "common.hpp"

class BestFillings {
public:
    // Fillings leave `most_waste` of the room at most. To stay within `most_cells`, large rooms are scaled down and
    // may waste any amount. The table then only bounds the prices from above.
    void compute(const Ints& weights, const Floats& prices, const Ints& counts, Int capacity, Int most_waste,
                 Int most_cells) {
        const Int types = Int(weights.size());
        scale_ = capacity / std::max(Int(1), most_cells / (types + 1)) + 1;
        width_ = capacity / scale_ + 1;
        table_.resize(std::max(table_.size(), std::size_t(cells_ = (types + 1) * width_)));
        double* line = &table_[types * width_];
        for (Int room = 0; room < width_; ++room) line[room] = scale_ > 1 || room <= most_waste ? 0 : NO_FILLING;

        for (Int type = types; type-- > 0;) {
            line = &table_[type * width_];
            Int left = std::min(counts[type], capacity / weights[type]);
            add_piece(line + width_, line, left ? weights[type] / scale_ : width_, prices[type]);
            --left;
            for (Int copies = 1; left > 0; left -= copies, copies *= 2) {  // Pieces of 1, 2, 4, ... make every count.
                copies = std::min(copies, left);
                before_.assign(line, line + width_);
                add_piece(before_.data(), line, copies * weights[type] / scale_, double(copies) * prices[type]);
            }
        }
    }

    double from(Int type, Int room) const { return table_[type * width_ + (scale_ > 1 ? room / scale_ : room)]; }
    Int cells() const { return cells_; }

private:
    static constexpr double NO_FILLING = -std::numeric_limits<double>::infinity();

    void add_piece(const double* __restrict before, double* __restrict after, Int size, double price) const {
        std::copy_n(before, size, after);
        for (Int room = size; room < width_; ++room) {
            const double with = before[room - size] + price;
            after[room] = with > before[room] ? with : before[room];
        }
    }

    Int scale_ = 1, width_ = 0, cells_ = 0;
    Floats table_, before_;
};
