#include "mps.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace {

constexpr double kUnset = NAN, kInfinite = 1e30, kGiven = INFINITY;

struct BoundType {
    Word name;
    double lower, upper;
    bool integer;
};
constexpr BoundType kBoundTypes[] = {
    {"lo", kGiven, kUnset, false},     {"li", kGiven, kUnset, true},     {"up", kUnset, kGiven, false},
    {"ui", kUnset, kGiven, true},      {"sc", kUnset, kGiven, false},    {"si", kUnset, kGiven, false},
    {"fx", kGiven, kGiven, false},     {"bv", 0, 1, true},               {"fr", -kInfinite, kInfinite, false},
    {"mi", -kInfinite, kUnset, false}, {"pl", kUnset, kInfinite, false},
};

std::string quoted(Word word) { return '\n' + std::string(word) + '\n'; }

std::string upper_case(Word word) {
    std::string text(word);
    for (char& c : text) c = 'a' <= c && c <= 'z' ? char(c - 'a' + 'A') : c;
    return text;
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
    std::string message;
    throw std::invalid_argument(((message += parts), ...));
}

Word stripped(Word word, Word characters) {
    word.remove_prefix(std::min(word.size(), word.find_first_not_of(characters)));
    return word.substr(0, word.find_last_not_of(characters) + 1);
}

double number(Word word) {
    const std::optional<double> value = mps_number(word);
    if (!value) refuse(quoted(word), " is not a number");
    return *value;
}

bool is_finite(double bound) { return std::abs(bound) < 1e20; }

// Whether both values of a bound are given, and mean different things.
bool differ(double one, double other) {
    const auto capped = [](double bound) { return std::clamp(bound, -1e20, 1e20); };
    return !std::isnan(one) && !std::isnan(other) && capped(one) != capped(other);
}

bool is_whole(Word word) { return !word.empty() && word.size() <= 30 && std::all_of(word.begin(), word.end(), is_digit); }

// Removes so many characters from the start of the text, and returns them without white space around.
Word cut(Word& text, int characters) {
    std::size_t end = 0;
    for (; end < text.size(); ++end) {
        if ((text[end] & 0xc0) != 0x80 && characters-- == 0) break;
    }
    const Word start = text.substr(0, end);
    text.remove_prefix(end);
    return stripped(start, " \t\v\f");
}

}  // namespace

std::optional<double> mps_number(Word word) {
    if (word.empty()) return {};
    const double sign = word[0] == '-' ? -1 : 1;
    word.remove_prefix(word[0] == '-' || word[0] == '+');
    if (spells(word, "inf") || spells(word, "infinity")) return sign * kInfinite;
    const std::size_t end = number_length(word);
    if (end == 0) return {};
    if (end == word.size()) return sign * value_of(word);
    const Word head = word.substr(0, end), tail = word.substr(end + 1);
    if (word[end] == '/' && is_whole(head) && is_whole(tail) && tail[0] != '0') {
        return sign * value_of(head) / value_of(tail);
    }
    const std::string usual = std::string(head) + 'e' + std::string(tail);
    if (lower_case(word[end]) == 'd' && number_length(usual) == usual.size()) return sign * value_of(usual);
    return {};
}

MpsLines::Entry MpsLines::entry_of(Word section) {
    if (section == "ROWS" || section == "LAZYCONS" || section == "USERCUTS") return &MpsLines::row;
    if (section == "COLUMNS") return &MpsLines::column;
    if (section == "RHS" || section == "RANGES") return &MpsLines::side;
    return section == "BOUNDS" ? &MpsLines::bound : nullptr;
}

std::optional<Word> MpsLines::advance(Word section) {
    const Entry entry = entry_of(section);
    while (!rest_.empty()) {
        next_line();
        if (words_.empty()) continue;
        const bool comment = text_[0] == '*' || words_[0] == "*";
        const bool header = !is_space(text_[0]) && (words_.size() == 2 || spells(words_[0], "csection"));
        if (!entry || comment || header || words_.size() == 1) return text_;
        fields();
        (this->*entry)(section);
    }
    return {};
}

