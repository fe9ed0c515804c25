#include "emit/generic.hpp"

#include <span>

#include <fmt/format.h>

#include <luapp/steps.hpp>

#include "emit/probes.hpp"
#include "emit/spelling.hpp"
#include "emit/steps.hpp"
#include "ssa/shapes.hpp"
#include "tuning.hpp"

namespace luapp::emit {
namespace {

using fmt::format;
using ir::index_of;
using ir::Instruction;
using ir::Opcode;

/// From this length on, an unoptimised function's frame may not fit the stack's reserve.
constexpr std::size_t long_function = 64;
/// A C++ compiler's time grows with the square of a function's length, so a longer one is written in parts.
constexpr std::size_t longest_in_one_piece = 1500;
constexpr std::size_t part_size = 500;

constexpr std::string_view variables =
    "const Value* const up = self->upvalues(); const PoolConstant* const k = self->pool->constants(); "
    "int rounds_to_wait = 0;";

std::string reg(ir::Register r) { return format("r[{}]", index_of(r)); }
std::string address(ir::Register r) { return format("r + {}", index_of(r)); }
std::string label(ir::Pc pc) { return format("i{}", index_of(pc)); }
std::string label(ssa::ResumePoint point) { return format("resume{}", point.code()); }

std::string_view tail(const Instruction& instruction) { return tail_enumerator(instruction.tail); }

std::string wanted(const Instruction& instruction) {
    return instruction.results == ir::open_results ? "open_results" : std::to_string(instruction.results);
}

std::string jump_when(bool sense, const std::string& condition, const Instruction& instruction) {
    return format("if ({}{}) goto {};", sense ? "" : "!", condition, label(instruction.target));
}

bool is_jump(const Instruction& instruction) { return has_effect(instruction.op, ir::effect::jumps); }

std::set<ir::Pc> targets_of(std::span<const Instruction> code) {
    std::set<ir::Pc> targets;
    for (const Instruction& instruction : code) {
        if (is_jump(instruction)) targets.insert(instruction.target);
    }
    return targets;
}

std::set<ir::Pc> loop_headers_of(const ir::Function& function) {
    std::set<ir::Pc> headers;
    for (ir::Pc pc{0}; index_of(pc) < function.code.size(); pc = pc + 1) {
        if (is_jump(function.at(pc)) && function.at(pc).target <= pc) headers.insert(function.at(pc).target);
    }
    return headers;
}

std::string cases_for(const std::set<ssa::ResumePoint>& points) {
    std::string cases;
    for (const ssa::ResumePoint point : points)
        cases += format(" case {}: goto {};", point.code(), label(point));
    return cases;
}

class GenericWriter {
public:
    GenericWriter(Emission& emission, ssa::FunctionRef ref)
        : emission_(emission),
          ref_(ref),
          module_(emission.program.at(ref.module)),
          function_(module_.chunk.at(ref.function)),
          plan_(emission.plan.at(ref)),
          constants_(emission.constants_of(ref.module)),
          loop_headers_(loop_headers_of(function_)),
          entrances_(plan_.resume_points),
          probes_(emission, ref, code_) {}

    Code write() && {
        const std::string symbol = emission_.symbols.generic(ref_);
        const std::size_t size = function_.code.size();
        const bool is_split = size > longest_in_one_piece;
        const std::string body = is_split ? write_in_parts(symbol) : write_whole();
        code_.declarations.insert(declare_entry(symbol));
        if (size < long_function) {
            code_.text += format("Results {}{} {{\n{}}}\n", symbol, entry_parameters, body);
            return std::move(code_);
        }
        code_.text += format("static Results {}_body{} {{\n{}}}\n", symbol, entry_parameters, body);
        code_.text += format(
            "Results {0}{1} {{\n    return enter_long({0}_body, {2}, caller, self, arguments, count);\n}}\n",
            symbol, entry_parameters, is_split ? part_size : size);
        return std::move(code_);
    }

private:
    std::string write_whole() {
        write_instructions(0, function_.code.size());
        Statements lines = prologue();
        lines.add(variables);
        if (!plan_.loops.empty()) lines.label("dispatch");
        if (!plan_.resume_points.empty())
            lines.add(format("switch (place) {{{} default: break; }}", cases_for(plan_.resume_points)));
        return site_table() + lines.text() + statements_.text();
    }

