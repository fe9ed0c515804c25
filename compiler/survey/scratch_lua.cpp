#include "survey/scratch_lua.hpp"

#include <algorithm>
#include <new>

#include "core/control/attention.hpp"
#include "core/control/call.hpp"
#include "core/module.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/chunk.hpp"
#include "lib/libraries.hpp"
#include "library/members.hpp"

namespace luapp::survey {
namespace {

using rt::State;
using rt::Value;

constexpr int most_instructions = 10'000'000;
constexpr std::size_t most_memory = std::size_t{256} << 20;
constexpr int deepest_data = 16;
constexpr std::size_t most_data = 1'000'000;

void give_up(State& state, rt::HookEvent /*event*/, std::uint32_t /*line*/) {
    rt::raise_here(state, "it runs for too long");
}

/// Errors do not unwind, so `body` must own nothing.
rt::Outcome run(State& state, rt::FunctionRef<void()> body) {
    install_hook(state, *state.thread,
                 {.handler = give_up, .mask = rt::on_count, .period = most_instructions});
    return rt::protect(state, body);
}

Value value_of(State& state, const ir::Constant& constant) {
    if (const auto* text = std::get_if<std::string>(&constant)) return rt::string_value(state, *text);
    if (const auto* integer = std::get_if<std::int64_t>(&constant)) return rt::integer(*integer);
    if (const auto* real = std::get_if<double>(&constant)) return rt::real(*real);
    const auto* truth = std::get_if<bool>(&constant);
    return truth != nullptr ? rt::boolean(*truth) : rt::nil;
}

Value value_of(State& state, rt::Builtin builtin) {
    if (builtin == rt::Builtin::globals) return rt::value_of(state.globals);
    const library::Member& member = library::member(builtin);
    return rt::raw_get(state, value_of(state, member.home).table(), member.key);
}

ir::Constant constant_of(Value value) {
    if (value.is_string()) return std::string(view(value.string()));
    if (value.is_integer()) return value.integer();
    if (value.is_real()) return value.real();
    return value.is_boolean() ? ir::Constant{value.is_truthy()} : ir::Nil{};
}

Data data_of(Value value, int depth, std::size_t& count) {
    Data data{constant_of(value), {}, {}};
    if (!value.is_table() || depth == deepest_data) return data;
    rt::Table* table = value.table();
    for (rt::Integer key = 1; key <= raw_length(table) && ++count < most_data; ++key)
        data.list.push_back(data_of(raw_get(table, key), depth + 1, count));
    rt::Cursor cursor{};
    for (Value key, item; next_pair(table, cursor, key, item) && ++count < most_data;) {
        if (key.is_string())
            data.fields.push_back({std::string(view(key.string())), data_of(item, depth + 1, count)});
    }
    std::ranges::sort(data.fields, {}, &Data::Field::key);
    return data;
}

}  // namespace

const Data& Data::operator[](std::string_view key) const {
    static const Data nothing{};
    const auto found = std::ranges::find(fields, key, &Field::key);
    return found != fields.end() ? found->value : nothing;
}

ScratchLua::ScratchLua(Dialect dialect) : dialect_(dialect), state_(rt::new_state(dialect)) {
    if (state_ == nullptr) throw std::bad_alloc();
    set_memory_limit(*state_, most_memory);
    const auto prepare = [&] {
        if (dialect_.is_classic()) install_classic_libraries(*state_);
        open_libraries(*state_);
        install_evaluator(*state_);
    };
    if (run(*state_, prepare).failed()) throw std::bad_alloc();
}

ScratchLua::~ScratchLua() { close_state(state_); }

std::string ScratchLua::text_of(rt::Builtin builtin) {
    Value value = rt::nil;
    run(*state_, [&] { value = value_of(*state_, builtin); });
    return value.is_string() ? std::string(view(value.string())) : "";
}

std::optional<std::vector<ir::Constant>> ScratchLua::call(rt::Builtin function,
                                                          std::span<const ir::Constant> arguments) {
    State& state = *state_;
    std::vector<Value> values(arguments.size());
    std::span<Value> results;
    const auto body = [&] {
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = value_of(state, arguments[i]);
        results = values_of(state, rt::call(state, value_of(state, function), values));
    };
    if (run(state, body).failed()) return std::nullopt;
    std::vector<ir::Constant> constants;
    for (const Value result : results) constants.push_back(constant_of(result));
    return constants;
}

std::variant<Data, std::string> ScratchLua::read_settings(std::string_view source, const std::string& path) {
    State& state = *state_;
    const std::string text(source);
    Value settings = rt::nil;
    const auto body = [&] {
        const rt::Loaded chunk = load_chunk(state, text, format_string(state, "@%s", path.c_str()), "t");
        if (chunk.failed()) raise(state, chunk.value);
        settings = rt::value_of(new_table(state));
        pin(state, settings.table());
        set_environment(state, chunk.value.function(), settings);
        rt::call(state, chunk.value, {});
    };
    if (const rt::Outcome outcome = run(state, body); outcome.failed()) {
        const std::string error(outcome.error.is_string() ? view(outcome.error.string())
                                                          : "it raises an error");
        return error.starts_with(path + ':') ? error : path + ": " + error;
    }
    std::size_t count = 0;
    return data_of(settings, 0, count);
}

}  // namespace luapp::survey
