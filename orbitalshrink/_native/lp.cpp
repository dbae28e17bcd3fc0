#include "lp.hpp"

#include <algorithm>
#include <cmath>

namespace {

enum class Kind {
    Name, Label, Number, Infinity, Sign, Less, Greater, Equal, Free,
    Min, Max, Rows, Bounds, General, Binary, Semi, End, Other, Nothing
};

// Words that are no columns here, since they mean something to some reader.
constexpr std::pair<Word, Kind> kKeywords[] = {
    {"min", Kind::Min},         {"minimize", Kind::Min},     {"minimise", Kind::Min},     {"minimum", Kind::Min},
    {"max", Kind::Max},         {"maximize", Kind::Max},     {"maximise", Kind::Max},     {"maximum", Kind::Max},
    {"st", Kind::Rows},         {"s.t.", Kind::Rows},        {"subject to", Kind::Rows},  {"such that", Kind::Rows},
    {"bounds", Kind::Bounds},   {"bound", Kind::Bounds},     {"gen", Kind::General},      {"general", Kind::General},
    {"generals", Kind::General}, {"integer", Kind::General}, {"integers", Kind::General}, {"bin", Kind::Binary},
    {"binary", Kind::Binary},   {"binaries", Kind::Binary},  {"semi", Kind::Semi},        {"end", Kind::End},
    {"free", Kind::Free},       {"inf", Kind::Infinity},     {"infinity", Kind::Infinity}, {"nan", Kind::Other},
    {"st.", Kind::Other},       {"s.t", Kind::Other},        {"subject", Kind::Other},    {"such", Kind::Other},
    {"int", Kind::Other},       {"semis", Kind::Other},      {"sos", Kind::Other},        {"sos1", Kind::Other},
    {"sos2", Kind::Other},      {"lazy", Kind::Other},       {"user", Kind::Other},       {"constraints", Kind::Other},
    {"constraint", Kind::Other}, {"constrs", Kind::Other},   {"cons", Kind::Other},       {"gencons", Kind::Other},
    {"pwl", Kind::Other},       {"pwlobj", Kind::Other},     {"scenario", Kind::Other},
};

struct Unusual {};

void expect(bool holds) {
    if (!holds) throw Unusual();
}

bool starts_name(char c) { return ('a' <= lower_case(c) && lower_case(c) <= 'z') || c == '_' || (c & 0x80); }
bool continues_name(char c) { return starts_name(c) || is_digit(c) || Word(".,()#$%&!?@'|").find(c) != Word::npos; }

// Holds one token at a time. Columns are numbered as they appear.
class Reader {
public:
    explicit Reader(Word text) : rest_(text) { next(); }

    PlainLp read() {
        lp_.maximize = kind_ == Kind::Max;
        expect(section(Kind::Min) || section(Kind::Max));
        skip(Kind::Label);
        terms();
        expect(kind_ == Kind::Rows);
        while (section(Kind::Rows)) {  // Lazy constraints come as a further section of rows.
            while (kind_ == Kind::Label || kind_ == Kind::Name || kind_ == Kind::Sign || kind_ == Kind::Number) row();
        }
        while (!section(Kind::End)) {
            if (section(Kind::Bounds)) {
                while (kind_ == Kind::Name || kind_ == Kind::Sign || kind_ == Kind::Number) bound();
            } else if (Ints* list = section(Kind::General) ? &lp_.general : section(Kind::Binary) ? &lp_.binary : nullptr) {
                while (kind_ == Kind::Name) list->push_back(column());
            } else {
                expect(section(Kind::Semi));  // HiGHS writes it even without members.
            }
        }
        expect(kind_ == Kind::Nothing);
        return std::move(lp_);
    }

private:
    bool skip(Kind kind) { return kind_ == kind && (next(), true); }
    bool section(Kind kind) { return starts_line_ && skip(kind); }

    double sign() {
        const double factor = word_ == "-" ? -1 : 1;
        skip(Kind::Sign);
        return factor;
    }

    double signed_number() {
        const double factor = sign(), value = kind_ == Kind::Number ? value_of(word_) : 1e30;
        expect(skip(Kind::Number) || skip(Kind::Infinity));
        return factor * value;
    }

    Int column() {
        const Int found = column_;
        expect(skip(Kind::Name));
        return found;
    }

    Kind relation() {
        const Kind found = kind_;
        expect(skip(Kind::Less) || skip(Kind::Greater) || skip(Kind::Equal));
        return found;
    }

