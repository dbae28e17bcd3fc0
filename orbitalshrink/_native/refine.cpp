#include "refine.hpp"

#include <algorithm>
#include <tuple>

Refiner::Refiner(const Graph& graph, const Ints& colours)
    : graph_(graph), order_(colours.size()), position_(colours.size()), cell_(colours.size()),
      size_(colours.size()), queued_(colours.size()), key_(colours.size()) {
    std::vector<std::pair<Int, Int>> sorted;
    for (Int colour : colours) sorted.emplace_back(colour, Int(sorted.size()));
    std::sort(sorted.begin(), sorted.end());
    std::transform(sorted.begin(), sorted.end(), order_.begin(), [](auto& pair) { return pair.second; });
    for (Int at = 0, cell = 0; at < Int(order_.size()); ++at) {
        if (colours[order_[at]] != colours[order_[cell]]) cell = at;
        position_[order_[at]] = at;
        cell_[order_[at]] = cell;
        ++size_[cell];
        enqueue(cell);
    }
    refine();
}

void Refiner::enqueue(Int cell) {
    if (!queued_[cell]) queue_.push_back(cell);
    queued_[cell] = true;
}

void Refiner::refine() {
    Ints touched;
    std::vector<std::tuple<Int, std::uint64_t, Int>> sorted;  // Sorting copies spares the cache.
    for (std::size_t next = 0; next < queue_.size(); ++next) {
        const Int splitter = queue_[next];
        queued_[splitter] = false;
        // A sum of scattered labels stands for the multiset of labels on the edges into the splitter.
        for (Int at = splitter; at < splitter + size_[splitter]; ++at) {
            for (Int edge = graph_.start[order_[at]]; edge < graph_.start[order_[at] + 1]; ++edge) {
                const Int vertex = graph_.neighbour[edge];
                if (key_[vertex] == 0) {
                    if (size_[cell_[vertex]] == 1) continue;
                    touched.push_back(vertex);
                }
                key_[vertex] = (key_[vertex] + (scatter(graph_.label[edge]) << 1)) | 1;
            }
        }
        sorted.clear();
        for (Int vertex : touched) sorted.emplace_back(cell_[vertex], key_[vertex], vertex);
        std::sort(sorted.begin(), sorted.end());
        for (std::size_t at = 0; at < sorted.size(); ++at) touched[at] = std::get<2>(sorted[at]);
        for (const Int *first = touched.data(), *end = first + touched.size(); first != end;) {
            const Int cell = cell_[*first];
            const Int* last = std::find_if(first, end, [&](Int vertex) { return cell_[vertex] != cell; });
            split(cell, first, last);
            first = last;
        }
        for (Int vertex : touched) key_[vertex] = 0;
        touched.clear();
    }
    queue_.clear();
}

// Moves the given vertices, which are sorted by key, to the back of their cell, one new cell a key.
void Refiner::split(Int cell, const Int* first, const Int* last) {
    const Int end = cell + size_[cell], back = end - (last - first);
    size_[cell] = back - cell;
    for (Int at = back, part = back; at < end; ++at, ++first) {
        const Int vertex = *first, displaced = order_[at];
        std::swap(order_[at], order_[position_[vertex]]);
        std::swap(position_[vertex], position_[displaced]);
        if (key_[vertex] != key_[order_[part]]) part = at;
        cell_[vertex] = part;
        size_[part] = at - part + 1;
    }
    // Hopcroft's rule: once the whole cell has served as a splitter, one part follows from the others.
    Int spared = cell;
    if (!queued_[cell]) {
        for (Int part = cell; part < end; part += size_[part]) {
            if (size_[part] > size_[spared]) spared = part;
        }
    }
    for (Int part = cell; part < end; part += size_[part]) {
        if (part != spared) enqueue(part);
    }
}

Ints Refiner::break_up_whole_cells() {
    std::vector<std::pair<Int, Int>> by_size;
    for (Int cell = 0; cell < Int(order_.size()); cell += size_[cell]) {
        if (size_[cell] > 1) by_size.emplace_back(size_[cell], cell);
    }
    std::sort(by_size.begin(), by_size.end());
    Ints broken;
    for (auto [size, cell] : by_size) {
        if (size_[cell] != size) continue;
        broken.push_back(cell);
        for (Int at = cell; at < cell + size; ++at) {
            cell_[order_[at]] = at;
            size_[at] = 1;
            enqueue(at);
        }
        refine();
    }
    return broken;
}