    /// Adds a `Part` for each run of instructions, and returns the body that runs them.
    std::string write_in_parts(const std::string& symbol) {
        for (std::size_t pc = 0; pc < function_.code.size(); ++pc) {
            const Instruction& instruction = function_.code[pc];
            if (pc % part_size == 0) entrances_.insert({static_cast<ir::Pc>(pc)});
            if (is_jump(instruction) && index_of(instruction.target) / part_size != pc / part_size)
                entrances_.insert({instruction.target});
        }
        std::string parts;
        for (std::size_t first = 0; first < function_.code.size(); first += part_size) {
            const std::string name = format("{}_part{}", symbol, first / part_size + 1);
            code_.text += format("static Results {}(Frame& f, std::uint32_t& next) {{\n{}}}\n", name,
                                 write_part(first, std::min(first + part_size, function_.code.size())));
            parts += name + ", ";
        }
        Statements lines = prologue();
        lines.add(format("static constexpr Part parts[] = {{{}}};", parts));
        lines.add(format("return run_parts(f, parts, {}, place);", part_size));
        return lines.text();
    }

    std::string write_part(std::size_t first, std::size_t end) {
        sites_.clear();
        statements_ = {};
        write_instructions(first, end);
        write_exits(first, end);
        const std::set own(entrances_.lower_bound({static_cast<ir::Pc>(first)}),
                           entrances_.lower_bound({static_cast<ir::Pc>(end)}));
        Statements lines;
        lines.move_to(module_, function_.code[first].line);
        lines.add("Function* const self = f.function; Value* const r = nearby_registers(f);");
        lines.add("std::uint32_t place = next; next = no_next_part;");
        lines.add(variables);
        lines.label("dispatch");
        lines.add(format("switch (place) {{{} default: next = place; return no_results; }}", cases_for(own)));
        return site_table() + lines.text() + statements_.text();
    }

    /// Leads to the following part, and gives each label of another part a stand-in.
    void write_exits(std::size_t first, std::size_t end) {
        const auto leave_for = [this](ir::Pc pc) {
            statements_.add(format("place = {}; goto dispatch;", ssa::ResumePoint{pc}.code()));
        };
        leave_for(static_cast<ir::Pc>(end));
        for (const ir::Pc target : targets_of(std::span(function_.code).subspan(first, end - first))) {
            if (index_of(target) >= first && index_of(target) < end) continue;
            statements_.label(label(target));
            leave_for(target);
        }
    }

    void write_instructions(std::size_t first, std::size_t end) {
        const std::set<ir::Pc> targets = targets_of(std::span(function_.code).subspan(first, end - first));
        for (pc_ = static_cast<ir::Pc>(first); index_of(pc_) < end; pc_ = pc_ + 1) {
            statements_.move_to(module_, function_.at(pc_).line);
            if (targets.contains(pc_)) statements_.label(label(pc_));
            // A `hook` polls for itself, and so does the step of an `each_next`.
            const bool polls = function_.at(pc_).op == Opcode::hook ||
                               (function_.at(pc_).op == Opcode::each_next && step_here(nullptr));
            if (loop_headers_.contains(pc_) && !polls) statements_.add(format("begin_round({});", here()));
            if (plan_.loops.contains(pc_)) enter_specialised_loop();
            if (entrances_.contains({pc_})) statements_.label(label(ssa::ResumePoint{pc_}));
            const bool is_alone = index_of(pc_) + 1 == end || targets.contains(pc_ + 1) ||
                                  entrances_.contains({pc_ + 1}) || loop_headers_.contains(pc_ + 1) ||
                                  plan_.probes;
            if (!is_alone && write_with_next()) continue;
            const std::string before = probes_.before(pc_);
            const std::optional<Step> step = step_here(nullptr);
            statements_.add(before + (step ? statement(*step) : statement(function_.at(pc_))) +
                            probes_.after(pc_));
            if (entrances_.contains({pc_, true})) resume_after_iterator(function_.at(pc_));
        }
    }

    std::optional<Step> step_here(const Instruction* cell) const {
        return step_for(function_, function_.at(pc_), cell, constants_, emission_.program.dialect);
    }

