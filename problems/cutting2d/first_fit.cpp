// Finite first fit: one sheet after the other, each stripe as high as its first part.
#include <numeric>

#include "sheet.hpp"

namespace {

Sheets in_order(const Parts& parts, std::vector<int> order) {
    Sheets sheets;
    Ints left = parts.counts;
    const auto gone = [&](int type) { return left[type] == 0; };
    while (order.erase(std::remove_if(order.begin(), order.end(), gone), order.end()), !order.empty()) {
        Sheet& sheet = sheets.emplace_back();
        const auto put = [&](int type, int stripe, int stack) {
            sheet.put(parts, type, {stripe, stack});
            --left[type];
        };
        for (int stripe = 0; stripe == int(sheet.stripes.size()); ++stripe) {
            for (std::size_t at = 0; at < order.size(); ++at) {
                for (const int type = order[at]; left[type] > 0;) {
                    const bool opened = stripe < int(sheet.stripes.size());
                    const Int high = opened ? sheet.stripes[stripe].height : parts.height - sheet.height;
                    const Int wide = parts.width - (opened ? sheet.stripes[stripe].width : 0);
                    if (parts.heights[type] > high || parts.widths[type] > wide) break;
                    const int stack = int(sheet.stacks.size());
                    put(type, stripe, stack);
                    for (std::size_t next = at; next < order.size(); ++next) {
                        const int other = order[next];
                        while (left[other] > 0 && parts.widths[other] == parts.widths[type] &&
                               sheet.stacks[stack].height + parts.heights[other] <= sheet.stripes[stripe].height) {
                            put(other, stripe, stack);
                        }
                    }
                }
            }
        }
    }
    return sheets;
}

}  // namespace

Sheets finite_first_fit(const Parts& parts, Int orders, Random random, const Deadline& deadline) {
    const double copies = double(std::accumulate(parts.counts.begin(), parts.counts.end(), Int(0)));
    std::vector<int> order(parts.types());
    std::iota(order.begin(), order.end(), 0);
    Floats keys(order.size());
    Sheets best;
    for (Int round = 0; round < orders && !(deadline.expired(copies * (100 + 3.0 * parts.types())) && round); ++round) {
        for (int type : order) {
            const double high = double(parts.heights[type]), wide = double(parts.widths[type]);
            const double sorted[] = {high + wide / (1.0 + parts.width), wide, high * wide, 2 * high + wide, high + 2 * wide};
            keys[type] = round < 5 ? sorted[round] : high * (1 + random.unit() * double(round % 8) / 4);
        }
        std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return keys[a] > keys[b]; });
        Sheets sheets = in_order(parts, order);
        if (!round || sheets.size() < best.size()) best = std::move(sheets);
    }
    return best;
}
