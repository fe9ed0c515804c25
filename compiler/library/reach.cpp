// A member is reached under a constant key, or through a table that the program treats as a value.
#include "library/reach.hpp"

#include <algorithm>
#include <set>

#include "ir/registers.hpp"
#include "library/members.hpp"

namespace luapp::library {

namespace {

using ir::Opcode;
using rt::Builtin;

const std::string* constant_text(const ir::Function& function, ir::Operand operand) {
    return operand.kind == ir::Operand::Kind::constant
               ? std::get_if<std::string>(&function.constants[operand.index])
               : nullptr;
}

bool is_environment(const ir::Function& function, ir::Operand operand) {
    return operand.kind == ir::Operand::Kind::upvalue && function.upvalues[operand.index].is_environment;
}

bool is_lookup(const ir::Instruction& instruction) {
    return instruction.op == Opcode::get_index || instruction.op == Opcode::method;
}

class Uses {
public:
    explicit Uses(const ir::Program& program) {
        for (const ir::Module& module : program.modules) {
            for (const ir::Function& function : module.chunk.functions) {
                for (std::size_t pc = 0; pc < function.code.size(); ++pc) note(function, pc);
            }
        }
    }

    bool could_be_anything() const {
        constexpr const char* gateways[] = {"_G",      "package", "require",    "module",   "debug",
                                            "getfenv", "load",    "loadstring", "loadfile", "dofile"};
        return has_loose_environment_ ||
               std::ranges::any_of(gateways, [&](const char* name) { return globals_.contains(name); });
    }

    bool names(std::string_view global) const { return globals_.contains(std::string{global}); }

    bool reaches(const Member& row) const {
        if (row.home == Builtin::globals) return names(row.key);
        // Any string leads to its library, and `gsub` looks keys up for the program.
        const bool may_index_strings = has_computed_keys_ || names("getmetatable") || keys_.contains("gsub");
        return keys_.contains(std::string{row.key}) || loose_.contains(std::string{member(row.home).key}) ||
               (row.home == Builtin::string && may_index_strings);
    }

private:
    void note(const ir::Function& function, std::size_t pc) {
        const ir::Instruction& instruction = function.code[pc];
        const std::string* key = constant_text(function, instruction.b);
        const bool is_named =
            key != nullptr && (instruction.op == Opcode::get_index || instruction.op == Opcode::set_index);
        has_loose_environment_ |= (is_environment(function, instruction.a) && !is_named) ||
                                  is_environment(function, instruction.b) ||
                                  is_environment(function, instruction.c);
        if (!is_lookup(instruction)) return;
        has_computed_keys_ |= instruction.b.kind != ir::Operand::Kind::constant;
        if (key == nullptr) return;
        if (!is_environment(function, instruction.a)) return static_cast<void>(keys_.insert(*key));
        globals_.insert(*key);
        const ir::Instruction& next = function.code[pc + 1];
        const bool is_only_indexed = next.op == Opcode::get_index && next.a == operand_of(instruction.dst) &&
                                     next.dst == instruction.dst &&
                                     constant_text(function, next.b) != nullptr;
        if (!is_only_indexed) loose_.insert(*key);
    }

    std::set<std::string> globals_;
    /// The globals whose values go anywhere but into a lookup of a constant.
    std::set<std::string> loose_;
    std::set<std::string> keys_;
    bool has_computed_keys_ = false;
    bool has_loose_environment_ = false;
};

/// Whether other members are made from it.
bool is_foundation(Builtin builtin) {
    constexpr Builtin foundations[] = {Builtin::base_next,   Builtin::base_tostring, Builtin::math_atan,
                                       Builtin::math_random, Builtin::io_stdin,      Builtin::io_stdout,
                                       Builtin::base_unpack};
    return std::ranges::count(foundations, builtin) != 0;
}

bool is_library_table(const Member& row) {
    return row.home == Builtin::globals && row.builtin != Builtin::base_globals && !row.is_function() &&
           row.results.types[0] == ir::types::table;
}

/// The library that puts it in its place.
Builtin library_of(const Member& row) {
    const bool is_of_package = row.builtin == Builtin::package_require ||
                               row.builtin == Builtin::package_module || row.home == Builtin::package_preload;
    return is_of_package ? Builtin::package : row.home;
}

template <typename Keeps>
Libraries members_where(const Dialect& dialect, Keeps keeps) {
    Libraries libraries{{Builtin::globals}};
    for (const Member& row : members()) {
        if (!row.exists_in(dialect) || row.home == Builtin::none || !keeps(row)) continue;
        const auto home = std::ranges::find(libraries, library_of(row),
                                            [](const std::vector<Builtin>& rows) { return rows.front(); });
        if (is_library_table(row)) {
            libraries.push_back({row.builtin});
        } else if (home != libraries.end()) {
            home->push_back(row.builtin);
        }
    }
    return libraries;
}

}  // namespace

Libraries all_members(const Dialect& dialect) {
    return members_where(dialect, [](const Member&) { return true; });
}

Libraries reachable_members(const ir::Program& program) {
    const Uses uses{program};
    if (uses.could_be_anything()) return all_members(program.dialect);
    return members_where(program.dialect, [&](const Member& row) {
        return row.builtin == Builtin::string || uses.reaches(row) || is_foundation(row.builtin);
    });
}

}  // namespace luapp::library