bool MpsLines::take(Word section) {
    const Entry entry = entry_of(section);
    if (entry) fields(), (this->*entry)(section);
    return entry;
}

void MpsLines::next_line() {
    text_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(rest_.size(), text_.size() + 1));
    ++line;
    words_.clear();
    for (const char *at = text_.data(), *end = at + text_.size();;) {
        while (at < end && is_space(*at)) ++at;
        if (at == end) return;
        const char* start = at;
        while (at < end && !is_space(*at)) ++at;
        const Word word(start, at - start);
        if ((*start == '$' || *start == '*') && words_.size() >= 2 && rows.find(word) < 0 && columns.find(word) < 0) {
            text_ = text_.substr(0, start - text_.data());
            return;
        }
        words_.push_back(word);
    }
}

const std::vector<Word>& MpsLines::fields() {
    if (!fixed_) return words_;
    words_.clear();
    Word rest = text_;
    bool gaps_are_blank = true;
    for (auto [gap, width] : {std::pair{1, 2}, {1, 8}, {2, 8}, {2, 12}, {3, 8}, {2, 12}, {1, 0}}) {
        gaps_are_blank &= cut(rest, gap).empty();
        if (const Word field = cut(rest, width); !field.empty()) words_.push_back(field);
    }
    if (!gaps_are_blank || words_.empty()) refuse("the line is neither free nor fixed format");
    return words_;
}

void MpsLines::row(Word) {
    const char type = lower_case(words_[0][0]);
    if (words_.size() != 2 || words_[0].size() != 1 || Word("nlge").find(type) == Word::npos) {
        refuse("a row needs a type (N, L, G or E) and a name");
    }
    const Word name = words_[1];
    if (rows.find(name) >= 0) refuse("two rows are named ", quoted(name));
    if (type == 'n' && objective.empty()) objective = name;
    if (name == objective && type != 'n') refuse("the objective ", quoted(name), " is not an N row");
    rows.add(name);
    row_types.push_back(type - 'a' + 'A'), sides.push_back(kUnset), ranges.push_back(kUnset);
}

template <class Take>
void MpsLines::pairs(Word section, std::size_t first, Take take) {
    if (words_.size() != first + 2 && words_.size() != first + 4) {
        refuse("a line of ", section, " needs one or two pairs of a row and a number");
    }
    for (std::size_t at = first; at < words_.size(); at += 2) {
        const Int row = rows.find(words_[at]);
        if (row < 0) refuse("row ", quoted(words_[at]), " is not listed under ROWS");
        take(row, number(words_[at + 1]));
    }
}

void MpsLines::column(Word section) {
    if (words_.size() == 3 && words_[1].size() >= 6 && spells(stripped(words_[1], "'\""), "marker") &&
        rows.find(words_[1]) < 0) {
        const Word type = stripped(words_[2], "'\"");
        marking_ = spells(type, "intorg"), current_ = -1;
        if (!marking_ && !spells(type, "intend")) refuse("markers of type ", words_[2], " are not supported");
        return;
    }
    if (current_ < 0 || words_[0] != columns.list()[current_]) start_column(words_[0]);
    pairs(section, 1, [&](Int row, double value) { entries.add(row, current_, value); });
}

void MpsLines::start_column(Word name) {
    if (!objective.empty() && rows.find(objective) < 0) {
        refuse("the objective ", quoted(objective), " is not listed under ROWS");
    }
    if ((current_ = columns.find(name)) < 0) {
        current_ = columns.add(name);
        marked.push_back(marking_), integer.push_back(marking_), semi.push_back(0);
        lower.push_back(kUnset), upper.push_back(kUnset);
        return;
    }
    if (bool(marked[current_]) != marking_) {
        refuse("column ", quoted(name), " stands both inside and outside the integer markers");
    }
    if (!readings.count("pieces")) readings["pieces"] = "column " + quoted(name) + " is in several pieces: they are joined";
}

