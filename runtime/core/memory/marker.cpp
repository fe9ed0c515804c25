// What each kind of object refers to.
#include "core/memory/marker.hpp"

#include "core/control/thread.hpp"
#include "core/memory/weak.hpp"
#include "core/tables/array_storage.hpp"
#include "core/tables/table.hpp"
#include "core/userdata.hpp"

#include <algorithm>
#include <cstdio>

namespace luapp::rt {

namespace {

/// A slice traces at most this much of a table at a time.
constexpr std::size_t part_size = is_stressed ? 4 : 2048;
/// In `Object::mark`, while the heap is verified.
constexpr std::uint8_t verified = all_epochs + 1;

/// The mark stack has no room for the smallest objects, none of which leads far.
bool is_traced_at_once(const Object* object) {
    if (object->kind == Kind::function) return static_cast<const Function*>(object)->upvalue_count == 0;
    if (object->kind == Kind::userdata) return static_cast<const Userdata*>(object)->user_value_count == 0;
    return object->kind == Kind::cell;
}

}  // namespace

Marker::Marker(State& state, Job job)
    : state_(state),
      job_(job),
      is_in_cycle_(state.collector.phase == Phase::marking),
      epoch_(job == Job::verify ? verified : state.collector.epoch),
      step_(job == Job::young || job == Job::verify ? -1 : 1),
      bottom_(step_ < 0 ? &state.heap.mark_stack.back() : state.heap.mark_stack.data()),
      top_(step_ < 0 ? bottom_ : bottom_ + state.heap.gray_count) {}

Marker::~Marker() {
    if (step_ > 0) state_.heap.gray_count = static_cast<std::size_t>(top_ - bottom_);
    if (is_in_cycle_ && job_ != Job::verify) state_.collector.cycle_work += work_;
}

void Marker::mark(std::span<const Value> values) {
    // Most of the time goes in waiting for the headers of objects.
    constexpr std::size_t look_ahead = 16;
    work_ += values.size();
    const Value* next = values.data();
    const Value* const end = next + values.size();
    for (; static_cast<std::size_t>(end - next) > 4 * look_ahead; ++next) {
        if (next[look_ahead].is_object()) __builtin_prefetch(next[look_ahead].object());
        mark(load(*next));
    }
    for (; next != end; ++next) mark(load(*next));
}

inline void Marker::mark_cell(const void* cell) const {
    Page& page = Page::of(cell);
    if (job_ == Job::young) page.mark(Page::position_of(cell));
    if (is_in_cycle_) page.reach(Page::position_of(cell));
}

inline void Marker::mark_block(void* block, std::size_t size) const {
    if (is_stressed && job_ == Job::verify) return;
    if (size <= max_small_size) return mark_cell(block);
    LargeBlock& header = LargeBlock::of(block);
    if (header.mark == 0) state_.heap.old_bytes += header.size;
    header.mark = epoch_;
}

[[gnu::noinline]] void Marker::shade_rare(Object* object) {
    if ((object->flags & Object::awaited) != 0) state_.collector.ephemerons.wake(object);
    (object->flags & Object::large) != 0 ? mark_block(object, SIZE_MAX) : mark_cell(object);
}

void Marker::shade(Object* object) {
    if (is_stressed && job_ == Job::verify) {
        object->mark |= verified;
        if (!state_.collector.verified.push(object)) std::abort();
        return;
    }
    const bool is_left_to_cycle = object->mark != 0 && job_ == Job::young;
    object->mark = epoch_;
    LUAPP_UNLIKELY(object->flags & (Object::large | Object::awaited)) ? shade_rare(object)
                                                                      : mark_cell(object);
    if (object->kind == Kind::string) {
        state_.collector.reached_strings += static_cast<String*>(object)->is_short() ? 1 : 0;
        work_ += 2;
    } else if (is_traced_at_once(object)) {
        trace(object);
    } else if (LUAPP_UNLIKELY(is_left_to_cycle)) {
        state_.heap.mark_stack[state_.heap.gray_count++] = object;
    } else {
        if (object->kind == Kind::table) __builtin_prefetch(static_cast<Table*>(object)->hash);
        *top_ = object;
        top_ += step_;
    }
}

bool Marker::is_dead(Value value) {
    if (!value.is_object() || is_reached(value.object())) return false;
    const bool is_light_native =
        value.is_function() && value.function()->is_native && value.function()->upvalue_count == 0;
    if (!value.is_string() && !is_light_native) return !is_marked(value.object());
    shade(value.object());
    return false;
}

void Marker::trace(Object* object) {
    if (!is_stressed || job_ != Job::verify) object->needs_barrier = true;
    work_ += 3;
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
    if (top_ == bottom_) return false;
    while (top_ != bottom_) trace(*(top_ -= step_));
    return true;
}

bool Marker::drain(std::size_t most_work) {
    const Collector& collector = state_.collector;
    while (work_ < most_work) {
        if (LUAPP_UNLIKELY(collector.partly_traced != nullptr)) {
            trace_next_part();
        } else if (top_ != bottom_) {
            trace(*--top_);
        } else {
            return true;
        }
    }
    return false;
}

inline void Marker::trace_table(Table* table) {
    const ArrayStorage array{table};
    HashPart* const hash = table->hash;
    if (const std::span<std::byte> block = array.block(); !block.empty())
        mark_block(block.data(), block.size());
    if (hash != nullptr) mark_block(hash, hash_part_size(hash->capacity()));
    if (Table* metatable = table->metatable) {
        mark(metatable);
        if (LUAPP_UNLIKELY(metatable->may_have(Event::mode)) && trace_if_weak(*this, table)) return;
    }
    work_ += table->shape->size;
    for (const Value& slot : std::span{table->slots(), table->shape->size}) mark(load(slot));
    const std::span<const Value> elements = array.references();
    if (LUAPP_UNLIKELY(elements.size() + (hash != nullptr ? hash->used : 0) > part_size) &&
        job_ == Job::slice) {
        state_.collector.partly_traced = table;
        state_.collector.traced_part = 0;
        return;
    }
    if (!elements.empty()) mark(elements);
    if (hash != nullptr) trace_entries(table, used_entries(*hash));
}

void Marker::trace_next_part() {
    Collector& collector = state_.collector;
    Table* table = collector.partly_traced;
    const std::size_t first = collector.traced_part;
    collector.traced_part += part_size;
    const auto part_of = [first](auto items) {
        return items.subspan(std::min(first, items.size()))
            .first(std::min(part_size, items.size() - std::min(first, items.size())));
    };
    const std::span<const Value> elements = part_of(ArrayStorage{table}.references());
    const std::span<const HashPart::Entry> entries =
        part_of(table->hash != nullptr ? used_entries(*table->hash) : std::span<HashPart::Entry>{});
    mark(elements);
    trace_entries(table, entries);
    if (elements.empty() && entries.empty()) collector.partly_traced = nullptr;
}

void Marker::trace_entries(Table* table, std::span<const HashPart::Entry> entries) {
    work_ += 2 * entries.size();
    for (const HashPart::Entry& entry : entries) {
        if (entry.value.is_nil()) {
            note_cleared_key(table, entry.key());
        } else {
            mark(entry.key());
            mark(load(entry.value));
        }
    }
}

bool Marker::list(ListedTable listed) {
    // Only a weak table gets the flag, as one with cleared keys may yet become weak.
    Vector<ListedTable>& all = state_.collector.listed;
    if ((listed.table->flags & Object::listed) != 0 ||
        (!listed.is_weak && !all.empty() && all.back().table == listed.table))
        return true;
    if (!all.push(listed)) return false;
    if (listed.is_weak) listed.table->flags |= Object::listed;
    return true;
}

void Marker::note_cleared_key(Table* table, Value key) {
    if (!key.is_object() || key.tag == Tag{dead_key_tag} || is_reached(key.object()) || job_ == Job::verify)
        return;
    Vector<Table*>& now = state_.collector.with_cleared_keys;
    const bool is_for_cycle = job_ == Job::slice || (job_ == Job::young && key.object()->mark != 0);
    // Without memory to list the table, the key is strong this once.
    if (!(is_for_cycle ? list({table, false}) : (!now.empty() && now.back() == table) || now.push(table)))
        mark(key);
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

void mark_state(Marker& marker) {
    State& state = marker.state();
    marker.mark(state.globals);
    marker.mark(state.registry);
    marker.mark(state.main_thread);
    marker.mark(state.builtins);
    marker.mark_unless_null(state.lookup_caches.shared_metatables);
    for (Table* metatable : state.type_metatables) marker.mark_unless_null(metatable);
    for (const RootSource& source : state.collector.root_sources) source.mark(marker, source.data);
    // A thread changes its stack without a barrier for as long as it runs.
    for (Thread* thread = state.thread; thread != nullptr; thread = thread->resumer) {
        const bool is_traced_anyway = !marker.is_marked(thread) && thread->mark == 0;
        marker.mark(thread);
        if (!is_traced_anyway) marker.trace(thread);
    }
}

void verify_heap(State& state, bool is_marking_over) {
    Vector<Object*>& found = state.collector.verified;
    Marker marker{state, Marker::Job::verify};
    mark_state(marker);
    for (Object* object : state.collector.pinned.items) marker.mark(object);
    // NOLINTNEXTLINE(modernize-loop-convert): tracing finds more.
    for (std::size_t index = 0; index < found.size(); ++index) marker.trace(found[index]);
    for (Object* object : found) {
        object->mark &= ~verified;
        if ((object->mark & state.collector.epoch) != 0 || (object->mark != 0 && !is_marking_over)) continue;
        std::fprintf(stderr, "luapp: the collector has missed an object of kind %d\n",
                     static_cast<int>(object->kind));
        std::abort();
    }
    found.release();
}

}  // namespace luapp::rt
