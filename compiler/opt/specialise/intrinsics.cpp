// Functions of the standard library that are built in line for their usual arguments.
#include <algorithm>

#include <fmt/format.h>

#include "library/members.hpp"
#include "opt/specialise/fields.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"

namespace luapp::opt {
namespace {

using library::Intrinsic;
using rt::Builtin;

/// Each member that returns a bool says whether it has dealt with the call.
class Expansion : Translation {
public:
    Expansion(const Translation& here, const Call& call)
        : Translation(here), call_(call), arguments_(call.arguments.fixed), detour_(firmly()) {}

    bool expand(Builtin builtin) {
        const Intrinsic intrinsic = library::member(builtin).intrinsic;
        const bool takes_any_list = intrinsic == Intrinsic::assert_true || intrinsic == Intrinsic::select;
        const bool is_closed = call_.arguments.tail == ir::Tail::none || take_last_argument(intrinsic);
        const bool lacks_argument = arguments_.empty() && intrinsic != Intrinsic::random;
        if (!takes_any_list && (!is_closed || lacks_argument)) return false;
        switch (intrinsic) {
            case Intrinsic::none:
            case Intrinsic::watched: break;
            case Intrinsic::assert_true: return assert_true();
            case Intrinsic::select: return select();
            case Intrinsic::type: return type();
            case Intrinsic::tostring: return tostring();
            case Intrinsic::tonumber: return tonumber();
            case Intrinsic::getmetatable: return getmetatable();
            case Intrinsic::setmetatable: return setmetatable();
            case Intrinsic::pairs: return pairs();
            case Intrinsic::ipairs: return ipairs();
            case Intrinsic::ipairs_step: return ipairs_step();
            case Intrinsic::rawequal:
                return arguments_.size() == 2 && give(builder.emit(Op::raw_equal, arguments_));
            case Intrinsic::rawget: return rawget();
            case Intrinsic::rawset: return rawset();
            case Intrinsic::rawlen:
                return may_seem(arguments_[0], types::table) && takes({types::table}) &&
                       give(builder.emit(Op::array_length, arguments_));
            case Intrinsic::abs:
                return takes({types::number}) && give(builder.emit(Op::absolute, arguments_));
            case Intrinsic::floor: return round(Op::floor_to_integer);
            case Intrinsic::ceil: return round(Op::ceil_to_integer);
            case Intrinsic::sqrt: return real_function(Op::square_root);
            case Intrinsic::sin: return real_function(Op::sine);
            case Intrinsic::cos: return real_function(Op::cosine);
            case Intrinsic::exp: return real_function(Op::exponential);
            case Intrinsic::log: return real_function(Op::logarithm);
            case Intrinsic::max: return extreme(Op::maximum);
            case Intrinsic::min: return extreme(Op::minimum);
            case Intrinsic::random: return random();
            case Intrinsic::tointeger:
                return may_seem(arguments_[0], types::integer) && takes({types::integer}) &&
                       give(arguments_[0]);
            case Intrinsic::number_type: return number_type();
            case Intrinsic::byte: return byte();
            case Intrinsic::character: return character();
            case Intrinsic::len:
                return takes({types::string}) && give(builder.emit(Op::string_length, arguments_));
            case Intrinsic::sub: return sub();
            case Intrinsic::insert: return insert();
            case Intrinsic::remove: return remove();
            case Intrinsic::unpack: return unpack();
            case Intrinsic::tobit:
            case Intrinsic::bit_and:
            case Intrinsic::bit_not:
            case Intrinsic::bit_or:
            case Intrinsic::bit_xor:
            case Intrinsic::rotate_left:
            case Intrinsic::rotate_right:
            case Intrinsic::shift_left:
            case Intrinsic::shift_right:
            case Intrinsic::shift_right_signed:
            case Intrinsic::swap_bytes: {
                const NodeId word = expand_word_function(*this, builtin, arguments_);
                return word != no_node && give(word);
            }
        }
        return false;
    }

private:
    bool give(const Values& results) {
        if (!builder.is_dead()) call_.then(results);
        return true;
    }
    bool give(NodeId result) { return give(Values{{result}}); }

