#include "profile/text.hpp"

#include <algorithm>
#include <charconv>
#include <vector>

namespace luapp::profile {

namespace {

constexpr std::string_view heading = "luapp profile";
constexpr unsigned version = 1;
/// By `Point::Kind`, and by `rt::Tag`.
constexpr std::string_view kind_names[] = {"entry", "parameter", "result", "test", "pass"};
constexpr std::string_view type_names[] = {"nil",    "false", "true",     "integer",  "float", "pointer",
                                           "string", "table", "function", "userdata", "thread"};

ir::TypeSet type_at(std::size_t tag) { return ir::TypeSet{static_cast<rt::Tag>(tag)}; }

std::string in_quotes(std::string_view text) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    std::string out = "\"";
    for (const char character : text) {
        const auto code = static_cast<unsigned char>(character);
        const bool is_plain = code >= ' ' && code != 0x7F && character != '"' && character != '%';
        out += is_plain ? std::string(1, character) : std::string{'%', digits[code / 16], digits[code % 16]};
    }
    return out + '"';
}

std::string line_of(const Point& point, const Sighting& sighting) {
    std::string line = "  " + std::string{kind_names[static_cast<std::size_t>(point.kind)]} + ' ' +
                       std::to_string(point.pc) + ' ' + std::to_string(point.index) + " +" +
                       std::to_string(sighting.line) + ' ' + std::to_string(sighting.count);
    if (!sighting.types.empty()) line += ' ' + names_of(sighting.types);
    for (const Maker& maker : sighting.makers)
        line += " @" + maker.function +
                (maker.constructor ? '.' + std::to_string(ir::index_of(*maker.constructor)) : "");
    if (sighting.unlisted.meets(ir::types::table)) line += " ?table";
    if (sighting.unlisted.meets(ir::types::function)) line += " ?function";
    if (sighting.surprises != 0) line += " !" + std::to_string(sighting.surprises);
    return line + '\n';
}

class Parser {
public:
    explicit Parser(std::string_view text) : rest_(text) {}

    Profile parse() {
        constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
        if (rest_.starts_with(byte_order_mark)) rest_.remove_prefix(byte_order_mark.size());
        if (!next_line() || !take(heading)) throw Damaged("it is not a profile of luapp's");
        if (const auto found = number<unsigned>(word()); found != version)
            throw Damaged("its format is version " + std::to_string(found) + ", which needs a later luapp");
        Profile profile;
        for (FunctionRecord* record = nullptr; next_line(); expect_end_of_line()) {
            const std::string_view first = word();
            if (first == "end") {
                expect_end_of_line();
                if (next_line()) fail("there is more after the end");
                return profile;
            }
            if (first == "function") {
                record = &read_function(profile);
            } else if (record != nullptr) {
                read_point(first, *record);
            } else {
                fail("a function is expected");
            }
        }
        fail("it is cut short");
    }

private:
    [[noreturn]] void fail(const std::string& problem) const {
        throw Damaged("line " + std::to_string(line_number_) + ": " + problem);
    }

    /// Skips empty ones.
    bool next_line() {
        for (line_ = {}; line_.empty() && !rest_.empty(); skip_spaces()) {
            line_ = rest_.substr(0, rest_.find('\n'));
            rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
            ++line_number_;
        }
        return !line_.empty();
    }

    void skip_spaces() { line_.remove_prefix(std::min(line_.find_first_not_of(spaces), line_.size())); }

    void expect_end_of_line() const {
        if (!line_.empty()) fail("there is more than expected");
    }

    bool take(std::string_view prefix) {
        if (!line_.starts_with(prefix)) return false;
        line_.remove_prefix(prefix.size());
        skip_spaces();
        return true;
    }

    std::string_view word() {
        const std::string_view found = line_.substr(0, line_.find_first_of(spaces));
        take(found);
        return found;
    }

    template <typename Number>
    Number number(std::string_view digits, int base = 10) const {
        Number value = 0;
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
        if (error != std::errc{} || end != digits.data() + digits.size()) fail("a number is expected");
        return value;
    }