    /// If one step does this instruction and the next, moves on to that.
    bool write_with_next() {
        const Instruction& cell = function_.at(pc_);
        const Instruction& next = function_.at(pc_ + 1);
        const std::optional<Step> step =
            feeds(cell, next) ? step_for(function_, next, &cell, constants_, emission_.program.dialect)
                              : std::nullopt;
        if (!step) return false;
        pc_ = pc_ + 1;
        statements_.add(statement(*step));
        return true;
    }

    std::string statement(const Step& step) {
        const std::string text = format("{}({}, {})", step.name, here(), step.operands);
        return is_jump(function_.at(pc_)) ? jump_when(false, text, function_.at(pc_)) : text + ';';
    }

    /// Leaving a graph takes as long as a few rounds of a short loop, so one whose guard has failed is not
    /// tried at once again.
    void enter_specialised_loop() {
        const std::string symbol = emission_.symbols.loop(ref_, pc_);
        code_.declarations.insert(declare_loop(symbol));
        ir::Pc last = pc_;
        for (ir::Pc pc = pc_; index_of(pc) < function_.code.size() &&
                              index_of(pc) <= index_of(pc_) + tuning::instructions_between_entries;
             pc = pc + 1) {
            if (is_jump(function_.at(pc)) && function_.at(pc).target == pc_) last = pc;
        }
        const bool is_short_and_innermost =
            last != pc_ && loop_headers_.upper_bound(pc_) == loop_headers_.upper_bound(last);
        if (!is_short_and_innermost) return statements_.add(format("place = {}(f); goto dispatch;", symbol));
        statements_.add(
            format("if (--rounds_to_wait < 0) {{ place = {}(f); rounds_to_wait = place >= {} && place <= {} "
                   "? {} : 0; goto dispatch; }}",
                   symbol, ssa::ResumePoint{pc_}.code(), ssa::ResumePoint{last}.code(),
                   tuning::instructions_between_entries / (index_of(last) - index_of(pc_) + 1)));
    }

    void resume_after_iterator(const Instruction& next) {
        const std::string goes_on =
            format("each_continues({}, {})", reg(next.first + ir::generic_for::control),
                   reg(next.first + ir::generic_for::variables));
        statements_.add(format("if (false) {{ {}: {} }}", label(ssa::ResumePoint{pc_, true}),
                               jump_when(false, goes_on, next)));
    }

    /// Specialised loops keep their roots in this frame too.
    std::size_t frame_size() const {
        std::size_t size = std::max<std::size_t>(function_.register_count, 1);
        for (const auto& loop : plan_.loops) size = std::max(size, loop.second.frame_size);
        return size;
    }

    std::string site_table() const {
        if (sites_.empty()) return "";
        std::string table =
            format("    static constexpr {} at[] = {{\n", emission_.options.debug ? "DebugSite" : "Site");
        for (const std::string& site : sites_) table += format("        {},\n", site);
        return table + "    };\n";
    }

    Statements prologue() const {
        Statements lines;
        lines.move_to(module_, std::max(function_.first_line, 1U));
        const bool is_fixed = !function_.is_vararg && function_.parameter_count <= rt::most_fixed_parameters;
        lines.add(format("FrameOf<{}> f;", frame_size()));
        lines.add(format("std::uint32_t place = {}(caller, self, arguments, count, f);",
                         is_fixed ? format("enter_fixed<{}>", function_.parameter_count) : "enter"));
        lines.add("if (place == not_entered) return enter_again(f);");
        lines.add("Value* const r = nearby_registers(f);");
        if (emission_.options.debug) lines.add("f.site = nullptr;");
        if (!entry_probes_.empty()) lines.add(entry_probes_);
        return lines;
    }

    /// The first two arguments of most operations.
    std::string here() {
        const std::string fields = site_fields(constants_, function_.at(pc_), function_.at(pc_).live, false);
        std::string site = emission_.options.debug ? format("{{{{{}}}, {}}}", fields, index_of(pc_))
                                                   : format("{{{}}}", fields);
        if (sites_.empty() || sites_.back() != site) sites_.push_back(std::move(site));
        return format("f, at[{}]", sites_.size() - 1);
    }

    std::string value(ir::Operand operand) const {
        switch (operand.kind) {
            case ir::Operand::Kind::reg: return format("r[{}]", operand.index);
            case ir::Operand::Kind::upvalue: return format("up[{}]", operand.index);
            default: return value_expression(constants_, function_.constants[operand.index]);
        }
    }

