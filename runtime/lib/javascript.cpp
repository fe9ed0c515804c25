// Calls between Lua and JavaScript. Tables are copied; functions and JavaScript's other objects go as
// handles.
#include <cmath>
#include <cstdio>

#include "core/control/error.hpp"
#include "core/control/stack.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"
#include "lib/libraries.hpp"
#include "lib/library_state.hpp"
#include "platform/web/imports.hpp"

namespace luapp::rt {
namespace {

constexpr char functions_key[] = "_JS_FUNCTIONS";
constexpr unsigned max_nesting = 200;
constexpr Integer max_exact_integer = Integer{1} << 53;

// A module runs one script.
State* connected = nullptr;
std::uint32_t last_handle = 0;

void release_handle(void* bytes) { luapp_release(*static_cast<std::uint32_t*>(bytes)); }

Value new_handle(State& state, double number) {
    Userdata* handle = new_userdata(state, sizeof(std::uint32_t), 0, release_handle);
    *static_cast<std::uint32_t*>(handle->bytes()) = static_cast<std::uint32_t>(number);
    return value_of(handle);
}

std::uint32_t number_of_handle(Value handle) {
    return *static_cast<std::uint32_t*>(handle.userdata()->bytes());
}

Results call_javascript(Call& call);

/// One way of one call. It has no safepoint, so it needs no roots.
class Message {
public:
    explicit Message(State& state) : state_(state) {}

    void send_all(std::span<const Value> values) {
        luapp_begin_message();
        for (const Value value : values) send(value);
    }

    Value receive() {
        double number = 0;
        const Token token = luapp_receive(&number);
        switch (token) {
            case Token::nil: return nil;
            case Token::false_value: return boolean(false);
            case Token::true_value: return boolean(true);
            case Token::number: return number_from(number);
            case Token::integer: return receive_integer();
            case Token::string:
                return value_of(build_string(state_, static_cast<std::size_t>(number), luapp_receive_bytes));
            case Token::list:
            case Token::record: return receive_table(token, static_cast<Integer>(number));
            case Token::earlier_table: return raw_get(tables(), static_cast<Integer>(number) + 1);
            case Token::object: return new_handle(state_, number);
            case Token::function: break;
        }
        const Value handle = new_handle(state_, number);
        return value_of(new_native(state_, call_javascript, {&handle, 1}));
    }

private:
    static void put(Token token, double number = 0, const void* bytes = nullptr) {
        luapp_send(token, number, bytes);
    }

    Table* tables() { return tables_ != nullptr ? tables_ : tables_ = new_table(state_); }

    void nest(FunctionRef<void()> body) {
        if (++depth_ > max_nesting) raise_here(state_, "table is nested too deeply to be passed");
        with_stack(state_, 0, body);
        --depth_;
    }

    void send(Value value) {
        if (value.is_nil()) return put(Token::nil);
        if (value.is_boolean()) return put(value.is_truthy() ? Token::true_value : Token::false_value);
        if (value.is_integer() &&
            (value.integer() > max_exact_integer || value.integer() < -max_exact_integer))
            return put(Token::integer, 0, &value.bits);
        if (value.is_number()) return put(Token::number, value.number());
        if (value.is_string()) return put(Token::string, value.string()->length, value.string()->data());
        if (value.is_table()) return nest([&] { send_table(value.table()); });
        if (value.is_userdata() && value.userdata()->release == release_handle)
            return put(Token::object, number_of_handle(value));
        if (!value.is_function())
            raise_here(state_, "a %s cannot be passed to JavaScript",
                       value.is_thread() ? "thread" : "userdata");
        raw_set(state_, registry_table(state_, functions_key), Integer{++last_handle}, value);
        put(Token::function, last_handle);
    }