    std::string text() {
        const std::size_t end = line_.find('"', 1);
        if (!line_.starts_with('"') || end == std::string_view::npos) fail("quoted text is expected");
        std::string out;
        for (std::size_t at = 1; at < end; ++at) {
            const bool is_escape = line_[at] == '%';
            out +=
                is_escape ? static_cast<char>(number<unsigned char>(line_.substr(at + 1, 2), 16)) : line_[at];
            at += is_escape ? 2 : 0;
        }
        take(line_.substr(0, end + 1));
        return out;
    }

    FunctionKey key(std::string_view found) const {
        if (found.empty() || found.find_first_not_of("0123456789abcdef") != std::string_view::npos)
            fail("the key of a function is expected");
        return FunctionKey{found};
    }

    template <std::size_t size>
    std::size_t one_of(const std::string_view (&names)[size], std::string_view found,
                       const char* what) const {
        const auto index = static_cast<std::size_t>(std::ranges::find(names, found) - names);
        if (index == size) fail(std::string{what} + " is expected");
        return index;
    }

    FunctionRecord& read_function(Profile& profile) {
        const auto [entry, is_new] = profile.try_emplace(key(word()));
        if (!is_new) fail("the function is there twice");
        return entry->second = {text(), text(), number<std::uint32_t>(word()), text()};
    }

    void read_point(std::string_view kind_name, FunctionRecord& record) {
        const auto kind = static_cast<Point::Kind>(one_of(kind_names, kind_name, "a kind of point"));
        const auto pc = number<std::uint32_t>(word());
        const auto [entry, is_new] = record.points.try_emplace({kind, number<std::uint16_t>(word()), pc});
        if (!is_new) fail("the point is there twice");
        if (!take("+")) fail("a line is expected");
        Sighting& sighting = entry->second = {number<std::uint32_t>(word()), number<std::uint64_t>(word())};
        while (!line_.empty()) read_detail(sighting);
    }

    void read_detail(Sighting& sighting) {
        if (take("!")) {
            sighting.surprises = number<std::uint64_t>(word());
        } else if (take("@")) {
            const std::string_view maker = word();
            const std::size_t dot = maker.find('.');
            sighting.makers.insert({key(maker.substr(0, dot)),
                                    dot != std::string_view::npos
                                        ? std::optional{ir::Pc{number<std::uint32_t>(maker.substr(dot + 1))}}
                                        : std::nullopt});
        } else {
            ir::TypeSet& types = take("?") ? sighting.unlisted : sighting.types;
            types |= type_at(one_of(type_names, word(), "a type"));
        }
    }

    static constexpr std::string_view spaces = " \t\r";
    std::string_view rest_;
    std::string_view line_;
    std::size_t line_number_ = 0;
};

}  // namespace

std::string names_of(ir::TypeSet types) {
    std::string names;
    for (std::size_t tag = 0; tag < std::size(type_names); ++tag) {
        if (types.meets(type_at(tag))) names.append(names.empty() ? "" : " ").append(type_names[tag]);
    }
    return names;
}

std::string print(const Profile& profile) {
    // In the order of the source, so that an edit changes few lines.
    std::vector<const Profile::value_type*> entries;
    for (const auto& entry : profile) entries.push_back(&entry);
    std::ranges::stable_sort(
        entries, {}, [](const auto* entry) { return std::tie(entry->second.path, entry->second.line); });
    std::string text = std::string{heading} + ' ' + std::to_string(version) + '\n';
    for (const auto* entry : entries) {
        const FunctionRecord& record = entry->second;
        text += "function " + entry->first + ' ' + in_quotes(record.path) + ' ' + in_quotes(record.name) +
                ' ' + std::to_string(record.line) + ' ' + in_quotes(record.verdict) + '\n';
        for (const auto& [point, sighting] : record.points) text += line_of(point, sighting);
    }
    return text + "end\n";
}

Profile parse(std::string_view text) { return Parser{text}.parse(); }

}  // namespace luapp::profile