    /// From the results of a call, for the functions that ignore any more of them or fail with them.
    bool take_last_argument(Intrinsic intrinsic) {
        const bool is_unary = intrinsic == Intrinsic::ipairs || intrinsic == Intrinsic::pairs ||
                              intrinsic == Intrinsic::floor || intrinsic == Intrinsic::ceil;
        const Guess second = call_.arguments.tail_guess.at(pool, 1);
        const bool surely_two = !second.empty() && !second.types().meets(types::nil);
        const bool appends = intrinsic == Intrinsic::insert && arguments_.size() == 1 && !surely_two;
        if (call_.arguments.tail != ir::Tail::results || !(is_unary ? arguments_.empty() : appends))
            return false;
        if (appends) frames.guard(builder.emit(Op::is_single, {call_.arguments.results}));
        arguments_.push_back(value_at(builder, pool, call_.arguments, arguments_.size()));
        return true;
    }

    /// Guards that the arguments have these types, if there are as many and they may. In a large program most
    /// guesses have types that never get here, and a function that demands one type tells which does.
    bool takes(std::initializer_list<TypeSet> expected) {
        const auto suits = [&](NodeId argument, TypeSet type) {
            return builder.likely(argument).meets(type);
        };
        if (!std::equal(arguments_.begin(), arguments_.end(), expected.begin(), expected.end(), suits))
            return false;
        for (std::size_t i = 0; i < arguments_.size(); ++i) {
            const TypeSet type = expected.begin()[i];
            type == types::number ? expect_number(detour_, arguments_[i])
                                  : frames.expect(arguments_[i], type);
        }
        return true;
    }

    bool may_have(NodeId table, rt::Event event) {
        const Guess tables = builder.guess(table);
        return !tables.has_strangers(types::table) && !guesses.handlers(tables, event).empty();
    }

    Knowledge elements_of(NodeId table) {
        return {.guess = pool.join(guesses.raw_value(builder.guess(table), pool.of(types::integer)),
                                   pool.of(types::nil))};
    }

    // The basic library.

    bool assert_true() {
        frames.expect(value_at(builder, pool, call_.arguments, 0), types::truthy);
        return give(call_.arguments);
    }

    bool select() {
        if (arguments_.empty()) return false;
        Values rest = call_.arguments;
        rest.fixed.erase(rest.fixed.begin());
        const bool is_varargs = rest.tail == ir::Tail::varargs && rest.fixed.empty();
        if (rest.tail != ir::Tail::none && !is_varargs) return false;
        if (builder.constant_of<std::string>(arguments_[0]) == "#")
            return give(is_varargs ? builder.emit(Op::vararg_count) : builder.integer(rest.fixed.size()));
        const std::int64_t known = builder.constant_of<std::int64_t>(arguments_[0]).value_or(0);
        if (known > 0 && !is_varargs) {
            rest.fixed.erase(rest.fixed.begin(),
                             rest.fixed.begin() + std::min(known - 1, std::ssize(rest.fixed)));
            return give(rest);
        }
        if (known < 0 || call_.wanted != 1 || !may_seem(arguments_[0], types::integer)) return false;
        frames.expect(arguments_[0], types::integer);
        frames.guard(builder.emit(Op::less, {builder.integer(0), arguments_[0]}));
        Guess any = rest.tail_guess.any(pool);
        for (const NodeId value : rest.fixed) any = pool.join(any, builder.guess(value));
        return give(builder.emit(is_varargs ? Op::vararg : Op::picked, arguments_, Knowledge{.guess = any}));
    }

    bool type() {
        for (const types::Named& named : types::by_name) {
            if (builder.is(arguments_[0], named.types))
                return give(builder.constant(std::string{named.name}));
        }
        return give(builder.emit(Op::type_name, {arguments_[0]}));
    }

    bool tostring() {
        if (!builder.likely(arguments_[0]).within(types::string | types::number) ||
            !takes({types::string | types::number}))
            return false;
        const NodeId text = builder.emit(Op::plain_text, arguments_);
        frames.expect(text, types::string);
        return give(text);
    }

    bool tonumber() {
        if (builder.likely(arguments_[0]).within(types::number))
            return takes({types::number}) && give(arguments_[0]);
        if (builder.likely(arguments_[0]) != types::string || !takes({types::string})) return false;
        return give(builder.emit(Op::parsed_number, arguments_, builder.of(types::number | types::nil)));
    }

