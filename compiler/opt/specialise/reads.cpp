// `object[key]`.
#include <algorithm>

#include <fmt/format.h>

#include "library/members.hpp"
#include "opt/specialise/fields.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/unboxed.hpp"
#include "ssa/shapes.hpp"

namespace luapp::opt {
namespace {

/// What a shortcut gives unless it needs a handler.
constexpr TypeSet found = types::any - types::cell;
/// Indexing anything else is nearly always an error.
constexpr TypeSet indexable = types::table | types::string | types::userdata;

std::optional<ir::Constant> constant_value(rt::Builtin builtin) {
    const std::optional<rt::Value> number = library::member(builtin).results.constant;
    if (!number) return std::nullopt;
    return number->is_integer() ? ir::Constant{number->integer()} : ir::Constant{number->real()};
}

/// Null unless the table is virtual and has no metatable, and the key is constant.
NodeId virtual_element(Builder& builder, NodeId table, NodeId key) {
    Virtual* object = builder.virtual_of(table);
    const std::optional<std::int64_t> index = builder.constant_of<std::int64_t>(key);
    if (object == nullptr || !index || !builder.is(object->metatable(), types::nil)) return no_node;
    const std::span elements = object->elements();
    return *index >= 1 && *index <= std::ssize(elements) ? elements[static_cast<std::size_t>(*index) - 1]
                                                         : builder.nil();
}

class Read : Translation {
public:
    Read(const Translation& here, NodeId object, NodeId key)
        : Translation(here), object_(object), key_(key), name_(builder.constant_of<std::string>(key)) {
        if (name_ && !ssa::is_short(*name_)) name_.reset();
        if (name_ && is_method()) expect_method();
        const Guess receiver = builder.guess(object_);
        lookup_ = name_ ? guesses.look_up(receiver, *name_) : guesses.look_up(receiver, builder.guess(key_));
        // Among strangers, any `__index` function of the program is a candidate.
        has_strangers_ = receiver.has_strangers(types::table);
        if (has_strangers_) lookup_.handlers = {};
        result_.guess = pool.join(lookup_.found(pool), guesses.results_of(lookup_.handlers).at(pool, 0));
        if (!has_effect(instruction.op, ir::effect::invokes) && instruction.op != ir::Opcode::each_next)
            result_.guess = guesses.sharpened(0, result_.guess);
    }

    void translate() {
        if (name_ && read_builtin()) return;
        if (name_ && (!seems_table() ||
                      (has_strangers_ && attempt.effort == Effort::frugal && attempt.loop_depth == 0))) {
            const bool is_worth_code =
                (attempt.effort == Effort::generous || attempt.loop_depth > 0) && !is_method();
            return settle(builder.emit(is_worth_code ? Op::slot_or_any_field : Op::any_field, {object_, key_},
                                       result_));
        }
        if (!builder.likely(object_).meets(types::table)) return read_in_full();
        frames.expect(object_, types::table);
        if (builder.is_dead()) return;
        if (const NodeId element = virtual_element(builder, object_, key_); element != no_node)
            return finish(element);
        if (is_inherited() && lacks_slot())
            return settle(builder.emit(Op::method_without_slot,
                                       {object_, key_, builder.literal(cache("value"))}, result_));
        const NodeId own = read_own();
        if (!lookup_.handlers.empty() && lookup_.inherited.empty() && !is_method())
            return read_through_handler(own);
        const bool rejects_nil = code.scope.flow.rejects_nil(instruction.dst, code.pc() + 1);
        if (rejects_nil && !may_inherit() && !lookup_.own.empty()) frames.expect(own, expected_types(own));
        settle(or_inherited(own));
    }

    NodeId element() {
        const NodeId known = virtual_element(builder, object_, key_);
        if (known == no_node && dialect().table_library_is_raw()) return read_own();
        const NodeId value = known != no_node ? known : or_inherited(read_own());
        frames.expect(value, found);
        return value;
    }

private:
    bool is_method() const { return instruction.op == ir::Opcode::method; }
    bool may_inherit() const {
        return has_strangers_ || !lookup_.inherited.empty() || !lookup_.handlers.empty();
    }

    bool is_inherited() const { return !lookup_.inherited.empty() && (is_method() || lookup_.own.empty()); }

    /// Of a real table, and for a method.
    bool lacks_slot() {
        if (!name_ || builder.virtual_of(object_) != nullptr || lookup_.inherited.types() != types::function)
            return false;
        return locate_field(*this, object_, *name_).kind == FieldPlace::Kind::no_slot;
    }

    /// The object is probably one that has the method.
    void expect_method() {
        const Guess given = builder.guess(object_);
        const Guess present = pool.without(given, types::falsy);
        Guess likely = guesses.receivers(present.empty() ? pool.unknown() : present, *name_);
        for (const TypeSet kind : {types::table, types::string, types::userdata, types::any - indexable}) {
            const Guess part = pool.only(likely, kind);
            const infer::Lookup methods = guesses.look_up(part, *name_);
            const bool has_it = part.is_unknown() || !methods.handlers.empty() ||
                                methods.found(pool).types().meets(types::function);
            if (!has_it && likely.types().meets(indexable - kind)) likely = pool.without(likely, kind);
        }
        if (likely != given && !likely.empty()) builder.refine(object_).guess = likely;
    }

    bool seems_table() { return (builder.likely(object_) & indexable) == types::table; }

    /// For a value that must not be nil: what its use is about to demand.
    TypeSet expected_types(NodeId value) {
        const TypeSet likely = builder.likely(value) - types::nil;
        return ssa::rep_for(likely) != ssa::Rep::value && !likely.meets(types::boolean) ? likely
                                                                                        : found - types::nil;
    }

    void finish(NodeId value) {
        if (is_method()) code.set(instruction.dst + 1, object_);
        code.finish(value);
    }

