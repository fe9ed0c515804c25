#include "infer/flow.hpp"

#include "ir/registers.hpp"
#include "tuning.hpp"

namespace luapp::infer {
namespace {

using ir::index_of;
using ir::Instruction;
using ir::Opcode;
using ir::Pc;

bool calls(const Instruction& instruction, std::string_view name) {
    return has_effect(instruction.op, ir::effect::invokes) && !instruction.names.empty() &&
           instruction.names.front().kind != ir::ValueName::Kind::method &&
           instruction.names.front().text == name;
}

bool writes(const Instruction& instruction, ir::Register reg) {
    bool is_written = false;
    for_each_write(instruction, [&](ir::Register written) { is_written |= written == reg; });
    return is_written;
}

bool fails_on_nil(const Instruction& instruction, ir::Register reg) {
    const ir::Operand operand = operand_of(reg);
    switch (info(instruction.op).needs) {
        case ir::Needs::none: break;
        case ir::Needs::a: return instruction.a == operand;
        case ir::Needs::a_and_b: return instruction.a == operand || instruction.b == operand;
        case ir::Needs::first: return instruction.first == reg;
        case ir::Needs::list:
            return reg >= instruction.first && index_of(reg) < list_read_by(instruction).end();
    }
    return false;
}

Registers written_on(const Instruction& instruction, ir::Edge edge) {
    Registers written;
    for_each_register(written_by(instruction, edge), [&](ir::Register reg) { written.set(index_of(reg)); });
    if (instruction.results == ir::open_results) {
        written.set(index_of(instruction.op == Opcode::call ? instruction.first : instruction.dst));
    }
    return written;
}

}  // namespace

Flow::Flow(const ir::Chunk& chunk, const ir::Function& function, const profile::ObservedFunction* observed)
    : function_(&function),
      observed_(observed),
      is_regular_(function.register_count < max_registers),
      depths_(function.code.size()),
      is_target_(function.code.size()),
      is_doomed_(function.code.size()) {
    find_loops();
    measure_loops();
    find_doomed();
    find_ruled_out();
    if (is_regular_) find_live(chunk);
}

Flows::Flows(const ir::Program& program, const profile::Observations& observations)
    : observations_(observations) {
    for (const ir::Module& module : program.modules) {
        const auto id = static_cast<ir::ModuleId>(first_of_module_.size());
        first_of_module_.push_back(flows_.size());
        for (std::size_t i = 0; i < module.chunk.functions.size(); ++i) {
            functions_.push_back({id, static_cast<ir::FunctionId>(i)});
            flows_.emplace_back(module.chunk, module.chunk.functions[i], observations.of(functions_.back()));
        }
    }
}

const Loop* Flow::loop_at(Pc header) const {
    const auto found = loops_.find(header);
    return found != loops_.end() ? &found->second : nullptr;
}

void Flow::find_loops() {
    for (Pc pc{0}; index_of(pc) < function_->code.size(); pc = pc + 1) {
        const Instruction& instruction = function_->at(pc);
        if (!has_effect(instruction.op, ir::effect::jumps)) continue;
        is_target_[index_of(instruction.target)] = true;
        if (instruction.target > pc) continue;
        Loop& loop = loops_[instruction.target];
        loop.header = instruction.target;
        loop.last = pc;
    }
}

void Flow::measure_loops() {
    std::vector<Loop*> open;
    std::vector<const Loop*> innermost(function_->code.size());
    for (Pc pc{0}; index_of(pc) < function_->code.size(); pc = pc + 1) {
        while (!open.empty() && open.back()->last < pc) open.pop_back();
        if (const auto starting = loops_.find(pc); starting != loops_.end()) {
            if (!open.empty()) {
                open.back()->is_innermost = starting->second.is_outermost = false;
                is_regular_ &= starting->second.last <= open.back()->last;
            }
            open.push_back(&starting->second);
        }
        depths_[index_of(pc)] = static_cast<unsigned>(open.size());
        // A header may be jumped to from outside its own loop, but not from outside the enclosing one.
        const std::size_t enclosing = open.size() - (loops_.contains(pc) ? 1 : 0);
        innermost[index_of(pc)] = enclosing > 0 ? open[enclosing - 1] : nullptr;
        if (!is_regular_) continue;
        const Registers written =
            written_on(function_->at(pc), ir::Edge::next) | written_on(function_->at(pc), ir::Edge::target);
        for (Loop* loop : open) loop->assigned |= written;
    }
    for (Pc pc{0}; index_of(pc) < function_->code.size(); pc = pc + 1) {
        if (!has_effect(function_->at(pc).op, ir::effect::jumps)) continue;
        const Loop* entered = innermost[index_of(function_->at(pc).target)];
        is_regular_ &= entered == nullptr || entered->contains(pc);
    }
}

ir::Outlook Flow::outlook(Pc pc) const {
    const Instruction& instruction = function_->at(pc);
    const double tests = observed_ != nullptr && ir::is_test(instruction.op)
                             ? observed_->count(profile::Point::Kind::test, pc)
                             : 0;
    if (tests == 0) return instruction.outlook;
    const double passes = observed_->count(profile::Point::Kind::pass, pc);
    if (passes != 0 && passes < tests) return ir::Outlook::open;
    const ir::Outlook seen = passes == 0 ? ir::Outlook::always_jumps : ir::Outlook::never_jumps;
    // Within a loop, a wrong guess costs more than the rest of one round.
    const double enough = depth(pc) == 0 ? tuning::tests_to_rule_out : tuning::tests_to_rule_out_in_loop;
    return seen == instruction.outlook || tests >= enough ? seen : ir::Outlook::open;
}

void Flow::find_ruled_out() {
    is_ruled_out_.assign(function_->code.size(), true);
    for (std::vector unvisited{ir::Pc{0}}; !unvisited.empty();) {
        const ir::Pc pc = unvisited.back();
        unvisited.pop_back();
        if (!is_ruled_out(pc)) continue;
        is_ruled_out_[index_of(pc)] = false;
        const ir::Outlook expected = outlook(pc);
        ir::for_each_successor(*function_, pc, [&](ir::Pc next, ir::Edge edge) {
            if (expected != (edge == ir::Edge::next ? ir::Outlook::always_jumps : ir::Outlook::never_jumps))
                unvisited.push_back(next);
        });
    }
    for (std::size_t pc = 0; pc < is_doomed_.size(); ++pc)
        is_doomed_[pc] = is_doomed_[pc] || is_ruled_out_[pc];
}

void Flow::find_doomed() {
    bool is_doomed = false;
    for (std::size_t pc = function_->code.size(); pc-- > 0;) {
        const Instruction& instruction = function_->code[pc];
        if (has_effect(instruction.op, ir::effect::jumps) || has_effect(instruction.op, ir::effect::stops))
            is_doomed = false;
        is_doomed |= calls(instruction, "error");
        is_doomed_[pc] = is_doomed;
    }
}

Registers Flow::outlasting(Pc pc) const {
    Registers live;
    for_each_successor(*function_, pc, [&](Pc next, ir::Edge edge) {
        live |= live_[index_of(next)] & ~written_on(function_->at(pc), edge);
    });
    return live;
}

void Flow::find_live(const ir::Chunk& chunk) {
    live_.resize(function_->code.size());
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (std::size_t pc = live_.size(); pc-- > 0;) {
            const Instruction& instruction = function_->code[pc];
            Registers live = outlasting(static_cast<Pc>(pc));
            for_each_read(chunk, instruction, [&](ir::Register reg) { live.set(index_of(reg)); });
            if (instruction.tail == ir::Tail::results) live.set(index_of(parked_register(instruction)));
            has_changed |= live != live_[pc] && !loops_.empty();
            live_[pc] = live;
        }
    }
}