    /// A metatable that is shared has to be copied first, which the library does.
    bool getmetatable() {
        const NodeId table = arguments_[0];
        if (!builder.likely(table).within(types::table) || builder.guess(table).has_strangers(types::table) ||
            may_have(table, rt::Event::metatable))
            return false;
        const std::span<const ObjectId> metatables = guesses.metatables(builder.guess(table)).objects();
        const auto may_be_shared = [&](ObjectId metatable) {
            return !origin(metatable).is_singleton && origin(metatable).shape == ssa::Shape{"__index"};
        };
        if (std::any_of(metatables.begin(), metatables.end(), may_be_shared) || !takes({types::table}))
            return false;
        const NodeId metatable = metatable_of(table);
        frames.guard(builder.emit(Op::is_exposed, {metatable}));
        return give(metatable);
    }

    /// `no_node` unless the metatable is a new `{__index = class}` that nothing else will see.
    NodeId shared_metatable(NodeId table, NodeId metatable) {
        Virtual* object = builder.virtual_of(metatable);
        if (object == nullptr || builder.shape_at(object->layout) != ssa::Shape{"__index"} ||
            !object->elements().empty() || !builder.is(object->metatable(), types::nil))
            return no_node;
        const NodeId index = object->slots().front();
        const Guess classes = pool.without(builder.guess(index), types::nil);
        const auto is_singleton = [&](ObjectId candidate) { return origin(candidate).is_singleton; };
        if (classes.types() != types::table || classes.has_strangers(types::table) ||
            !std::all_of(classes.objects().begin(), classes.objects().end(), is_singleton))
            return no_node;
        frames.keep_survivors();
        if (builder.contains(table, metatable) || frames.holds(metatable)) return no_node;
        frames.expect(index, types::table);
        const ssa::Cache cache{fmt::format("shared {}", ir::index_of(classes.objects().front()))};
        return builder.emit(Op::shared_metatable, {object->layout, index, builder.literal(cache)},
                            builder.knowledge(metatable));
    }

    bool setmetatable() {
        if (arguments_.size() != 2) return false;
        const Guess metatables = builder.guess(arguments_[1]);
        const bool is_collected_specially = !guesses.raw_field(metatables, "__gc").types().empty() ||
                                            !guesses.raw_field(metatables, "__mode").types().empty();
        if (is_collected_specially || !builder.likely(arguments_[1]).meets(types::table) ||
            !takes({types::table, types::table}))
            return false;
        if (builder.is_dead()) return true;
        const NodeId table = arguments_[0];
        NodeId metatable = shared_metatable(table, arguments_[1]);
        if (metatable == no_node) {
            metatable = builder.real(arguments_[1]);
            frames.guard(builder.emit(Op::is_plain_metatable, {metatable}));
        }
        if (Virtual* object = builder.virtual_of(table)) {
            frames.guard(lacks_event(table, rt::Event::metatable));
            object->metatable() = metatable;
            return give(table);
        }
        frames.guard(builder.emit(Op::can_replace_metatable, {table}));
        builder.emit(Op::replace_metatable, {table, metatable});
        builder.remember({Op::metatable, {builder.resolve(table)}}, metatable);
        return give(table);
    }

    bool pairs() {
        if (may_have(arguments_[0], rt::Event::pairs) || !takes({types::table})) return false;
        frames.guard(lacks_event(arguments_[0], rt::Event::pairs));
        Values results{{builtin_value(*this, Builtin::base_next), arguments_[0], builder.nil()}};
        if (dialect().pairs_gives_closing_value()) results.fixed.push_back(builder.nil());
        return give(results);
    }

    bool ipairs() {
        if (may_have(arguments_[0], rt::Event::ipairs) || !takes({types::table})) return false;
        if (dialect().has_ipairs_event()) frames.guard(lacks_event(arguments_[0], rt::Event::ipairs));
        return give(
            Values{{builtin_value(*this, Builtin::ipairs_iterator), arguments_[0], builder.integer(0)}});
    }

    bool ipairs_step() {
        const Guess table = builder.guess(arguments_[0]);
        const bool has_handler = !dialect().table_library_is_raw() && !table.has_strangers(types::table) &&
                                 !guesses.look_up(table, pool.of(types::integer)).handlers.empty();
        if (has_handler || !takes({types::table, types::integer})) return false;
        if (builder.is_dead()) return true;
        const NodeId key = builder.emit(Op::add, {arguments_[1], builder.integer(1)});
        const NodeId element = read_element(*this, arguments_[0], key);
        Path at_end = builder.split(builder.has_type(element, types::any - types::nil));
        give(Values{{key, element}});
        builder.go_on(std::move(at_end));
        return dialect().gives_lua52_results() ? give(builder.nil()) : give(Values{});
    }

