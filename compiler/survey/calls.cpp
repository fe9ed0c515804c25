// Calls of local functions and of the library.
#include <algorithm>

#include "survey/reader.hpp"
#include "survey/text_functions.hpp"

namespace luapp::survey {
namespace {

using ir::index_of;
using rt::Builtin;

/// A function under `pcall` that is no longer than this only tries one thing.
constexpr std::size_t longest_probe = 8;

void add_each(Values& all, const Values& more, bool is_first) {
    if (is_first) all = more;
    all.resize(std::min(all.size(), more.size()));
    for (std::size_t i = 0; i < all.size(); ++i) all[i].add(more[i]);
}

Sources sources_of(std::span<const Possibilities> values) {
    Sources sources;
    for (const Possibilities& value : values) sources = sources | value.sources;
    return sources;
}

bool may_contain(const Possibilities& mode, std::string_view letters) {
    return std::ranges::any_of(mode.all<NamePattern>(), [&](const NamePattern& text) {
        return text.prefix().find_first_of(letters) != std::string::npos;
    });
}

}  // namespace

Values Reader::apply(Arguments call, Need at_most) {
    if (call.empty()) return {};
    has_called_ = true;
    const Possibilities& callee = call.front();
    Arguments arguments = call.subspan(1);
    const bool is_method = methods_.erase(instruction_->first) != 0 && !arguments.empty();
    if (const auto* imported = callee.only<Imported>();
        imported != nullptr && imported->key && std::min(need(), at_most) > Need::probe)
        findings_.doubts.push_back({Builtin::none, imported->module, *imported->key, instruction_->line});

    Values results;
    bool is_followed = !callee.is_open();
    for (const Possibilities::Item& item : callee.items()) {
        std::optional<Values> given;
        if (const auto* function = std::get_if<ir::FunctionId>(&item))
            given = apply_local(*function, arguments,
                                callee.items().size() == 1 ? at_most : std::min(at_most, Need::possible));
        if (const auto* builtin = std::get_if<Builtin>(&item))
            given = apply_followed(*builtin, arguments, at_most);
        is_followed = is_followed && given.has_value();
        add_each(results, given.value_or(Values{}), &item == &callee.items().front());
    }
    if (!is_followed && is_method) {
        for (const Made table : arguments.front().all<Made>())
            reading_.summary.tables[table].is_receiver = true;
        for (const Imported& imported : arguments.front().all<Imported>())
            findings_.stores.receivers.insert(imported.module);
        note_unfollowed(arguments.front());
    }
    if (!is_followed) escape(arguments.subspan(is_method ? 1 : 0));
    if (results.empty()) results.push_back(Possibilities::unknown());
    for (Possibilities& result : results) {
        if (callee.is_open()) result.add(Possibilities::unknown());
        result.sources = result.sources | sources_of(arguments);
    }
    return results;
}

Values Reader::apply_local(ir::FunctionId function, Arguments arguments, Need at_most) {
    const ir::Function& callee = reading_.chunk.at(function);
    if (arguments.size() > callee.parameter_count && callee.is_vararg)
        escape(arguments.subspan(callee.parameter_count));
    if (need() == Need::ruled_out) return {};
    pass(function, arguments);
    for (std::size_t i = 0; i < std::min<std::size_t>(arguments.size(), callee.parameter_count); ++i) {
        const Summary* earlier = reading_.earlier;
        escape_unless_in(earlier != nullptr ? &earlier->functions[index_of(function)].parameters[i] : nullptr,
                         arguments[i]);
    }
    Need& surest = reading_.summary.functions[index_of(function)].surest_call;
    surest = std::max(surest, std::min(need(), at_most));
    if (reading_.earlier == nullptr) return {};
    return {reading_.earlier->functions[index_of(function)].result};
}

void Reader::pass(ir::FunctionId function, Arguments arguments) {
    Values& parameters = reading_.summary.functions[index_of(function)].parameters;
    for (std::size_t i = 0; i < parameters.size(); ++i) parameters[i].gather(argument(arguments, i));
}

/// None if the arguments go where they are not followed.
std::optional<Values> Reader::apply_followed(Builtin function, Arguments arguments, Need at_most) {
    const Possibilities& first = argument(arguments, 0);
    const Possibilities& second = argument(arguments, 1);
    note_library_call(function, arguments, at_most);
    if (function == Builtin::base_pcall || function == Builtin::base_xpcall)
        return apply_protected(function, arguments);
    if (function == Builtin::package_require) return Values{require(first, at_most)};
    if (function == Builtin::base_rawget) return Values{field_of(first, second)};
    if (function == Builtin::base_ipairs || function == Builtin::base_pairs) {
        doubt(first, true);
        return Values{Possibilities::unknown(), first};
    }
    if (function == Builtin::base_assert && !arguments.empty()) {
        for (const Possibilities& other : arguments.subspan(1)) lose_sight_of(other);
        return Values{first.where(true)};
    }
    if (function == Builtin::debug_getupvalue) {
        escape(arguments);
        Possibilities upvalue = Possibilities::unknown();
        upvalue.add(Builtin::globals);
        return Values{Possibilities::unknown(), upvalue};
    }
    if (library::member(function).effect == library::Effect::getfenv) {
        Possibilities environment = Possibilities::unknown();
        environment.add(Builtin::globals);
        return Values{environment};
    }
    if (function == Builtin::debug_getinfo) return Values{Possibilities(Special::function_info)};
    if (function == Builtin::package_searchpath && first.is_literal() && second.may_be(Builtin::package_path))
        return Values{Possibilities(Special::module_path, {.module_name = true})};
    if (function == Builtin::table_concat && arguments.size() <= 2)
        return Values{
            joined_list(first, arguments.size() == 2 ? second : Possibilities(NamePattern::exactly("")))};
    if (function == Builtin::table_insert && arguments.size() >= 2) {
        assign(first, Possibilities(std::int64_t{1}), arguments.back());
        return Values{};
    }
    Values results = apply_text_function(reading_.lua, function, arguments);
    return !results.empty() || function == Builtin::base_type ? std::optional{std::move(results)}
                                                              : std::nullopt;
}

void Reader::note_library_call(Builtin function, Arguments arguments, Need at_most) {
    const Possibilities& first = argument(arguments, 0);
    const Possibilities& second = argument(arguments, 1);
    const library::Member& member = library::member(function);
    if (member.effect == library::Effect::load && first.is_literal() && !first.sources.any()) {
        refer(Kind::literal, first);
    } else if ((function == Builtin::base_dofile || function == Builtin::base_loadfile) &&
               !arguments.empty()) {
        if (first.only<Special>() == nullptr) refer(Kind::lua_file, first, at_most);
    } else {
        note_unfollowed(Possibilities(function));
    }
    if (function == Builtin::package_searchpath && first.is_literal())
        refer(Kind::module, first, Need::probe);
    if (function == Builtin::io_open || function == Builtin::io_lines || function == Builtin::io_input)
        refer(
            function == Builtin::io_open && may_contain(second, "wa+") ? Kind::written_file : Kind::read_file,
            first, at_most);
    if (function == Builtin::io_output) refer(Kind::written_file, first);
    if ((function == Builtin::string_find || function == Builtin::string_match) &&
        first.sources.command != second.sources.command)
        note_comparison(first, second);
    reading_.has_blind_stores |= function == Builtin::base_setmetatable || function == Builtin::base_rawset;

    const bool probes_depth =
        function == Builtin::debug_getlocal && at_most == Need::probe && instruction_->results <= 1;
    const bool sets_line_hook = function == Builtin::debug_sethook &&
                                (may_contain(second, "clr") || may_contain(argument(arguments, 2), "clr"));
    if (((function == Builtin::debug_getlocal || function == Builtin::debug_setlocal) && !probes_depth) ||
        sets_line_hook)
        refer(Kind::debug_only, library::full_name(member));
}

Values Reader::apply_protected(Builtin protector, Arguments arguments) {
    Values call(arguments.begin(), arguments.end());
    if (protector == Builtin::base_xpcall && call.size() > 1) {
        escape(call[1]);
        call.erase(call.begin() + 1);
    }
    if (const auto* function = argument(call, 0).only<ir::FunctionId>()) {
        const ir::Function& callee = reading_.chunk.at(*function);
        reading_.summary.functions[index_of(*function)].is_probe =
            callee.name.empty() && callee.code.size() <= longest_probe;
    }
    const bool requires_module =
        argument(call, 0).only<Builtin>() != nullptr && call.front().may_be(Builtin::package_require);
    const auto* name = requires_module ? argument(call, 1).only<NamePattern>() : nullptr;
    findings_.depends_on_others |= name != nullptr;
    Values results = apply(call, Need::probe);
    if (name != nullptr && name->is_exact() && program_ != nullptr) {
        const auto known = program_->modules_that_load.find(name->prefix());
        if (known != program_->modules_that_load.end())
            return {Possibilities(known->second), known->second ? results.front() : Possibilities::unknown()};
    }
    for (Possibilities& result : results) result.add(Possibilities::unknown());
    results.insert(results.begin(), Possibilities::unknown());
    return results;
}

Possibilities Reader::require(const Possibilities& name, Need at_most) {
    refer(Kind::module, name, at_most);
    Possibilities module = name.is_literal() ? Possibilities() : Possibilities::unknown();
    for (const NamePattern& text : name.all<NamePattern>()) {
        if (!text.is_exact()) continue;
        // Two of them add a function to it.
        if (library::is_preloaded(text.prefix(), reading_.lua.dialect()))
            findings_.stores.open_libraries.insert(Builtin::table);
        const bool is_library = library::is_library(text.prefix(), reading_.lua.dialect());
        module.add(is_library ? library_field(Builtin::globals, text.prefix())
                              : Possibilities(Imported{text.prefix()}));
    }
    return module;
}

}  // namespace luapp::survey
