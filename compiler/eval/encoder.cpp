// Turns the IR into records.
#include "eval/encoder.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <unordered_map>

#include "eval/record.hpp"
#include "ir/lower.hpp"
#include "ir/registers.hpp"
#include "ir/sites.hpp"

namespace luapp::eval {
namespace {

using ir::index_of;
using ir::Opcode;
using ir::Operand;

static_assert(index_of(ir::Tail::results) == index_of(rt::Tail::results) &&
              index_of(ir::Tail::varargs) == index_of(rt::Tail::varargs) &&
              ir::open_results == rt::open_results);

std::uint32_t size_of(const auto& container) { return static_cast<std::uint32_t>(container.size()); }

Slot slot_of(Operand operand) {
    return operand.kind == Operand::Kind::constant ? constant_slot(operand.index)
                                                   : register_slot(operand.index);
}

Action action_on_floats(Opcode op) {
    switch (op) {
        case Opcode::add: return Action::add_as_floats;
        case Opcode::subtract: return Action::subtract_as_floats;
        case Opcode::multiply: return Action::multiply_as_floats;
        case Opcode::modulo: return Action::modulo_as_floats;
        case Opcode::negate: return Action::negate_as_floats;
        case Opcode::for_prepare: return Action::for_prepare_as_floats;
        default: return static_cast<Action>(op);
    }
}

/// Functions come before those nested in them, so the last descendant is that of the last child.
std::vector<std::uint32_t> count_nested_functions(const ir::Chunk& chunk) {
    std::vector<std::uint32_t> counts(chunk.functions.size());
    for (std::uint32_t id = size_of(counts); id-- > 0;) {
        for (const ir::Instruction& instruction : chunk.functions[id].code) {
            if (instruction.op != Opcode::closure) continue;
            counts[id] = std::max(counts[id], instruction.index - id + counts[instruction.index]);
        }
    }
    return counts;
}

class FunctionEncoder {
public:
    FunctionEncoder(const ir::Function& function, std::uint32_t id, const ir::LoweringOptions& options)
        : function_(function), id_(id), options_(options) {
        for (const ir::Constant& constant : function.constants) {
            constants_.push_back(std::visit([&](const auto& value) { return encoded(value); }, constant));
        }
        strings_size_ = size_of(text_);
        add_steps();
        for (const ir::Upvalue& upvalue : function.upvalues) add_capture(upvalue);
        add_debug_info();
    }

    void write(std::string& output, std::uint32_t nested_functions) const {
        const Header header{.constants = size_of(constants_),
                            .steps = size_of(steps_),
                            .captures = size_of(captures_),
                            .locals = size_of(locals_),
                            .active_lines = size_of(active_lines_),
                            .strings_size = strings_size_,
                            .names_size = size_of(text_) - strings_size_,
                            .nested_functions = nested_functions,
                            .first_line = function_.first_line,
                            .last_line = function_.last_line,
                            .parameter_count = function_.parameter_count,
                            .register_count = function_.register_count,
                            .is_vararg = function_.is_vararg};
        if (output.empty())
            output.reserve(2 * sizeof header + steps_.size() * (sizeof(Step) + sizeof(rt::Value)) +
                           text_.size());
        output += bytes_of(header);
        const auto append = [&](const auto&... parts) { (output.append(bytes_of(std::span(parts))), ...); };
        append(constants_, steps_, captures_, locals_, active_lines_, text_);
        output += padding_after(output.size());
    }

private:
    static rt::Value encoded(ir::Nil) { return rt::nil; }
    static rt::Value encoded(bool value) { return rt::boolean(value); }
    static rt::Value encoded(std::int64_t value) { return rt::integer(value); }
    static rt::Value encoded(double value) { return rt::real(value); }
    rt::Value encoded(const std::string& value) {
        const rt::TextRange range{size_of(text_), size_of(value)};
        text_ += value;
        return {std::bit_cast<std::uint64_t>(range), rt::Tag::string};
    }

    std::uint32_t add_name(const std::string& name) {
        if (name.empty()) return 0;
        const auto [entry, is_new] = name_offsets_.try_emplace(name, size_of(text_));
        if (is_new) text_.append(name).push_back('\0');
        return entry->second;
    }

    bool has_field_key(const ir::Instruction& instruction) const {
        if (instruction.b.kind != Operand::Kind::constant) return false;
        const auto* key = std::get_if<std::string>(&function_.constants[instruction.b.index]);
        return key && key->size() <= rt::max_short_string;
    }

    Action action_for(const ir::Instruction& instruction) const {
        const Opcode op = instruction.op;
        const bool is_upvalue = instruction.a.kind == Operand::Kind::upvalue;
        if (op == Opcode::get_cell && is_upvalue) return Action::get_upvalue;
        if (op == Opcode::set_cell && is_upvalue) return Action::set_upvalue;
        if (op == Opcode::get_index && has_field_key(instruction)) return Action::get_field;
        if (op == Opcode::method && has_field_key(instruction)) return Action::field_method;
        if (op == Opcode::set_index && options_.dialect.enabled.usedindex) return Action::set_used_index;
        if (op == Opcode::set_index && has_field_key(instruction)) return Action::set_field;
        if (op == Opcode::return_values && instruction.count == 1 && instruction.tail == ir::Tail::none)
            return Action::return_value;
        return options_.dialect.has_integers() ? static_cast<Action>(op) : action_on_floats(op);
    }

