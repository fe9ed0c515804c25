// What a register may hold, as far as the survey cares.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include <luapp/builtins.hpp>

#include "ir/function.hpp"
#include "survey/name_pattern.hpp"

namespace luapp::survey {

/// The cell or the table that this instruction makes.
using Made = const ir::Instruction*;

/// The table `arg`, one from `debug.getinfo`, and what `package.searchpath` gives for a known name.
enum class Special : std::uint8_t { arguments, function_info, module_path };

/// What `require` gives for that name, or a field of it.
struct Imported {
    std::string module;
    std::optional<std::string> key{};
    bool operator==(const Imported&) const = default;
};

/// The nil that a global or a field of the library is if nothing sets it.
struct Absent {
    rt::Builtin home;
    std::string key;
    std::uint32_t line;
    bool operator==(const Absent&) const = default;
};

/// What a value was made from that is a little different when the program runs.
struct Sources {
    bool command = false;
    bool own_source = false;
    bool module_name = false;

    bool any() const { return command || own_source || module_name; }
    Sources operator|(Sources other) const {
        return {command || other.command, own_source || other.own_source, module_name || other.module_name};
    }
    bool operator==(const Sources&) const = default;
};

class Possibilities {
public:
    using Item = std::variant<NamePattern, ir::Nil, bool, std::int64_t, double, rt::Builtin, Made,
                              ir::FunctionId, Special, Imported, Absent>;

    /// None yet.
    Possibilities() = default;
    explicit Possibilities(const Item& item, Sources made_from = {}) : sources(made_from) { add(item); }
    static Possibilities unknown(Sources made_from = {});
    static Possibilities of(const ir::Constant& constant);

    Sources sources;

    void add(const Item& item);
    void add(const Possibilities& other);
    /// For a place that many values go to. Once it is open and full, what is added is left out.
    void gather(const Possibilities& other);

    std::span<const Item> items() const {
        return items_ != nullptr ? std::span<const Item>{*items_} : std::span<const Item>{};
    }
    /// It may also be anything else.
    bool is_open() const { return is_open_ || items().empty(); }

    template <typename Kind>
    std::vector<Kind> all() const {
        std::vector<Kind> found;
        for (const Item& item : items()) {
            if (const Kind* match = std::get_if<Kind>(&item)) found.push_back(*match);
        }
        return found;
    }
    /// Null unless it is surely one item, of that kind.
    template <typename Kind>
    const Kind* only() const {
        return !is_open_ && items().size() == 1 ? std::get_if<Kind>(&items().front()) : nullptr;
    }
    bool may_be(const Item& item) const;
    /// Whether it is surely one of some known strings.
    bool is_literal() const;

    /// None unless it is sure.
    std::optional<ir::Constant> constant() const;
    std::optional<bool> truth() const;
    /// What is left where a test of it has given `truth`.
    Possibilities where(bool truth) const;

    /// Each possibility but nil and false, read as a string.
    std::vector<NamePattern> texts() const;
    Possibilities concatenated(const Possibilities& rest) const;

    bool operator==(const Possibilities& other) const;

private:
    /// Shared between copies, as every jump copies all registers. Null if there are none.
    std::shared_ptr<std::vector<Item>> items_;
    bool is_open_ = false;
};

using Values = std::vector<Possibilities>;

/// None for what is not one.
std::optional<ir::Constant> constant_of(const Possibilities::Item& item);

}  // namespace luapp::survey
