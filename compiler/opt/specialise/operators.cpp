// Arithmetic, comparisons, `#` and `..`.
#include <algorithm>

#include <luapp/hidden_integers.hpp>

#include "infer/arithmetic.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"
#include "ssa/shapes.hpp"

namespace luapp::opt {
namespace {

using ir::index_of;
using ir::Opcode;

constexpr Op arithmetic_op(Opcode op) {
    return static_cast<Op>(index_of(Op::add) + index_of(op) - index_of(Opcode::add));
}
static_assert(arithmetic_op(Opcode::bit_not) == Op::bit_not);

class Operator : Translation {
public:
    explicit Operator(Translator& translator)
        : Translation(translator),
          event_(event_of(instruction.op)),
          a_(code.value(instruction.a)),
          is_unary_(instruction.b.kind == ir::Operand::Kind::none),
          b_(is_unary_ ? a_ : code.value(instruction.b)),
          handlers_(guesses.handlers(pool.join(builder.guess(a_), builder.guess(b_)), event_)) {}

    void arithmetic() {
        if (may_be_numbers()) {
            Detour detour{builder, frames, handlers_.empty()};
            code.finish(compute(detour));
            if (!detour.take()) return;
        }
        if (const NodeId handler = find_handler(); handler != no_node)
            return call_for_result(code, handler, {a_, b_});
        operate(infer::arithmetic_type(instruction.op, infer::numbers_in(builder.guess(a_)),
                                       infer::numbers_in(builder.guess(b_))));
    }

    void length() {
        const bool may_be_handled = dialect().tables_have_len_and_gc();
        if (!may_be_handled) handlers_ = {};
        if (builder.likely(a_).meets(types::string) && builder.likely(a_).meets(types::table)) {
            Path other = builder.split(builder.has_type(a_, types::string));
            code.finish(builder.emit(Op::string_length, {a_}));
            builder.go_on(std::move(other));
        } else if (builder.likely(a_).meets(types::string)) {
            frames.expect(a_, types::string);
            return code.finish(builder.emit(Op::string_length, {a_}));
        }
        Detour detour{builder, frames, handlers_.empty() && builder.likely(a_).meets(types::table)};
        detour.expect(a_, types::table);
        if (!builder.is_dead()) {
            if (may_be_handled) detour.require(lacks_event(a_, rt::Event::len));
            code.finish(table_length());
        }
        if (!detour.take()) return;
        const NodeId handler = handlers_.empty() ? no_node : find_handler();
        handler != no_node ? call_for_result(code, handler, {a_, a_}) : operate(types::integer);
    }

    void order() {
        const Op op = instruction.op == Opcode::jump_if_less ? Op::less : Op::at_most;
        const bool may_be_strings =
            builder.likely(a_).meets(types::string) && builder.likely(b_).meets(types::string);
        if (may_be_numbers()) {
            Detour detour{builder, frames, handlers_.empty() && !may_be_strings};
            expect_number(detour, a_);
            expect_number(detour, b_);
            code.branch(compare_numbers(op));
            if (!detour.take()) return;
        } else if (seems(a_, types::string) && seems(b_, types::string)) {
            frames.expect(a_, types::string);
            frames.expect(b_, types::string);
            return code.branch(
                builder.emit(op, {builder.emit(Op::string_order, {a_, b_}), builder.integer(0)}));
        }
        compare_by_handler();
    }

    void equality() {
        if (builder.constant_of<std::string>(a_) || builder.is(a_, types::nil | types::boolean))
            std::swap(a_, b_);
        const TypeSet a = builder.types(a_);
        const TypeSet b = builder.types(b_);
        if (b.is_single() && b.within(types::nil | types::boolean))
            return code.branch(builder.has_type(a_, b));
        if (!a.meets(b) && !(a.meets(types::number) && b.meets(types::number)))
            return code.branch(builder.constant(false));
        if (const std::optional<std::string> text = builder.constant_of<std::string>(b_))
            return equals_text(*text);
        if (builder.likely(a_).within(types::number) && builder.likely(b_).within(types::number)) {
            Detour detour = firmly();
            expect_number(detour, a_);
            expect_number(detour, b_);
            return code.branch(compare_numbers(Op::equal));
        }
        equals_any();
    }

private:
    bool may_be_numbers() {
        return builder.likely(a_).meets(types::number) && builder.likely(b_).meets(types::number);
    }