std::optional<Pc> Flow::last_write(ir::Register reg, Pc before) const {
    const std::size_t end = index_of(before);
    for (std::size_t pc = end; pc-- > 0 && end - pc <= tuning::search_distance;) {
        if (writes(function_->code[pc], reg)) return static_cast<Pc>(pc);
    }
    return std::nullopt;
}

const std::string* Flow::string_in(ir::Register reg, Pc before) const {
    const std::optional<Pc> write = last_write(reg, before);
    if (!write || function_->at(*write).op != Opcode::move) return nullptr;
    const ir::Operand source = function_->at(*write).a;
    if (source.kind == ir::Operand::Kind::reg) return string_in(register_of(source), *write);
    if (source.kind != ir::Operand::Kind::constant) return nullptr;
    return std::get_if<std::string>(&function_->constants[source.index]);
}

std::optional<ir::Register> Flow::type_subject(ir::Register reg, Pc before) const {
    const std::optional<Pc> call = last_write(reg, before);
    if (!call || !calls(function_->at(*call), "type") || function_->at(*call).count != 1) return std::nullopt;
    const std::optional<Pc> argument = last_write(reg + 1, *call);
    if (!argument) return std::nullopt;
    const Instruction& move = function_->at(*argument);
    if (move.op != Opcode::move || move.a.kind != ir::Operand::Kind::reg) return std::nullopt;
    return register_of(move.a);
}

bool Flow::rejects_nil(ir::Register reg, Pc from) const {
    const std::size_t end = std::min(function_->code.size(), index_of(from) + tuning::search_distance);
    for (Pc pc = from; index_of(pc) < end; pc = pc + 1) {
        const Instruction& instruction = function_->at(pc);
        if (fails_on_nil(instruction, reg)) return true;
        const bool may_leave =
            has_effect(instruction.op, ir::effect::jumps) || has_effect(instruction.op, ir::effect::stops);
        if (may_leave || writes(instruction, reg)) return false;
    }
    return false;
}

}  // namespace luapp::infer
