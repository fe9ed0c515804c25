// What a register may hold, as far as the search for references cares.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "ir/function.hpp"
#include "modules/name_pattern.hpp"

namespace luapp::modules {

/// The value of a global or of a library's field, such as `package.path`.
struct Builtin {
    std::string_view name;

    bool operator==(const Builtin&) const = default;
};

/// A table whose constructor lists this string.
struct ListOf {
    std::string element;

    bool operator==(const ListOf&) const = default;
};

/// The cell that this instruction makes.
using Cell = const ir::Instruction*;

class Possibilities {
public:
    using Item = std::variant<NamePattern, Builtin, ListOf, Cell, ir::FunctionId>;

    /// None, as for nil, which is no use as a name or a function.
    Possibilities() = default;
    explicit Possibilities(const Item& item) { add(item); }
    static Possibilities unknown();

    void add(const Item& item);
    void add(const Possibilities& other);

    template <typename Kind>
    std::vector<Kind> all() const {
        std::vector<Kind> found;
        for (const Item& item : items_) {
            if (const Kind* match = std::get_if<Kind>(&item)) found.push_back(*match);
        }
        return found;
    }

    bool may_be(std::string_view builtin) const;
    /// Whether it is surely one of some known strings.
    bool is_literal() const;

    /// Each possibility, read as a string.
    std::vector<NamePattern> texts() const;

    Possibilities concatenated(const Possibilities& rest) const;

private:
    std::vector<Item> items_;
    /// It may also be anything else.
    bool is_open_ = false;
};

}  // namespace luapp::modules