    void read_in_full() {
        finish(frames.call_out(Op::get_index, {object_, key_}, result_, is_method() ? object_ : no_node));
    }

    /// For the result of a shortcut.
    void settle(NodeId value) {
        Detour detour{builder, frames, lookup_.handlers.empty()};
        const bool must_be_function =
            is_method() && lookup_.handlers.empty() && builder.likely(value) - types::nil == types::function;
        if (must_be_function || needs_check(value))
            detour.expect(value, must_be_function ? types::function : found);
        finish(value);
        if (detour.take()) read_in_full();
    }

    bool needs_check(NodeId value) const { return effects_of(builder.graph().at(value).op).may_need_handler; }

    NodeId read_own() {
        if (name_) return own_field(object_, *name_, is_inherited());
        const Knowledge own{.guess = pool.join(lookup_.own, pool.of(types::nil))};
        // A handler must get the key as it was given.
        const NodeId key = as_key(key_);
        if (!builder.is(key, types::number)) return builder.emit(Op::own_value, {object_, key}, own);
        if (!builder.is(key, types::integer))
            return builder.emit(Op::element_of_number, {object_, key, unboxed_forms(*this, object_)}, own);
        const NodeId unboxed = read_unboxed(
            *this, object_, key,
            instruction.op == ir::Opcode::get_index ? guesses.sharpened(0, lookup_.own) : lookup_.own);
        return unboxed != no_node
                   ? unboxed
                   : builder.emit(Op::element, {object_, key, unboxed_forms(*this, object_)}, own);
    }

    NodeId or_inherited(NodeId own) {
        if (!builder.types(own).meets(types::nil)) return own;
        const NodeId metatable = metatable_of(object_);
        if (builder.is(metatable, types::nil)) return own;
        if (builder.likely(metatable) == types::nil) {
            frames.guard(builder.emit(Op::is_final, {own, metatable}));
            return own;
        }
        if (!name_) return builder.emit(Op::or_inherited_value, {own, key_, metatable}, result_);
        if (!may_inherit()) {
            frames.guard(
                builder.emit(Op::hides_nothing, {own, key_, metatable, builder.literal(cache("absence"))}));
            return own;
        }
        return builder.emit(is_inherited() ? Op::or_method : Op::or_inherited,
                            {own, key_, metatable, builder.literal(cache("value"))}, result_);
    }

    /// A cache of its own suits a site that sees one metatable, or equal ones that are shared.
    ssa::Cache cache(std::string_view contents) {
        const Guess receiver = builder.guess(object_);
        const Guess classes = guesses.handlers(receiver, rt::Event::index);
        const std::span<const ObjectId> metatables = guesses.metatables(receiver).objects();
        const auto is_singleton = [&](ObjectId table) { return origin(table).is_singleton; };
        if (has_strangers_ || classes.objects().size() != 1 || !is_singleton(classes.objects().front()))
            return {};
        if (metatables.size() > 1 && std::any_of(metatables.begin(), metatables.end(), is_singleton))
            return {};
        return {fmt::format("{} {} {}", contents, ir::index_of(metatables.front()), *name_)};
    }

    void read_through_handler(NodeId own) {
        Path absent = builder.split(builder.has_type(own, types::any - types::nil));
        finish(own);
        builder.go_on(std::move(absent));
        if (builder.is_dead()) return;
        const NodeId metatable = metatable_of(object_);
        Detour detour{builder, frames, false};
        detour.expect(metatable, types::table);
        const NodeId handler = own_field(metatable, "__index");
        detour.expect(handler, types::function);
        call_for_result(code, handler, {object_, key_});
        if (detour.take()) read_in_full();
    }

    /// The builtin that the field of that table starts as, unless the program plainly replaces it.
    rt::Builtin builtin_in(ObjectId table) {
        const library::Member* member = library::find_member(origin(table).builtin, *name_, dialect());
        const bool is_in_place = member != nullptr && member->home != rt::Builtin::none &&
                                 member->is_watched() && !guesses.is_replaced(member->builtin);
        return is_in_place ? member->builtin : rt::Builtin::none;
    }

    bool read_builtin() {
        const bool is_string = seems(object_, types::string);
        const std::span<const ObjectId> tables = builder.guess(object_).objects();
        if (!is_string && (has_strangers_ || tables.size() != 1 || !seems(object_, types::table)))
            return false;
        const ObjectId home = is_string ? attempt.guesses.object_of(rt::Builtin::string) : tables.front();
        const rt::Builtin builtin = builtin_in(home);
        if (builtin == rt::Builtin::none) return false;
        frames.expect(object_, is_string ? types::string : types::table);
        if (is_string) {
            frames.guard(builder.emit(Op::is_in_place, {builder.literal(rt::Builtin::string_methods)}));
        } else if (builder.knowledge(object_).identity != home) {
            frames.guard(
                builder.emit(Op::is_builtin_table, {object_, builder.literal(origin(home).builtin)}));
        }
        frames.guard(builder.emit(Op::is_in_place, {builder.literal(builtin)}));
        const std::optional<ir::Constant> constant = constant_value(builtin);
        finish(constant ? builder.constant(*constant) : builtin_value(*this, builtin));
        return true;
    }

    NodeId object_;
    NodeId key_;
    std::optional<std::string> name_;
    infer::Lookup lookup_;
    bool has_strangers_ = false;
    Knowledge result_;
};

}  // namespace

void translate_read(Translator& code) {
    const NodeId object = code.value(code.instruction().a);
    Read{Translation{code}, object, code.value(code.instruction().b)}.translate();
}

NodeId read_element(const Translation& here, NodeId table, NodeId key) {
    return Read{here, table, key}.element();
}

}  // namespace luapp::opt
