// The lines of an MPS file, and what its long sections say. The caller deals with headers and all other sections.
#pragma once

#include <map>

#include "words.hpp"

// Fortran's exponents, such as 1D3, and fractions, such as 9/10, are allowed. Infinity is 1e30.
std::optional<double> mps_number(Word word);

// Faults are thrown as std::invalid_argument. In messages, a word of the file stands between two line breaks.
class MpsLines {
public:
    MpsLines(Word text, bool fixed) : rest_(text), fixed_(fixed) {}

    // Takes lines of this section, and returns the first that it leaves to the caller, without a comment at its end.
    std::optional<Word> advance(Word section);
    // Takes the line that was returned as an entry after all. False if the section is not one of the long ones.
    bool take(Word section);
    const std::vector<Word>& fields();

    Int line = 0;
    std::string objective;
    Names rows, columns;
    Entries entries;
    // By row, and by column. A number that is not given is NaN.
    Ints row_types;
    Floats sides, ranges, lower, upper;
    Ints marked, integer, semi;  // `semi` holds the letter after S in the type of such a bound.
    std::map<std::string, std::string> readings;

private:
    using Entry = void (MpsLines::*)(Word section);
    struct Interval {
        double lower, upper;
    };

    static Entry entry_of(Word section);
    void next_line();
    void row(Word section);
    void column(Word section);
    void start_column(Word name);
    void side(Word section);
    void bound(Word section);
    void set_bounds(const std::string& kind, Int column, Interval given);
    void vector(Word section, Word name);
    template <class Take>
    void pairs(Word section, std::size_t first, Take take);

    Word rest_, text_;
    bool fixed_, marking_ = false;
    std::vector<Word> words_;
    Int current_ = -1;
    std::map<std::string, Word, std::less<>> vectors_;
};