    bool rawget() {
        if (!takes({types::table, types::any})) return false;
        const Guess values = guesses.raw_value(builder.guess(arguments_[0]), builder.guess(arguments_[1]));
        return give(builder.emit(Op::own_value, arguments_,
                                 Knowledge{.guess = pool.join(values, pool.of(types::nil))}));
    }

    bool rawset() {
        if (!takes({types::table, types::any, types::any})) return false;
        frames.guard(builder.emit(Op::try_raw_set, arguments_));
        return give(arguments_[0]);
    }

    // Mathematics.

    bool round(Op op) {
        if (!takes({types::number})) return false;
        if (builder.is(arguments_[0], types::integer)) return give(arguments_[0]);
        const Op can_hide = op == Op::floor_to_integer ? Op::can_hide_floor : Op::can_hide_ceiling;
        frames.guard(builder.emit(dialect().has_integers() ? Op::fits_integer : can_hide, arguments_));
        return give(builder.emit(op, arguments_));
    }

    bool real_function(Op op) { return takes({types::number}) && give(builder.emit(op, arguments_)); }

    bool extreme(Op op) {
        if (!std::all_of(arguments_.begin(), arguments_.end(),
                         [&](NodeId argument) { return builder.likely(argument).meets(types::number); }))
            return false;
        for (const NodeId argument : arguments_) expect_number(detour_, argument);
        NodeId best = arguments_[0];
        for (const NodeId argument : std::span{arguments_}.subspan(1))
            best = dialect().extremes_prefer_later_arguments() ? builder.emit(op, {argument, best})
                                                               : builder.emit(op, {best, argument});
        return give(best);
    }

    bool random() {
        if (!dialect().has_xoshiro()) return false;
        if (arguments_.empty()) return give(builder.emit(Op::random_fraction));
        if (arguments_.size() == 1) {
            // That asks for any integer.
            if (builder.constant_of<std::int64_t>(arguments_[0]) == 0) return false;
            arguments_.insert(arguments_.begin(), builder.integer(1));
        }
        if (!takes({types::number, types::number})) return false;
        const std::vector bounds{as_integer(detour_, arguments_[0]), as_integer(detour_, arguments_[1])};
        frames.guard(builder.emit(Op::at_most, bounds));
        return give(builder.emit(Op::random_between, bounds));
    }

    bool number_type() {
        if (!builder.likely(arguments_[0]).within(types::number) || !takes({types::number})) return false;
        Path is_real = builder.split(builder.has_type(arguments_[0], types::integer));
        give(builder.constant(std::string{"integer"}));
        builder.go_on(std::move(is_real));
        return give(builder.constant(std::string{"float"}));
    }

    // Strings.

    /// A range that is not as long as the list of variables, or not inside the string, is left to the
    /// library.
    bool bytes() {
        constexpr std::size_t most = 16;
        const auto is_from_the_end = [&](NodeId index) {
            return builder.constant_of<std::int64_t>(index).value_or(0) < 0;
        };
        if (call_.wanted == ir::open_results || call_.wanted < 2 || call_.wanted > most ||
            std::any_of(arguments_.begin() + 1, arguments_.end(), is_from_the_end) ||
            !builder.likely(arguments_[1]).within(types::number) ||
            !builder.likely(arguments_[2]).within(types::number) ||
            !takes({types::string, types::number, types::number}))
            return false;
        const NodeId text = arguments_[0];
        std::vector indices{as_integer(detour_, arguments_[1])};
        const NodeId last = as_integer(detour_, arguments_[2]);
        while (indices.size() < call_.wanted)
            indices.push_back(builder.emit(Op::add, {indices.front(), builder.integer(indices.size())}));
        NodeId fits = builder.emit(Op::equal, {indices.back(), last});
        for (const NodeId end : {indices.front(), last})
            fits = builder.emit(Op::logical_and, {fits, builder.emit(Op::has_index, {text, end})});

        Path other = builder.split(fits, Odds::likely);
        Values results;
        for (const NodeId index : indices) results.fixed.push_back(builder.emit(Op::byte_at, {text, index}));
        give(results);
        builder.go_on(std::move(other));
        return builder.is_dead();
    }

