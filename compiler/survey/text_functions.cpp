#include "survey/text_functions.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace luapp::survey {
namespace {

using rt::Builtin;

/// Stands for an unknown part of a string while the library works on it.
constexpr char gap = '\1';
constexpr std::size_t most_combinations = 32;
constexpr std::size_t longest_argument = 1024;

constexpr std::array exact_functions{Builtin::string_find, Builtin::string_len,    Builtin::string_match,
                                     Builtin::string_sub,  Builtin::base_tonumber, Builtin::base_tostring,
                                     Builtin::base_type};
/// These leave a gap as it is.
constexpr std::array tolerant_functions{Builtin::string_format, Builtin::string_gsub, Builtin::string_lower,
                                        Builtin::string_upper};

using Arguments = std::vector<ir::Constant>;

/// Empty if it may be what the function cannot work on.
Arguments choices_for(const Possibilities& argument, bool may_have_gaps) {
    Arguments choices;
    bool is_partial = argument.is_open();
    for (const Possibilities::Item& item : argument.items()) {
        const std::optional<ir::Constant> constant = constant_of(item);
        constant ? choices.push_back(*constant) : static_cast<void>(is_partial = true);
    }
    if (!is_partial) return choices;
    if (!may_have_gaps) return {};
    choices.clear();
    for (const NamePattern& text : argument.texts()) choices.emplace_back(text.joined({&gap, 1}));
    return choices;
}

std::vector<Arguments> combinations_of(Builtin function, std::span<const Possibilities> arguments) {
    std::vector<Arguments> lists(1);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        const bool is_pattern = function == Builtin::string_gsub && i == 1;
        const Arguments choices =
            choices_for(arguments[i], std::ranges::count(tolerant_functions, function) != 0 && !is_pattern);
        if (lists.size() * choices.size() > most_combinations) return {};
        std::vector<Arguments> longer;
        for (const ir::Constant& choice : choices) {
            const auto* text = std::get_if<std::string>(&choice);
            if (text != nullptr && text->size() > longest_argument) return {};
            for (const Arguments& list : lists) longer.emplace_back(list).push_back(choice);
        }
        lists = std::move(longer);
    }
    return lists;
}

bool has_gap(const ir::Constant& constant) {
    const auto* text = std::get_if<std::string>(&constant);
    return text != nullptr && text->find(gap) != std::string::npos;
}

Possibilities result_of(const ir::Constant& result, bool had_gaps) {
    if (!had_gaps) return Possibilities::of(result);
    return has_gap(result) ? Possibilities(NamePattern::from_glob(std::get<std::string>(result), gap))
                           : Possibilities::unknown();
}

}  // namespace

Values apply_text_function(ScratchLua& lua, Builtin function, std::span<const Possibilities> arguments) {
    if (std::ranges::count(exact_functions, function) + std::ranges::count(tolerant_functions, function) == 0)
        return {};
    Values results;
    std::size_t fewest = SIZE_MAX;
    for (Arguments& list : combinations_of(function, arguments)) {
        const bool has_gaps = std::ranges::any_of(list, has_gap);
        auto* format = function == Builtin::string_format && has_gaps
                           ? std::get_if<std::string>(&list.front())
                           : nullptr;
        if (format != nullptr) *format = replace_all(*format, "%d", "%s");
        const std::optional<Arguments> given = lua.call(function, list);
        if (!given) return {};
        fewest = std::min(fewest, given->size());
        results.resize(std::max(results.size(), given->size()));
        for (std::size_t i = 0; i < given->size(); ++i) results[i].add(result_of((*given)[i], has_gaps));
    }
    for (std::size_t i = fewest; i < results.size(); ++i) results[i].add(ir::Nil{});
    return results;
}

}  // namespace luapp::survey
