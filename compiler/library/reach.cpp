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

/// The key, if it reads or writes a field with a constant name.
const std::string* field_name(const ir::Function& function, const ir::Instruction& instruction) {
    const bool is_access = instruction.op == Opcode::get_index || instruction.op == Opcode::set_index;
    return is_access ? constant_text(function, instruction.b) : nullptr;
}

bool reads(const ir::Chunk& chunk, const ir::Instruction& instruction, ir::Register reg) {
    bool is_read = false;
    for_each_read(chunk, instruction, [&](ir::Register read) { is_read |= read == reg; });
    return is_read;
}

/// The access to a named field of the value that is made at `pc`, if nothing else is done with that value.
const ir::Instruction* only_field_access(const ir::Chunk& chunk, const ir::Function& function,
                                         std::size_t pc) {
    const ir::Register value = function.code[pc].dst;
    for (++pc; !reads(chunk, function.code[pc], value); ++pc) {
        const Opcode op = function.code[pc].op;
        if (has_effect(op, ir::effect::jumps) || has_effect(op, ir::effect::stops)) return nullptr;
    }
    const ir::Instruction& use = function.code[pc];
    if (field_name(function, use) == nullptr || use.c == operand_of(value)) return nullptr;
    if (use.op == Opcode::get_index && use.dst == value) return &use;
    const ir::Instruction& next = function.code[pc + 1];
    return next.live <= index_of(value) && !reads(chunk, next, value) ? &use : nullptr;
}

/// The argument, if the value that is made at `pc` is called at once with one constant string.
const std::string* only_argument(const ir::Function& function, std::size_t pc) {
    const ir::Register callee = function.code[pc].dst;
    const ir::Instruction& argument = function.code[pc + 1];
    if (argument.op != Opcode::move || argument.dst != callee + 1) return nullptr;
    const ir::Instruction& call = function.code[pc + 2];
    const bool is_call = call.op == Opcode::call || call.op == Opcode::tail_call;
    return is_call && call.first == callee ? constant_text(function, argument.a) : nullptr;
}

/// Whether that global leads to members that the program need not name.
bool is_gateway(std::string_view global) {
    constexpr std::string_view gateways[] = {"_G",      "package", "require",    "module",   "debug",
                                             "getfenv", "load",    "loadstring", "loadfile", "dofile"};
    return std::ranges::count(gateways, global) != 0;
}

bool is_dead_end(std::string_view gateway, std::string_view key) {
    return (gateway == "package" && (key == "path" || key == "cpath" || key == "config")) ||
           (gateway == "debug" && key == "traceback");
}

class Uses {
public:
    explicit Uses(const ir::Program& program) : dialect_(program.dialect) {
        for (const ir::Module& module : program.modules) {
            for (const ir::Function& function : module.chunk.functions) {
                for (std::size_t pc = 0; pc < function.code.size(); ++pc) note(module.chunk, function, pc);
            }
        }
    }

    bool could_be_anything() const { return could_be_anything_; }

    bool names(std::string_view global) const { return globals_.contains(std::string{global}); }

    bool reaches(const Member& row) const {
        const bool is_of_package = row.builtin == Builtin::package || row.home == Builtin::package;
        if (is_of_package && names("require")) return true;
        if (row.home == Builtin::globals) return names(row.key);
        // Any string leads to its library, and `gsub` looks keys up for the program.
        const bool may_index_strings = has_computed_keys_ || names("getmetatable") || keys_.contains("gsub");
        return keys_.contains(std::string{row.key}) || loose_.contains(std::string{member(row.home).key}) ||
               (row.home == Builtin::string && may_index_strings);
    }

private:
    void note(const ir::Chunk& chunk, const ir::Function& function, std::size_t pc) {
        const ir::Instruction& instruction = function.code[pc];
        could_be_anything_ |=
            (is_environment(function, instruction.a) && field_name(function, instruction) == nullptr) ||
            is_environment(function, instruction.b) || is_environment(function, instruction.c);
        if (!is_lookup(instruction)) return;
        has_computed_keys_ |= instruction.b.kind != ir::Operand::Kind::constant;
        const std::string* key = constant_text(function, instruction.b);
        if (key == nullptr) return;
        if (!is_environment(function, instruction.a)) return static_cast<void>(keys_.insert(*key));
        globals_.insert(*key);
        const std::string* module = *key == "require" ? only_argument(function, pc) : nullptr;
        if (module != nullptr) return note_required(module->substr(0, module->find('\0')));
        const ir::Instruction* access = only_field_access(chunk, function, pc);
        if (access == nullptr) return note_loose(*key);
        const std::string& field = *field_name(function, *access);
        if (*key != "_G") {
            could_be_anything_ |= is_gateway(*key) && !is_dead_end(*key, field);
        } else if (access->op == Opcode::get_index) {
            note_loose(field);
        }
    }

    void note_required(const std::string& module) {
        if (is_library(module, dialect_)) note_loose(module);
        could_be_anything_ |= is_preloaded(module, dialect_);
    }

    void note_loose(const std::string& global) {
        globals_.insert(global);
        loose_.insert(global);
        could_be_anything_ |= is_gateway(global);
    }

    Dialect dialect_;
    std::set<std::string> globals_;
    /// The globals whose values go anywhere but into the access to a named field.
    std::set<std::string> loose_;
    std::set<std::string> keys_;
    bool has_computed_keys_ = false;
    bool could_be_anything_ = false;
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