    std::size_t index_for(const ir::Instruction& instruction) const {
        if (has_effect(instruction.op, ir::effect::jumps))
            return positions_[index_of(instruction.target)] - steps_.size();
        if (instruction.op == Opcode::closure) return instruction.index - id_;
        if (instruction.op == Opcode::new_table) return function_.constructors[instruction.index].list_size;
        return instruction.a.kind == Operand::Kind::upvalue ? instruction.a.index : instruction.index;
    }

    std::uint16_t count_for(const ir::Instruction& instruction) const {
        if (instruction.op != Opcode::new_table) return instruction.count;
        const ir::Constructor& constructor = function_.constructors[instruction.index];
        const std::size_t keys = constructor.field_names.size() + constructor.other_keys;
        return static_cast<std::uint16_t>(
            std::min<std::size_t>(keys, std::numeric_limits<std::uint16_t>::max()));
    }

    void add_steps() {
        const std::vector<ir::Instruction>& code = function_.code;
        const auto is_hook = [&](std::size_t pc) { return code[pc].op == Opcode::hook; };
        positions_.reserve(code.size());
        steps_.reserve(code.size());
        for (std::uint32_t pc = 0, position = 0; pc < code.size(); position += is_hook(pc++) ? 0 : 1)
            positions_.push_back(position);
        for (const bool adds_hooks : {false, true}) {
            for (std::uint32_t pc = 0; pc < code.size(); ++pc) {
                if (is_hook(pc) == adds_hooks) add_step(code[pc], pc, pc > 0 && is_hook(pc - 1));
            }
        }
    }

    void add_step(const ir::Instruction& instruction, std::uint32_t pc, bool has_hook) {
        const Action action = action_for(instruction);
        if (action == Action::get_field && !has_hook && !steps_.empty() &&
            steps_.back().action == Action::get_upvalue) {
            steps_.back().action = Action::get_upvalue_field;
        }
        const rt::Site site{instruction.line, add_name(site_names(instruction.names)), instruction.live,
                            event_of(instruction.op), false};
        steps_.push_back({.action = action,
                          .tail = static_cast<rt::Tail>(instruction.tail),
                          .sense = instruction.sense,
                          .has_hook = has_hook,
                          .count = count_for(instruction),
                          .results = instruction.results,
                          .dst = register_slot(index_of(instruction.dst)),
                          .first = register_slot(index_of(instruction.first)),
                          .a = slot_of(instruction.a),
                          .b = slot_of(instruction.b),
                          .c = slot_of(instruction.c),
                          .index = static_cast<std::int32_t>(index_for(instruction)),
                          .site = {site, pc}});
    }

    void add_capture(const ir::Upvalue& upvalue) {
        using Source = rt::Capture::Source;
        const bool is_hidden = upvalue.is_environment && options_.dialect.has_function_environments();
        captures_.push_back({is_hidden                                   ? Source::environment
                             : upvalue.source.kind == Operand::Kind::reg ? Source::reg
                                                                         : Source::upvalue,
                             rt::Capture::Holding::in_cell, static_cast<std::uint16_t>(upvalue.source.index),
                             add_name(upvalue.name)});
    }

    void add_debug_info() {
        locals_.reserve(function_.locals.size());
        active_lines_.reserve(steps_.size() - positions_.back());
        for (const ir::Local& local : function_.locals) {
            // Filled in place, so that the padding stays zero.
            rt::LocalInfo& info = locals_.emplace_back();
            info.name = add_name(local.name);
            info.from = static_cast<std::uint32_t>(local.from);
            info.to = static_cast<std::uint32_t>(local.to);
            info.reg = static_cast<std::uint16_t>(local.reg);
            info.in_cell = local.in_cell;
        }
        for (const ir::Instruction& instruction : function_.code) {
            if (instruction.op == Opcode::hook) active_lines_.push_back(instruction.line);
        }
    }

    const ir::Function& function_;
    std::uint32_t id_;
    const ir::LoweringOptions& options_;
    std::vector<rt::Value> constants_;
    std::vector<Step> steps_;
    /// Of the step that each instruction becomes or, if it is a hook, precedes.
    std::vector<std::uint32_t> positions_;
    std::vector<rt::Capture> captures_;
    std::vector<rt::LocalInfo> locals_;
    std::vector<std::uint32_t> active_lines_;
    std::string text_{'\0'};
    std::uint32_t strings_size_ = 0;
    std::unordered_map<std::string, std::uint32_t> name_offsets_;
};

}  // namespace

std::string encode(std::string_view source, const Dialect& dialect) {
    // Nothing tells whether the debug library will be used on this code, so it is ready for that.
    const ir::LoweringOptions options{
        .dialect = dialect, .all_upvalues_in_cells = true, .debug = true, .data_tables = false};
    const ir::Chunk chunk = ir::compile_chunk(source, options);
    const std::vector<std::uint32_t> nested = count_nested_functions(chunk);
    std::string records;
    for (std::uint32_t id = 0; id < chunk.functions.size(); ++id) {
        FunctionEncoder(chunk.functions[id], id, options).write(records, nested[id]);
    }
    return records;
}

}  // namespace luapp::eval