    void send_table(Table* table) {
        if (const Value place = raw_get(tables(), value_of(table)); !place.is_nil())
            return put(Token::earlier_table, place.number());
        raw_set(state_, tables(), value_of(table), integer(table_count_++));
        Integer count = 0;
        Integer in_list = 0;
        const Integer length = raw_length(table);
        Value key = nil;
        Value value = nil;
        while (next_after(state_, table, key, value)) {
            ++count;
            if (key.is_integer() && key.integer() >= 1 && key.integer() <= length) ++in_list;
        }
        if (count == in_list) {
            put(Token::list, static_cast<double>(length));
            for (Integer index = 1; index <= length; ++index) send(raw_get(table, index));
            return;
        }
        put(Token::record, static_cast<double>(count));
        for (key = nil; next_after(state_, table, key, value);) {
            if (!key.is_string() && !key.is_number())
                raise_here(state_, "only strings and numbers can be passed to JavaScript as keys");
            send(key);
            send(value);
        }
    }

    Value number_from(double number) const {
        const bool is_whole = std::fabs(number) <= max_exact_integer && std::trunc(number) == number &&
                              !(number == 0 && std::signbit(number));
        return is_whole && !state_.dialect.is_classic() ? integer(static_cast<Integer>(number))
                                                        : real(number);
    }

    Value receive_integer() const {
        Integer number = 0;
        luapp_receive_bytes(&number);
        return state_.dialect.is_classic() ? real(static_cast<double>(number)) : integer(number);
    }

    Value receive_table(Token token, Integer count) {
        Table* table = new_table(state_);
        raw_set(state_, tables(), ++table_count_, value_of(table));
        nest([&] {
            for (Integer index = 1; index <= count; ++index) {
                const Value key = token == Token::list ? integer(index) : receive();
                raw_set(state_, table, key, receive());
            }
        });
        return value_of(table);
    }

    State& state_;
    Table* tables_ = nullptr;
    Integer table_count_ = 0;
    unsigned depth_ = 0;
};

Value call_handle(State& state, std::uint32_t handle, std::span<const Value> arguments) {
    Message(state).send_all(arguments);
    Frame* const frame = state.frame;
    const bool succeeded = luapp_call(handle);
    state.frame = frame;
    const Value result = Message(state).receive();
    if (!succeeded) raise(state, result);
    return result;
}

Results call_javascript(Call& call) {
    return call_handle(call.state, number_of_handle(call.upvalue(0)), call.arguments());
}

bool call_lua(std::uint32_t handle, std::uint32_t count) {
    State& state = *connected;
    const Outcome outcome = protect(state, [&] {
        Message message(state);
        const std::span<Value> received = reserve_results(state, count);
        for (Value& value : received) value = message.receive();
        const Value function = raw_get(registry_table(state, functions_key), Integer{handle});
        const Results results = with_list(state, received, {},
                                          [&](std::span<Value> list) { return call(state, function, list); });
        Message(state).send_all(values_of(state, results));
    });
    // An error that cannot be passed arrives as undefined.
    if (outcome.failed() && protect(state, [&] { Message(state).send_all({&outcome.error, 1}); }).failed())
        luapp_begin_message();
    std::fflush(stdout);
    return !outcome.failed();
}

void release_function(std::uint32_t handle) {
    raw_set(*connected, registry_table(*connected, functions_key), Integer{handle}, nil);
}

Results open_module(Call& call) {
    const Value exposed = call_handle(call.state, 0, {});
    return exposed.is_nil() ? value_of(new_table(call.state)) : exposed;
}

void give_result(State& state, Value result) {
    Message(state).send_all({&result, 1});
    luapp_give_result();
    std::fflush(stdout);
}

}  // namespace

void install_javascript(State& state) {
    static constexpr JavaScriptEntries entries{call_lua, release_function};
    connected = &state;
    if (luapp_connect(&entries)) library_state(state).take_script_result = give_result;
    raw_set(state, registry_table(state, preload_key), "js", value_of(new_native(state, open_module)));
}

}  // namespace luapp::rt