    NodeId compute(Detour& detour) {
        const Op op = arithmetic_op(instruction.op);
        std::vector operands{a_, b_};
        operands.resize(is_unary_ ? 1 : 2);
        for (NodeId& operand : operands) {
            if (infer::is_bitwise(instruction.op)) {
                operand = as_integer(detour, operand);
            } else if (is_converted(operand)) {
                detour.expect(operand, types::number);
            } else {
                expect_number(detour, operand);
            }
        }
        const auto a = builder.constant_of<std::int64_t>(operands.front());
        const auto b = builder.constant_of<std::int64_t>(operands.back());
        if (a && b && (op == Op::add || op == Op::subtract)) {
            const rt::Integer sum = op == Op::add ? rt::add(*a, *b) : rt::subtract(*a, *b);
            if (dialect().has_integers() || rt::can_hide(sum)) return builder.integer(sum);
        }
        if (op == Op::power && !dialect().squares_by_multiplying())
            return builder.emit(Op::general_power, operands);
        if (!dialect().has_integers() && differs_without_integers(instruction.op))
            return compute_as_floats(*this, op, operands);
        if ((op == Op::modulo || op == Op::floor_divide) && b.value_or(0) == 0)
            detour.require(builder.emit(Op::can_divide, operands));
        if (infer::arithmetic_type(instruction.op, builder.types(operands.front()),
                                   builder.types(operands.back())) != types::number)
            return builder.emit(op, operands);
        return builder.emit(
            op, operands,
            Knowledge{types::number, pool.computed(types::number, builder.guess(a_), builder.guess(b_))});
    }

    /// Whether the operand may be either kind of number, and is only turned into a float. That is not worth a
    /// bet, unless one test then also shows it to be a number.
    bool is_converted(NodeId operand) {
        const bool gives_float = builder.likely(a_) == types::real || builder.likely(b_) == types::real ||
                                 instruction.op == Opcode::divide;
        return gives_float && types::number.within(builder.likely(operand)) &&
               (builder.is(operand, types::number) ||
                builder.guess(operand).likelier_number() != types::real);
    }

    NodeId table_length() {
        Virtual* table = builder.virtual_of(a_);
        if (table == nullptr) return builder.emit(Op::array_length, {a_});
        const std::span elements = table->elements();
        const bool is_certain = elements.empty() || !builder.types(elements.back()).meets(types::nil);
        return is_certain ? builder.integer(elements.size()) : builder.emit(Op::array_length, {a_});
    }

    void operate(TypeSet plain_result) {
        const Guess result = pool.join(pool.of(plain_result), guesses.results_of(handlers_).at(pool, 0));
        code.finish(frames.call_out(Op::operate, {a_, b_}, Knowledge{.guess = result}));
    }

    /// Guards which operand has the metamethod. `no_node` if that cannot be foreseen.
    NodeId find_handler() {
        const bool is_left = seems(a_, types::table);
        const NodeId owner = is_left ? a_ : b_;
        if (!seems(owner, types::table) || (!is_left && !seems(a_, types::number))) return no_node;
        const Guess tables = pool.only(builder.guess(owner), types::table);
        const auto has_handler = [&](ObjectId table) {
            return !guesses.handlers(pool.of(table), event_).empty();
        };
        if (tables.has_strangers(types::table) ||
            !std::all_of(tables.objects().begin(), tables.objects().end(), has_handler))
            return no_node;
        frames.expect(owner, types::table);
        if (!is_left) {
            frames.expect(a_, types::number);
            frames.guard(builder.emit(Op::lacks_metatable, {a_}));
        }
        const NodeId metatable = metatable_of(owner);
        frames.expect(metatable, types::table);
        const NodeId handler = own_field(metatable, key_of(event_));
        frames.expect(handler, types::function);
        return handler;
    }

    /// The same where both operands must have it.
    NodeId find_common_handler() {
        if (!seems(a_, types::table) || !seems(b_, types::table)) return no_node;
        const NodeId handler = find_handler();
        if (handler == no_node) return no_node;
        frames.expect(b_, types::table);
        const NodeId metatable = metatable_of(b_);
        frames.expect(metatable, types::table);
        frames.guard(builder.emit(Op::identical, {handler, own_field(metatable, key_of(event_))}));
        return handler;
    }

    /// An integer that a float holds exactly is compared as one.
    NodeId matching(NodeId node, NodeId other) {
        constexpr std::int64_t largest_exact = std::int64_t{1} << 53;
        const std::optional<std::int64_t> value = builder.constant_of<std::int64_t>(node);
        const bool converts = value && *value > -largest_exact && *value < largest_exact &&
                              builder.types(other) != types::integer;
        return converts ? builder.constant(static_cast<double>(*value)) : node;
    }