    std::string assign(const Instruction& instruction, const std::string& expression) const {
        return format("{} = {};", reg(instruction.dst), expression);
    }

    std::string copy(ir::Register to, ir::Operand from) const {
        const bool is_constant = from.kind == ir::Operand::Kind::constant;
        return is_constant ? format("{} = {};", reg(to), value(from))
                           : format("copy({}, {});", reg(to), value(from));
    }

    std::string operation_of(const Instruction& i) const {
        const bool is_own = differs_without_integers(i.op) && !emission_.program.dialect.has_integers();
        return std::string{name_of(i.op)} + (is_own ? "_as_floats" : "");
    }

    std::string unary(std::string_view operation, const Instruction& i) {
        return format("{}({}, {})", operation, here(), value(i.a));
    }

    std::string binary(std::string_view operation, const Instruction& i) {
        return format("{}({}, {}, {})", operation, here(), value(i.a), value(i.b));
    }

    std::string lookup(const Instruction& i) {
        const std::string* name = ssa::field_name(function_, i.b);
        if (name == nullptr) return binary("get_index", i);
        return format("{}({}, {}, {})", reads_global(i) ? "get_global" : "get_field", here(), value(i.a),
                      string_expression(constants_, *name));
    }

    std::string method(const Instruction& i) {
        return format("{{ const Value object = load({}); {} store({}, object); }}", value(i.a),
                      assign(i, lookup(i)), reg(i.dst + 1));
    }

    std::string store(const Instruction& i) {
        const std::string* name = ssa::field_name(function_, i.b);
        const bool has_usedindex = emission_.program.dialect.enabled.usedindex;
        if (name != nullptr && !has_usedindex) {
            return format("set_field({}, {}, {}, {});", here(), value(i.a),
                          string_expression(constants_, *name), value(i.c));
        }
        return format("{}({}, {}, {}, {});", has_usedindex ? "set_used_index" : "set_index", here(),
                      value(i.a), value(i.b), value(i.c));
    }

    std::string equality(const Instruction& i) {
        for (const auto& [variable, constant] : {std::pair{i.a, i.b}, std::pair{i.b, i.a}}) {
            if (constant.kind != ir::Operand::Kind::constant) continue;
            if (std::holds_alternative<ir::Nil>(function_.constants[constant.index]))
                return value(variable) + ".is_nil()";
            if (ssa::field_name(function_, constant) != nullptr)
                return format("{}.is_identical_to({})", value(variable), value(constant));
        }
        return binary("equal", i);
    }

    std::string closure(const Instruction& i) {
        const std::string prototype =
            emission_.symbols.prototype({ref_.module, static_cast<ir::FunctionId>(i.index)});
        code_.declarations.insert(declare_prototype(prototype));
        return format("new_closure({}, {})", here(), prototype);
    }

    std::string new_table(const Instruction& i) {
        const auto& [shape, fixed] = plan_.layouts[i.index];
        const ir::Constructor& constructor = function_.constructors[i.index];
        const std::string learning =
            fixed ? format(", {}, {}", *fixed, learning_site_expression(constants_, {ref_, i.index})) : "";
        return format("new_table({}, {}, {}, {}{})", here(),
                      shape.empty() ? "nullptr" : shape_expression(constants_, shape), constructor.list_size,
                      ssa::keys_without_slots(constructor), learning);
    }

    std::string call(const Instruction& i) {
        const std::string list =
            i.tail == ir::Tail::none ? std::to_string(i.count) : format("{}, {}", i.count, tail(i));
        return format("call({}, {}, {}, {});", here(), address(i.first), list, wanted(i));
    }

    std::string returned(const Instruction& i) {
        std::string results = format("return_values(f, {}, {}, {})", address(i.first), i.count, tail(i));
        if (i.tail == ir::Tail::none && i.count <= 1) results = i.count == 0 ? "no_results" : reg(i.first);
        return emission_.options.debug ? format("run_return_hook({}, {})", here(), results) : results;
    }