void MpsLines::side(Word section) {
    if (words_.size() % 2) vector(section, words_[0]);
    Floats& values = section == "RHS" ? sides : ranges;
    pairs(section, words_.size() % 2, [&](Int row, double value) {
        if (!std::isnan(values[row])) refuse("row ", quoted(rows.list()[row]), " has two entries in ", section);
        values[row] = value;
    });
}

// Some solvers merge several named vectors and others take the first, so such a file is ambiguous.
void MpsLines::vector(Word section, Word name) {
    auto known = vectors_.find(section);
    if (known == vectors_.end()) known = vectors_.emplace(section, name).first;
    if (known->second != name) refuse(section, " has a second vector, ", quoted(name), ": give all its lines one name");
}

void MpsLines::bound(Word section) {
    const auto is_named = [&](const BoundType& each) { return spells(words_[0], each.name); };
    const BoundType* type = std::find_if(std::begin(kBoundTypes), std::end(kBoundTypes), is_named);
    const std::string kind = upper_case(words_[0]);
    if (type == std::end(kBoundTypes)) refuse(quoted(kind), " is not a type of bound");
    const bool is_semi = kind[0] == 'S', needs_value = (type->lower == kGiven || type->upper == kGiven) && !is_semi;
    const bool has_value = needs_value || words_.size() == 4 ||
                           (words_.size() == 3 && columns.find(words_[1]) >= 0 && columns.find(words_[2]) < 0);
    const Int names = Int(words_.size()) - 1 - has_value;
    if (names != 1 && names != 2) refuse("a bound of type ", kind, " needs a column", needs_value ? " and a number" : "");
    const double value = has_value ? number(words_.back()) : kInfinite;
    if ((kind == "PL" || kind == "MI") && value != 0 && is_finite(value)) {
        refuse("a bound of type ", kind, " is infinite, but this one has the number ", words_.back());
    }
    const Int column = columns.find(words_[names]);
    if (column < 0) refuse("column ", quoted(words_[names]), " is not listed under COLUMNS");
    if (names == 2) vector(section, words_[1]);
    Interval given{type->lower == kGiven ? value : type->lower, type->upper == kGiven ? value : type->upper};
    if (kind == "BV") {
        // BV also names a type, so bounds that came before it and are narrower stay. fmax and fmin pass over NaN.
        given = {std::fmax(lower[column], given.lower), std::fmin(upper[column], given.upper)};
    }
    if (is_semi) semi[column] = kind[1];
    set_bounds(kind, column, given);
    integer[column] |= Int(type->integer);
}

// Some solvers keep the first of two values for a bound, and others the last. A later value that narrows the column
// can only be meant to hold. One that widens it, or leaves it no value, contradicts the earlier one.
void MpsLines::set_bounds(const std::string& kind, Int column, Interval given) {
    const Interval old{lower[column], upper[column]};
    if (!std::isnan(given.lower)) lower[column] = given.lower;
    if (!std::isnan(given.upper)) upper[column] = given.upper;
    const bool new_lower = differ(old.lower, given.lower), new_upper = differ(old.upper, given.upper);
    const bool is_empty = lower[column] > upper[column];
    if (!new_lower && !new_upper && !(kind == "BV" && is_empty)) return;

    const std::string bound = "the " + kind + " bound of column " + quoted(columns.list()[column]);
    const bool widens = (new_lower && given.lower < old.lower) || (new_upper && given.upper > old.upper);
    const bool replaces_a_number = (new_lower && is_finite(old.lower)) || (new_upper && is_finite(old.upper));
    if (widens) refuse(bound, " widens an earlier bound, and solvers differ on which holds: remove one");
    if (is_empty && (replaces_a_number || kind == "BV")) refuse(bound, " contradicts an earlier bound: remove one");
    if (semi[column] && replaces_a_number) refuse(bound, " repeats a bound of a semi-continuous column: remove one");
    readings.emplace("bounds", bound + " narrows an earlier bound: it holds, though some solvers ignore it");
}