    void terms() {
        const Int row = Int(lp_.labels.size());
        for (bool bare = kind_ == Kind::Name || kind_ == Kind::Number; bare || kind_ == Kind::Sign; bare = false) {
            const double factor = sign(), value = kind_ == Kind::Number ? value_of(word_) : 1;
            expect(value < 1e20);
            if (skip(Kind::Number) && row == 0 && kind_ != Kind::Name) {
                lp_.offset += factor * value;
            } else {
                lp_.entries.add(row, column(), factor * value);
            }
        }
    }

    void row() {
        expect(starts_line_);
        lp_.labels.push_back(kind_ == Kind::Label ? word_ : Word());
        skip(Kind::Label);
        terms();
        const Kind kind = relation();
        const double side = signed_number();
        lp_.row_lower.push_back(kind == Kind::Less ? -1e30 : side);
        lp_.row_upper.push_back(kind == Kind::Greater ? 1e30 : side);
    }

    // x free, x <= 2, x >= 1, x = 1, 1 <= x, or 1 <= x <= 2.
    void bound() {
        expect(starts_line_);
        const bool from_left = kind_ != Kind::Name;
        const double least = from_left ? signed_number() : 0;
        expect(!from_left || skip(Kind::Less));
        const Int at = column();
        if (from_left) set(lp_.lower[at], least);
        if (from_left && starts_line_) return;
        expect(!starts_line_ && (!from_left || kind_ == Kind::Less));
        if (skip(Kind::Free)) return set(lp_.lower[at], -1e30), set(lp_.upper[at], 1e30);
        const Kind kind = relation();
        const double value = signed_number();
        if (kind != Kind::Less) set(lp_.lower[at], value);
        if (kind != Kind::Greater) set(lp_.upper[at], value);
    }

    static void set(double& bound, double value) { expect(std::isnan(bound)), bound = value; }

    char at(std::size_t place) const { return place < rest_.size() ? rest_[place] : '\n'; }

    void take(Kind kind, std::size_t length) { kind_ = kind, word_ = rest_.substr(0, length), rest_.remove_prefix(length); }

    void next() {
        starts_line_ = kind_ == Kind::Nothing;
        while (!rest_.empty() && (at(0) == ' ' || at(0) == '\n' || at(0) == '\t' || at(0) == '\\')) {
            starts_line_ |= at(0) == '\n';
            rest_.remove_prefix(at(0) == '\\' ? std::min(rest_.find('\n'), rest_.size()) : 1);
        }
        const char first = at(0);
        if (rest_.empty()) return take(Kind::Nothing, 0);
        if (starts_name(first)) return name();
        if (first == '+' || first == '-') return take(Kind::Sign, 1);
        if (first == '=') return take(Kind::Equal, 1);
        if (first == '<' || first == '>') return take(first == '<' ? Kind::Less : Kind::Greater, 1 + (at(1) == '='));
        take(Kind::Number, number_length(rest_));
        expect(!word_.empty() && !continues_name(at(0)));
    }

    void name() {
        std::size_t end = 0;
        for (int depth = 0; depth || continues_name(at(end)) || at(end) == '['; ++end) {
            depth += (at(end) == '[') - (at(end) == ']');  // As in x[1,a-b].
            expect(depth <= 2 && (at(end) & 0xff) > ' ' && at(end) != '\\' && at(end) != '{');
        }
        std::size_t after = end;
        while (at(after) == ' ') ++after;
        if (at(after) == ':') {
            take(Kind::Label, end);
            return rest_.remove_prefix(after + 1 - end);
        }
        for (Word words : {"subject to", "such that"}) {
            if (spells(rest_.substr(0, words.size()), words) && is_space(at(words.size()))) end = words.size();
        }
        take(Kind::Name, end);
        if ((column_ = lp_.columns.find(word_)) >= 0) return;
        for (auto [keyword, kind] : kKeywords) {
            if (keyword.size() == end && spells(word_, keyword)) return void(kind_ = kind);
        }
        column_ = lp_.columns.add(word_);
        lp_.lower.push_back(NAN), lp_.upper.push_back(NAN);
    }

    PlainLp lp_;
    Word rest_, word_;
    Kind kind_ = Kind::Nothing;
    Int column_ = -1;
    bool starts_line_ = true;
};

}  // namespace

std::optional<PlainLp> plain_lp(Word text) {
    try {
        return Reader(text).read();
    } catch (Unusual) {
        return {};
    }
}
