// A Lua state inside the compiler, so that what it works out ahead of time is what a program would get.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include <luapp/builtins.hpp>
#include <luapp/dialect.hpp>
#include <luapp/program.hpp>

#include "ir/function.hpp"

namespace luapp::survey {

/// A value without functions or cycles.
struct Data {
    struct Field;

    /// Nil for a table.
    ir::Constant scalar;
    std::vector<Data> list;
    /// Under strings, sorted.
    std::vector<Field> fields;

    /// Nil if there is none.
    const Data& operator[](std::string_view key) const;
    const std::string* text() const { return std::get_if<std::string>(&scalar); }
};

struct Data::Field {
    std::string key;
    Data value;
};

/// Whatever it runs is stopped after a fraction of a second, and has little memory.
class ScratchLua {
public:
    explicit ScratchLua(Dialect dialect);
    ~ScratchLua();
    ScratchLua(const ScratchLua&) = delete;
    ScratchLua& operator=(const ScratchLua&) = delete;

    const Dialect& dialect() const { return dialect_; }

    /// Of a member of the library that is a string.
    std::string text_of(rt::Builtin builtin);
    /// None if it raises.
    std::optional<std::vector<ir::Constant>> call(rt::Builtin function,
                                                  std::span<const ir::Constant> arguments);
    /// Runs the text with no library but the methods of strings. Gives the globals that it has set, or an
    /// error.
    std::variant<Data, std::string> read_settings(std::string_view source, const std::string& path);

private:
    Dialect dialect_;
    rt::State* state_;
};

}  // namespace luapp::survey