    bool byte() {
        if (arguments_.size() == 3 && arguments_[1] == arguments_[2]) arguments_.pop_back();
        if (arguments_.size() == 3) return bytes();
        if (arguments_.size() == 1) arguments_.push_back(builder.integer(1));
        if (builder.constant_of<std::int64_t>(arguments_[1]).value_or(1) <= 0 ||
            !takes({types::string, types::number}))
            return false;
        const NodeId index = as_integer(detour_, arguments_[1]);
        Path outside = builder.split(builder.emit(Op::has_index, {arguments_[0], index}), Odds::likely);
        give(builder.emit(Op::byte_at, {arguments_[0], index}));
        builder.go_on(std::move(outside));

        const bool needs_value = instruction.op == ir::Opcode::call && call_.wanted == 1 &&
                                 code.scope.flow.rejects_nil(instruction.first, code.pc() + 1);
        frames.guard(needs_value ? builder.constant(false)
                                 : builder.emit(Op::less, {builder.integer(0), index}));
        return give(Values{});
    }

    bool character() {
        if (!takes({types::number})) return false;
        const NodeId byte = as_integer(detour_, arguments_[0]);
        frames.guard(builder.emit(Op::is_byte, {byte}));
        return give(builder.emit(Op::character, {byte}));
    }

    bool sub() {
        if (arguments_.size() == 2) arguments_.push_back(builder.integer(-1));
        if (arguments_.size() != 3 || builder.likely(arguments_[2]).meets(types::nil) ||
            !takes({types::string, types::number, types::number}))
            return false;
        const NodeId first = as_integer(detour_, arguments_[1]);
        return give(builder.emit(Op::substring, {arguments_[0], first, as_integer(detour_, arguments_[2])}));
    }

    // Lists.

    bool is_plain_list() {
        return !dialect().enabled.usedindex && !may_have(arguments_[0], rt::Event::len) &&
               !may_have(arguments_[0], rt::Event::newindex);
    }

    bool insert() {
        if (!is_plain_list() || !takes({types::table, types::any})) return false;
        const NodeId list = builder.real(arguments_[0]);
        frames.guard(lacks_event(list, rt::Event::len));
        const NodeId position =
            builder.emit(Op::add, {builder.emit(Op::array_length, {list}), builder.integer(1)});
        const NodeId forms = unboxed_forms(*this, list, builder.types(arguments_[1]));
        frames.guard(builder.emit(Op::try_set_element, {list, position, arguments_[1], forms}));
        return give(Values{});
    }

    bool remove() {
        if (!is_plain_list() || !takes({types::table})) return false;
        frames.guard(builder.emit(Op::can_pop, arguments_));
        return give(builder.emit(Op::pop, arguments_, elements_of(arguments_[0])));
    }

    bool unpack() {
        const NodeId list = arguments_[0];
        Virtual* object = builder.virtual_of(list);
        if (object != nullptr && object->kind == Virtual::Kind::table && arguments_.size() == 1 &&
            builder.is(object->metatable(), types::nil)) {
            const Values elements{{object->elements().begin(), object->elements().end()}};
            if (elements.fixed.empty() || !builder.types(elements.fixed.back()).meets(types::nil))
                return give(elements);
        }
        if (call_.wanted == ir::open_results || !guesses.metatables(builder.guess(list)).empty() ||
            !takes({types::table}))
            return false;
        frames.expect(metatable_of(list), types::nil);
        constexpr std::int64_t surely_few = 1000;
        frames.guard(
            builder.emit(Op::less, {builder.emit(Op::array_length, {list}), builder.integer(surely_few)}));
        Values elements;
        for (std::size_t i = 1; i <= call_.wanted; ++i)
            elements.fixed.push_back(
                builder.emit(Op::array_element, {list, builder.integer(i)}, elements_of(list)));
        return give(elements);
    }

    const Call& call_;
    std::vector<NodeId> arguments_;
    Detour detour_;
};

}  // namespace

bool expand_intrinsic(const Translation& here, const Call& call, Builtin builtin) {
    return Expansion{here, call}.expand(builtin);
}

NodeId builtin_value(const Translation& here, Builtin builtin) {
    const ObjectId object = here.attempt.guesses.object_of(builtin);
    return here.builder.emit(Op::builtin, {here.builder.literal(builtin)},
                             Knowledge{here.pool.type_of(object), here.pool.of(object), no_node, object});
}

}  // namespace luapp::opt