    std::string statement(const Instruction& i) {
        switch (i.op) {
            case Opcode::move: return copy(i.dst, i.a);
            case Opcode::new_cell: return assign(i, format("new_cell(f, {})", value(i.a)));
            case Opcode::get_cell: return format("copy({}, {}.cell()->value);", reg(i.dst), value(i.a));
            case Opcode::set_cell: return format("set_cell(f, {}, {});", value(i.a), value(i.b));
            case Opcode::closure: return assign(i, closure(i));
            case Opcode::new_table: return assign(i, new_table(i));
            case Opcode::data_table:
                return assign(
                    i, format("data_table({}, {})", here(),
                              constants_.add_data(module_.chunk, static_cast<ir::DataTableId>(i.index))));
            case Opcode::init_field:
                return format("init_field({}, {}.table(), {}, {});", here(), value(i.a), value(i.b),
                              value(i.c));
            case Opcode::init_list:
                return format("init_list(f, {}.table(), {}, {}, {}, {});", value(i.a), i.index,
                              address(i.first), i.count, tail(i));
            case Opcode::get_index: return assign(i, lookup(i));
            case Opcode::set_index: return store(i);
            case Opcode::method: return method(i);
            case Opcode::add:
            case Opcode::subtract:
            case Opcode::multiply:
            case Opcode::modulo:
            case Opcode::power:
            case Opcode::divide:
            case Opcode::floor_divide:
            case Opcode::bit_and:
            case Opcode::bit_or:
            case Opcode::bit_xor:
            case Opcode::shift_left:
            case Opcode::shift_right: return assign(i, binary(operation_of(i), i));
            case Opcode::negate:
            case Opcode::bit_not:
            case Opcode::length: return assign(i, unary(operation_of(i), i));
            case Opcode::logical_not: return assign(i, format("boolean(!{}.is_truthy())", value(i.a)));
            case Opcode::concat:
                return assign(i, format("concat({}, {}, {})", here(), address(i.first), i.count));
            case Opcode::jump: return format("goto {};", label(i.target));
            case Opcode::jump_if: return jump_when(i.sense, value(i.a) + ".is_truthy()", i);
            case Opcode::jump_if_equal: return jump_when(i.sense, equality(i), i);
            case Opcode::jump_if_less: return jump_when(i.sense, binary("less", i), i);
            case Opcode::jump_if_at_most: return jump_when(i.sense, binary("at_most", i), i);
            case Opcode::call: return call(i);
            case Opcode::tail_call:
                return format("return tail_call({}, {}, {}, {});", here(), address(i.first), i.count,
                              tail(i));
            case Opcode::return_values: return format("return {};", returned(i));
            case Opcode::varargs: return format("copy_varargs(f, {}, {});", address(i.dst), i.results);
            case Opcode::pack_varargs: return assign(i, format("pack_varargs({})", here()));
            case Opcode::unpack_varargs:
                return format("unpack_varargs({}, {}, {}, {});", here(), value(i.a), address(i.dst),
                              wanted(i));
            case Opcode::check_undefined: return binary("check_undefined", i) + ';';
            case Opcode::for_prepare:
                return jump_when(false, format("{}({}, {})", operation_of(i), here(), address(i.first)), i);
            case Opcode::for_next: return jump_when(true, format("for_next({})", address(i.first)), i);
            case Opcode::each_prepare: return format("each_prepare({}, {});", here(), address(i.first));
            case Opcode::each_next:
                return jump_when(false, format("each_next({}, {}, {})", here(), address(i.first), i.results),
                                 i);
            case Opcode::mark_close: return unary("mark_close", i) + ';';
            case Opcode::close:
                return format("close({}, {}, {});", here(), value(i.a),
                              i.tail == ir::Tail::results ? address(i.first) : "nullptr");
            case Opcode::hook: return format("run_hooks({});", here());
        }
        __builtin_unreachable();
    }

    Emission& emission_;
    ssa::FunctionRef ref_;
    const ir::Module& module_;
    const ir::Function& function_;
    const opt::FunctionPlan& plan_;
    Constants& constants_;
    std::set<ir::Pc> loop_headers_;
    /// Where control may arrive from specialised code, or from another part.
    std::set<ssa::ResumePoint> entrances_;
    ir::Pc pc_{};
    std::vector<std::string> sites_;
    Statements statements_;
    Code code_;
    ProbeWriter probes_;
    const std::string entry_probes_ = probes_.at_entry();
};

}  // namespace

Code emit_generic(Emission& emission, ssa::FunctionRef function) {
    return GenericWriter{emission, function}.write();
}

}  // namespace luapp::emit
