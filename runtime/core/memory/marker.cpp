// What each kind of object refers to.
#include "core/memory/marker.hpp"

#include "core/control/thread.hpp"
#include "core/memory/weak.hpp"
#include "core/tables/array_storage.hpp"
#include "core/tables/table.hpp"
#include "core/userdata.hpp"

namespace luapp::rt {

void Marker::mark(std::span<const Value> values) {
    work_ += values.size();
    for (const Value& value : values) mark(load(value));
}

void Marker::shade(Object* object) {
    object->mark = epoch_;
    LUAPP_UNLIKELY(object->flags & Object::large) ? mark_large(state_.heap, object) : mark_cell(object);
    // The mark stack has no room for the smallest objects, none of which leads far.
    switch (object->kind) {
        case Kind::string: return;
        case Kind::cell: return trace(object);
        case Kind::function:
            if (static_cast<Function*>(object)->upvalue_count == 0) return trace(object);
            break;
        case Kind::userdata:
            if (static_cast<Userdata*>(object)->user_value_count == 0) return trace(object);
            break;
        case Kind::table:
        case Kind::thread: break;
    }
    *top_++ = object;
}

bool Marker::is_dead(Value value) {
    if (!value.is_object() || is_marked(value.object())) return false;
    const bool is_light_native =
        value.is_function() && value.function()->is_native && value.function()->upvalue_count == 0;
    if (!value.is_string() && !is_light_native) return true;
    shade(value.object());
    return false;
}

void Marker::trace(Object* object) {
    object->needs_barrier = true;
    switch (object->kind) {
        case Kind::string: return;
        case Kind::table: return trace_table(static_cast<Table*>(object));
        case Kind::thread: return trace_thread(static_cast<Thread*>(object));
        case Kind::cell: return mark(static_cast<Cell*>(object)->value);
        case Kind::function: {
            auto* function = static_cast<Function*>(object);
            if ((function->flags & Object::evaluated) != 0) mark(function->pool->owner);
            return mark({function->upvalues(), function->upvalue_count});
        }
        case Kind::userdata: {
            auto* userdata = static_cast<Userdata*>(object);
            mark_unless_null(userdata->metatable);
            return mark(userdata->user_values());
        }
    }
}

bool Marker::drain() {
    Object** const bottom = state_.heap.mark_stack.data();
    if (top_ == bottom) return false;
    while (top_ != bottom) trace(*--top_);
    return true;
}

void Marker::trace_table(Table* table) {
    const ArrayStorage array{table};
    if (const std::span<std::byte> block = array.block(); !block.empty())
        mark_block(state_.heap, block.data(), block.size());
    if (table->hash != nullptr) mark_block(state_.heap, table->hash, hash_part_size(table->hash->capacity()));
    if (Table* metatable = table->metatable) {
        mark(metatable);
        if (LUAPP_UNLIKELY(metatable->may_have(Event::mode)) && trace_if_weak(*this, table)) return;
    }
    mark({table->slots(), table->shape->size});
    mark(array.references());
    if (table->hash != nullptr) trace_entries(*table->hash);
}

void Marker::trace_entries(HashPart& hash) {
    work_ += 2 * std::size_t{hash.used};
    for (const HashPart::Entry& entry : used_entries(hash)) {
        if (entry.value.is_nil()) {
            note_cleared_key(hash, entry.key());
        } else {
            mark(entry.key());
            mark(load(entry.value));
        }
    }
}

void Marker::note_cleared_key(HashPart& hash, Value key) {
    if (!key.is_object() || key.tag == Tag{dead_key_tag} || is_marked(key.object())) return;
    Vector<HashPart*>& list = state_.collector.with_cleared_keys;
    // Without memory to list the hash part, the key is strong this once.
    if ((list.empty() || list.back() != &hash) && !list.push(&hash)) mark(key);
}

void Marker::trace_thread(Thread* thread) {
    mark(thread->body);
    mark(thread->failure.error);
    mark(thread->hook.function);
    mark_unless_null(thread->companion);
    for (Frame* frame = thread->pushed; frame != nullptr; frame = frame->caller.frame()) trace_frame(*frame);
    mark(thread->closing.from(0));
    for (Frame* frame = innermost_frame(state_, thread); frame != nullptr; frame = frame->caller.frame()) {
        trace_frame(*frame);
    }
}

void Marker::trace_frame(Frame& frame) {
    work_ += sizeof(Frame) / sizeof(Value);
    Function* function = frame.function;
    mark_unless_null(function);
    const bool is_lua = function != nullptr && frame.site != nullptr;
    if (!is_lua || function->prototype->is_vararg) mark({frame.varargs, frame.vararg_count});
    if (!is_lua) return;
    const Site& site = *frame.site;
    mark({frame.registers(), site.live});
    if (!site.is_specialised) return;
    const auto& sparse = static_cast<const SpecialisedSite&>(site);
    for (const char number : std::span{function->pool->text + sparse.stored, sparse.stored_count}) {
        mark(load(frame.registers()[static_cast<unsigned char>(number)]));
    }
}

}  // namespace luapp::rt
