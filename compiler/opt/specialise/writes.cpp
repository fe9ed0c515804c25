// `object[key] = value`, and the fields of a constructor.
#include <algorithm>

#include "opt/specialise/fields.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/unboxed.hpp"
#include "ssa/shapes.hpp"

namespace luapp::opt {
namespace {

class Write : Translation {
public:
    explicit Write(Translator& translator)
        : Translation(translator),
          object_(code.value(instruction.a)),
          key_(code.value(instruction.b)),
          value_(code.value(instruction.c)),
          name_(builder.constant_of<std::string>(key_)),
          is_raw_(instruction.op == ir::Opcode::init_field) {
        if (name_ && !ssa::is_short(*name_)) name_.reset();
        const Guess receiver = builder.guess(object_);
        if (!is_raw_ && !receiver.has_strangers(types::table))
            handlers_ = guesses.handlers(receiver, rt::Event::newindex);
    }

    void translate() {
        if (!is_raw_ && (dialect().enabled.usedindex || !builder.likely(object_).meets(types::table)))
            return write_in_full();
        is_raw_ ? builder.narrow(object_, types::table) : frames.expect(object_, types::table);
        if (builder.is_dead() || (name_ && (write_virtual() || write_slot()))) return code.next();
        if (!name_ && handlers_.empty()) key_ = as_key(key_);
        if (builder.is(key_, types::integer) && handlers_.empty() &&
            write_unboxed(*this, object_, key_, value_))
            return code.next();
        Detour detour{builder, frames, handlers_.empty()};
        const Computation load = try_write(detour);
        builder.remember(load, builder.resolve(value_));
        code.next();
        if (detour.take()) write_through_handler();
    }

private:
    void write_in_full() {
        frames.call_out(Op::assign_index, {object_, key_, value_});
        code.next();
    }

    bool write_virtual() {
        Virtual* table = builder.virtual_of(object_);
        if (table == nullptr || !handlers_.empty() || builder.contains(value_, object_)) return false;
        const std::optional<std::size_t> slot = slot_in(builder.shape_at(table->layout), *name_);
        if (!slot) return false;
        if (builder.types(table->slots()[*slot]).meets(types::nil))
            frames.guard(lacks_event(object_, rt::Event::newindex));
        table->slots()[*slot] = value_;
        return true;
    }

    /// Such a table may well be a class, which lookups watch.
    bool may_be_watched() {
        const std::span<const ObjectId> tables = builder.guess(object_).objects();
        return is_special_key(*name_) || std::any_of(tables.begin(), tables.end(), [&](ObjectId table) {
                   return origin(table).is_singleton;
               });
    }

    bool write_slot() {
        if (!is_raw_ && (!handlers_.empty() || is_special_key(*name_))) return false;
        const FieldPlace place = locate_field(*this, object_, *name_);
        if (place.kind != FieldPlace::Kind::slot) return false;
        object_ = builder.real(object_);
        const NodeId known = builder.recall({Op::own_field, {object_, key_}});
        if (!is_raw_ && (known == no_node || builder.types(known).meets(types::nil))) {
            if (may_be_watched()) return false;
            frames.guard(builder.emit(Op::accepts_store, {object_, own_field(object_, *name_)}));
        }
        builder.emit(Op::set_slot, {object_, key_, builder.integer(place.slot), value_});
        barrier(object_, value_);
        builder.remember({Op::own_field, {object_, key_}}, builder.resolve(value_));
        return true;
    }

    NodeId try_write_field() {
        if (name_->starts_with("__")) return builder.emit(Op::try_set_any_field, {object_, key_, value_});
        const FieldPlace place = locate_field(*this, object_, *name_);
        if (place.kind == FieldPlace::Kind::slot)
            return builder.emit(Op::try_set_slot, {object_, key_, builder.integer(place.slot), value_});
        const bool is_worth_code = attempt.effort == Effort::generous || attempt.loop_depth > 0;
        if (is_worth_code && place.kind == FieldPlace::Kind::global)
            return builder.emit(Op::try_set_global, {object_, key_, value_});
        const bool may_have_slot =
            place.kind == FieldPlace::Kind::likely_slot || place.kind == FieldPlace::Kind::unknown;
        return builder.emit(is_worth_code && may_have_slot ? Op::try_set_field : Op::try_set_any_field,
                            {object_, key_, value_});
    }

    /// Returns the load that would now give the value.
    Computation try_write(Detour& detour) {
        object_ = builder.real(object_);
        key_ = builder.real(key_);
        if (name_) {
            detour.require(try_write_field());
            return {Op::own_field, {object_, key_}};
        }
        if (builder.likely(key_) - types::nil == types::integer) frames.expect(key_, types::integer);
        if (!builder.is(key_, types::number)) {
            detour.require(builder.emit(Op::try_set_value, {object_, key_, value_}));
            return {Op::own_value, {object_, key_}};
        }
        const NodeId forms = unboxed_forms(*this, object_, builder.types(value_));
        const bool is_integer = builder.is(key_, types::integer);
        detour.require(builder.emit(is_integer ? Op::try_set_element : Op::try_set_element_of_number,
                                    {object_, key_, value_, forms}));
        return {is_integer ? Op::element : Op::element_of_number,
                {object_, key_, unboxed_forms(*this, object_)}};
    }

    void write_through_handler() {
        if (handlers_.types() != types::function) return write_in_full();
        const NodeId metatable = metatable_of(object_);
        frames.expect(metatable, types::table);
        const NodeId handler = own_field(metatable, "__newindex");
        frames.expect(handler, types::function);
        make_call(code, {.callee = handler,
                         .arguments = {{object_, key_, value_}},
                         .wanted = 0,
                         .resume = {{code.pc() + 1}},
                         .then = [&](const Values&) { code.next(); }});
    }

    NodeId object_;
    NodeId key_;
    NodeId value_;
    std::optional<std::string> name_;
    bool is_raw_;
    Guess handlers_;
};

}  // namespace

void translate_write(Translator& code) { Write{code}.translate(); }

}  // namespace luapp::opt