    /// Against a small float, the rounding of an integer does not matter.
    NodeId rounded(NodeId node, NodeId other) {
        constexpr double largest_exact = 9e15;
        const std::optional<double> value = builder.constant_of<double>(other);
        const bool converts = value && std::abs(*value) < largest_exact && builder.types(node) != types::real;
        return converts ? builder.emit(Op::to_real, {node}) : node;
    }

    NodeId compare_numbers(Op op) {
        const auto a = builder.constant_of<std::int64_t>(a_);
        const auto b = builder.constant_of<std::int64_t>(b_);
        if (a && b) return builder.constant(op == Op::equal ? *a == *b : op == Op::less ? *a < *b : *a <= *b);
        const NodeId left = matching(a_, b_);
        const NodeId right = matching(b_, a_);
        return builder.emit(op, {rounded(left, right), rounded(right, left)});
    }

    void compare_by_handler() {
        const bool needs_one =
            event_ == rt::Event::eq ? dialect().has_same_eq() : dialect().order_needs_one_handler();
        const NodeId handler = needs_one ? find_common_handler() : find_handler();
        if (handler == no_node) return code.branch(frames.call_out(Op::compare, {a_, b_}));
        make_call(code, {.callee = handler,
                         .arguments = {{a_, b_}},
                         .results = guesses.results_of(handlers_),
                         .then = [&](const Values& results) {
                             const NodeId result = value_at(builder, pool, results, 0);
                             code.branch(builder.has_type(result, types::truthy));
                         }});
    }

    void equals_text(const std::string& text) {
        if (const std::optional<std::string> other = builder.constant_of<std::string>(a_))
            return code.branch(builder.constant(*other == text));
        const ssa::Node& source = builder.graph().at(a_);
        if (source.op != Op::type_name)
            return code.branch(builder.emit(ssa::is_short(text) ? Op::identical : Op::raw_equal, {a_, b_}));
        const NodeId subject = source.inputs.front().node;
        const TypeSet named = types::named(text);
        // What an inlined function is given here is often of fewer types than it is prepared for.
        const TypeSet likely = builder.likely(subject);
        if (code.scope.outer != nullptr && likely.within(named)) frames.expect(subject, named);
        code.branch(builder.has_type(subject, named));
    }

    void equals_any() {
        const TypeSet common = builder.types(a_) & builder.types(b_);
        const bool may_be_numbers =
            builder.types(a_).meets(types::number) && builder.types(b_).meets(types::number);
        const Op op = may_be_numbers || common.meets(types::string) ? Op::raw_equal : Op::identical;
        if (!common.meets(types::table | types::full_userdata))
            return code.branch(builder.emit(op, {a_, b_}));
        if (a_ == b_ && op == Op::identical) return code.branch(builder.constant(true));
        Detour detour{builder, frames, handlers_.empty()};
        detour.require(builder.emit(Op::compares_raw, {a_, b_}));
        code.branch(builder.emit(op, {a_, b_}));
        if (detour.take()) compare_by_handler();
    }

    rt::Event event_;
    NodeId a_;
    bool is_unary_;
    NodeId b_;
    Guess handlers_;
};

}  // namespace

void translate_arithmetic(Translator& code) { Operator{code}.arithmetic(); }
void translate_length(Translator& code) { Operator{code}.length(); }
void translate_order(Translator& code) { Operator{code}.order(); }
void translate_equality(Translator& code) { Operator{code}.equality(); }

void translate_concat(Translator& code) {
    const Translation here{code};
    constexpr TypeSet text = types::string | types::number;
    const std::vector<NodeId> pieces = code.list(here.instruction.first).fixed;
    Guess handlers;
    for (const NodeId piece : pieces)
        handlers =
            here.pool.join(handlers, here.guesses.handlers(here.builder.guess(piece), rt::Event::concat));
    if (!handlers.empty()) {
        const Guess result =
            here.pool.join(here.pool.of(types::string), here.guesses.results_of(handlers).at(here.pool, 0));
        return code.finish(here.frames.call_out(Op::concat_values, pieces, Knowledge{.guess = result}));
    }
    for (const NodeId piece : pieces) here.frames.expect(piece, text);
    code.finish(here.builder.emit(Op::joined, pieces));
}

}  // namespace luapp::opt
