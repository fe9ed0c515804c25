// The forms of an array part, and the moves between them.
//
// A list gets the tightest form whenever it outgrows its block, and a wider one at the first store that does
// not fit. So it changes form at most twice for each doubling.
#include "core/tables/array_storage.hpp"

#include <cstring>
#include <new>

#include "core/control/error.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t min_capacity = 4;

bool is_boxed(ArrayForm form) { return form == ArrayForm::plain || form == ArrayForm::loose; }
bool keeps_last_holes(ArrayForm form) { return form == ArrayForm::booleans || form == ArrayForm::loose; }

std::size_t header_size(ArrayForm form) { return form == ArrayForm::plain ? 0 : sizeof(ListHeader); }

std::size_t element_size(ArrayForm form) {
    if (is_boxed(form)) return sizeof(Value);
    return form == ArrayForm::booleans ? sizeof(TagByte) : sizeof(Integer);
}

std::size_t list_bytes(ArrayForm form, std::size_t capacity) {
    return header_size(form) + capacity * element_size(form);
}

/// Plain if no unboxed form holds them all.
ArrayForm tightest_form(TagSet tags) {
    if (tags.is_within({Tag::integer})) return ArrayForm::integers;
    if (tags.is_within({Tag::real})) return ArrayForm::reals;
    return tags.is_within(boolean_tags) ? ArrayForm::booleans : ArrayForm::plain;
}

/// `form` if it holds the types, and else the boxed form that finds the same length.
ArrayForm widened(ArrayForm form, TagSet tags) {
    if (is_boxed(form) || form == tightest_form(tags)) return form;
    return form == ArrayForm::booleans ? ArrayForm::loose : ArrayForm::plain;
}

/// Whether the last element, if there is one, gives the length.
bool ends_at_size(const ListHeader& list) { return is_dense(list.size - list.skipped, list.size); }

/// A border near `start`. The distance doubles until it passes one, and then halves.
template <typename Has>
std::size_t border_near(std::size_t start, Has has) {
    std::size_t present = start;
    std::size_t absent = start;
    std::size_t step = 1;
    if (start == 0 || has(start)) {
        for (; has(present + step); step *= 2) present += step;
        absent = present + step;
    } else {
        for (; absent > step && !has(absent - step); step *= 2) absent -= step;
        present = absent > step ? absent - step : 0;
    }
    while (absent - present > 1) {
        const std::size_t middle = (present + absent) / 2;
        (has(middle) ? present : absent) = middle;
    }
    return present;
}

}  // namespace

Integer ArrayPart::find_length() const {
    if (is(ArrayForm::ring)) return 0;
    ListHeader& list = header();
    const auto has = [&](std::size_t key) {
        if (key - 1 >= list.size) return false;
        return is(ArrayForm::loose) ? !values()[key - 1].is_nil() : elements<TagByte>()[key - 1] != TagByte{};
    };
    if (has(list.size) && ends_at_size(list)) return static_cast<Integer>(list.size);
    return list.border = static_cast<std::uint32_t>(border_near(list.border, has));
}

// Elements.

void ArrayStorage::fill(Integer key, Value value) const {
    const Unsigned index = ArrayPart::index_of(key);
    switch (form()) {
        case ArrayForm::plain:
        case ArrayForm::loose: return store(part().values()[index], value);
        case ArrayForm::integers: part().elements<Integer>()[index] = value.integer(); return;
        case ArrayForm::reals: part().elements<double>()[index] = value.real(); return;
        case ArrayForm::booleans: part().elements<TagByte>()[index] = static_cast<TagByte>(value.tag); return;
        case ArrayForm::ring: return ring()->set(key, value);
    }
}

/// Of a list of numbers, only the last key.
void ArrayStorage::clear(std::size_t key) const {
    if (part().is_plain()) {
        store(part().values()[key - 1], nil);
        if (key == size()) note_cleared();
    } else if (ListHeader& list = part().header(); part().has_numbers()) {
        --list.size;
        table_->flags |= Object::sized;
    } else {
        const auto position = static_cast<Integer>(key);
        fill(position, nil);
        const bool was_length = key == list.border || (key == list.size && ends_at_size(list));
        if (was_length && key > 1 && !get(position - 1).is_nil())
            list.border = static_cast<std::uint32_t>(key - 1);
    }
}

void ArrayStorage::set(State& state, Integer key, Value value) const {
    const auto position = static_cast<std::size_t>(key);
    if (value.is_nil() && (!part().has_numbers() || position == size())) return clear(position);
    if (const ArrayForm wider = widened(form(), {value.tag}); wider != form())
        convert(state, wider, capacity());
    fill(key, value);
    if (form() == ArrayForm::loose && position <= part().header().drained) {
        part().header().drained = static_cast<std::uint32_t>(position - 1);
        set_size(size());
    }
    write_barrier(state, table_, value);
}

void ArrayStorage::add(State& state, std::size_t key, Value value) const {
    const std::size_t holes = key - 1 - size();
    if (part().is_plain() && capacity() == 0 && key == 1) {
        part().block_ = allocate_exact(state, min_capacity * sizeof(Value));
        part().capacity_or_form_ = min_capacity;
        write_barrier(state, table_);
    }
    if (part().is_plain() && key <= capacity() && holes <= short_gap) {
        for (std::size_t index = size(); index < key - 1; ++index) store(part().values()[index], nil);
        store(part().values()[key - 1], value);
        set_size(key);
        return write_barrier(state, table_, value);
    }
    extend(state, {key, holes == 0 ? TagSet{value.tag} : TagSet{value.tag, Tag::nil}, holes});
    fill(static_cast<Integer>(key), value);
}

Value ArrayStorage::pop() const {
    const Integer length = part().length();
    if (length == 0) return nil;
    const Value last = get(length);
    clear(static_cast<std::size_t>(length));
    return last;
}

bool ArrayStorage::try_copy(State& state, Integer to, ArrayStorage source, Integer from,
                            std::size_t count) const {
    if (form() != source.form() && !(is_boxed(form()) && is_boxed(source.form()))) return false;
    const std::size_t step = element_size(form());
    std::memmove(part().elements<std::byte>() + ArrayPart::index_of(to) * step,
                 source.part().elements<std::byte>() + ArrayPart::index_of(from) * step, count * step);
    if (part().is_plain() && part().values()[size() - 1].is_nil()) note_cleared();
    if (form() == ArrayForm::loose) {
        part().header().drained = 0;
        set_size(size());
    }
    source.table_ != table_ ? write_barrier(state, table_) : note_rearranged(state, table_);
    return true;
}

void ArrayStorage::fill_plain(State& state, Integer key, std::span<const Value> values) const {
    Value* place = part().values() + ArrayPart::index_of(key);
    for (Value* hole = part().values() + size(); hole < place; ++hole) store(*hole, nil);
    for (const Value& value : values) store(*place++, load(value));
    set_size(std::max(size(), to_size(ArrayPart::index_of(key)) + values.size()));
    note_cleared();
    write_barrier(state, table_);
}

void ArrayStorage::note_cleared() const {
    if (ring() != nullptr) ring()->recount();
    if (!part().is_plain()) return;
    part().trim();
    table_->flags |= Object::sized;
}

std::size_t ArrayStorage::next_from(std::size_t key) const {
    const std::size_t last = size();
    if (form() == ArrayForm::loose) key = std::max(key, part().header().drained + std::size_t{1});
    if (is_boxed(form())) {
        while (key <= last && part().values()[key - 1].is_nil()) ++key;
    } else if (form() == ArrayForm::booleans) {
        while (key <= last && part().elements<TagByte>()[key - 1] == TagByte{}) ++key;
    }
    return key;
}

std::size_t ArrayStorage::count() const {
    if (ring() != nullptr) return ring()->count();
    const auto holes = form() == ArrayForm::booleans
                           ? std::ranges::count(elements<TagByte>(ArrayForm::booleans), TagByte{})
                           : std::ranges::count_if(references(), &Value::is_nil);
    return size() - static_cast<std::size_t>(holes);
}

/// Stops as soon as the values have to be boxed.
TagSet ArrayStorage::with_own_tags(TagSet tags) const {
    if (part().has_numbers() && size() != 0) tags.add(form() == ArrayForm::reals ? Tag::real : Tag::integer);
    if (form() == ArrayForm::booleans) tags.add(Tag::true_value);
    for (const Value& value : references()) {
        if (tags.has(value.tag) || (value.is_nil() && ring() != nullptr)) continue;
        tags.add(value.tag);
        if (tightest_form(tags) == ArrayForm::plain) break;
    }
    return tags;
}

bool ArrayStorage::has_only_booleans() const { return with_own_tags({}).is_within(boolean_tags); }

// Blocks.

std::span<std::byte> ArrayStorage::block_with_header() const {
    if (ring() != nullptr) return {part().elements<std::byte>(), Ring::bytes_for(ring()->capacity())};
    return {part().elements<std::byte>() - sizeof(ListHeader), list_bytes(form(), capacity())};
}

void ArrayStorage::set_size(std::size_t size) const {
    // Stores in line would not notice that they end a drained front.
    const bool is_at_hand = part().is_plain() || (form() == ArrayForm::loose && part().header().drained == 0);
    part().boxed_size_ = is_at_hand ? static_cast<std::uint32_t>(size) : 0;
    if (!part().is_plain()) part().header().size = size;
}

void ArrayStorage::install(ArrayForm form, std::byte* block, const ListHeader& header) const {
    part().block_ = block + header_size(form);
    part().capacity_or_form_ = form == ArrayForm::plain ? static_cast<std::int32_t>(header.capacity)
                                                        : static_cast<std::int32_t>(form);
    if (form != ArrayForm::plain) part().header() = header;
    set_size(header.size);
}

/// Between lists whose elements differ in size.
void ArrayStorage::copy_from(const ArrayPart& old) const {
    // Every list of numbers comes this way as it grows.
    if (old.is_plain() && part().has_numbers()) {
        std::byte* place = part().elements<std::byte>();
        for (const Value& number : std::span{old.values(), size()}) {
            std::memcpy(place, &number.bits, sizeof number.bits);
            place += sizeof number.bits;
        }
        return;
    }
    const auto last = static_cast<Integer>(size());
    for (Integer key = 1; key <= last; ++key) {
        Value value;
        fill(key, old.try_get(key, value, unboxed::all) ? value : load(old.values()[key - 1]));
    }
}

/// The form must hold the elements. A ring leaves an empty list, and its block is the caller's to discard.
void ArrayStorage::convert(State& state, ArrayForm new_form, std::size_t new_capacity) const {
    if (new_capacity > max_capacity) raise_here(state, "table overflow");
    const ArrayPart old = part();
    const ArrayForm old_form = form();
    const std::span<std::byte> old_block = block();
    const std::size_t bytes = list_bytes(new_form, new_capacity);
    ListHeader header{size(), new_capacity, static_cast<std::uint32_t>(size()), 0, 0};
    if (keeps_last_holes(old_form)) {
        header.border = static_cast<std::uint32_t>(part().length());
        header.skipped = part().header().skipped;
    }

    if (new_form == old_form || (is_boxed(new_form) && is_boxed(old_form) && bytes >= old_block.size())) {
        auto* grown = static_cast<std::byte*>(resize_block(state, old_block.data(), old_block.size(), bytes,
                                                           list_bytes(old_form, header.size)));
        if (new_form != old_form)
            std::memmove(grown + header_size(new_form), grown + header_size(old_form),
                         header.size * sizeof(Value));
        install(new_form, grown, header);
    } else {
        install(new_form, static_cast<std::byte*>(allocate_block(state, bytes)), header);
        copy_from(old);
        if (old_form != ArrayForm::ring) discard_block(state, old_block.data(), old_block.size());
    }
    write_barrier(state, table_);
}

void ArrayStorage::reserve(State& state, std::size_t wanted) const {
    if (part().is_plain() && wanted <= capacity()) return;
    if (part().is_plain() && capacity() == 0 && wanted <= max_capacity) {
        part().block_ = allocate_block(state, wanted * sizeof(Value));
        part().capacity_or_form_ = static_cast<std::int32_t>(wanted);
        write_barrier(state, table_);
    } else {
        convert(state, ArrayForm::plain, std::max(wanted, capacity()));
    }
    note_cleared();
}

void ArrayStorage::extend(State& state, const Growth& growth) const {
    const ArrayForm old_form = form();
    const std::size_t old_size = size();
    const std::size_t gap = growth.size - old_size;
    Ring* const old_ring = ring();
    const bool is_sparse = growth.sparse_count != 0;
    const bool stays_sparse = keeps_last_holes(old_form) && !ends_at_size(part().header());

    ArrayForm new_form = old_form;
    std::size_t new_capacity = capacity();
    bool needs_last_holes = is_sparse;
    if (growth.size <= new_capacity) {
        new_form = widened(old_form, growth.tags);
        // A plain list would fill and trim a long gap each time that the key after it comes and goes.
        needs_last_holes |= growth.holes > short_gap;
    } else {
        new_capacity =
            std::max({std::min(std::bit_ceil(growth.size), max_capacity), growth.size, min_capacity});
        new_form = new_capacity >= min_unboxed_capacity ? tightest_form(with_own_tags(growth.tags))
                                                        : ArrayForm::plain;
        needs_last_holes |= stays_sparse && count() < old_size;
    }
    if (needs_last_holes && !keeps_last_holes(new_form)) new_form = ArrayForm::loose;
    const auto old_length = static_cast<std::uint32_t>(is_sparse ? part().length() : 0);
    if (new_form != old_form || new_capacity != capacity()) convert(state, new_form, new_capacity);

    const std::size_t step = element_size(new_form);
    if (growth.holes != 0) std::memset(part().elements<std::byte>() + old_size * step, 0, gap * step);
    set_size(growth.size);
    if (keeps_last_holes(new_form)) {
        ListHeader& list = part().header();
        const std::size_t skipped = stays_sparse ? list.skipped + growth.holes : 0;
        list.skipped = static_cast<std::uint32_t>(is_sparse ? growth.size - growth.sparse_count : skipped);
        if (is_sparse) list.border = old_length;
    }
    if (old_ring != nullptr) {
        for (Integer key = old_ring->next_from(1); key <= old_ring->last();
             key = old_ring->next_from(key + 1))
            fill(key, old_ring->get(key));
        discard_block(state, old_ring, Ring::bytes_for(old_ring->capacity()));
    }
    write_barrier(state, table_);
}

void ArrayStorage::truncate(State& state, std::size_t kept, FunctionRef<void(Integer, Value)> take) const {
    const std::span<std::byte> old_block = block();
    auto* values = kept != 0 ? static_cast<Value*>(allocate_block(state, kept * sizeof(Value))) : nullptr;
    for_each([&](Integer key, Value value) {
        ArrayPart::index_of(key) < kept ? store(values[key - 1], value) : take(key, value);
    });
    part().assign(values, static_cast<std::uint32_t>(kept));
    discard_block(state, old_block.data(), old_block.size());
    write_barrier(state, table_);
}

void ArrayStorage::pack(State& state) const {
    if (!part().is_plain() || size() < min_unboxed_capacity) return;
    const ArrayForm tightest = tightest_form(with_own_tags({}));
    if (tightest != ArrayForm::plain) convert(state, tightest, capacity());
}

void ArrayStorage::note_drained(State& state, std::size_t key) const {
    if (form() != ArrayForm::loose) convert(state, ArrayForm::loose, capacity());
    part().header().drained = static_cast<std::uint32_t>(key - 1);
    set_size(size());
}

void ArrayStorage::make_ring(State& state, Integer first, std::size_t capacity) const {
    const std::span<std::byte> old_block = block();
    auto* made = new (allocate_block(state, Ring::bytes_for(capacity))) Ring{first, capacity};
    for_each([&](Integer key, Value value) { made->set(key, value); });
    part().block_ = made;
    part().boxed_size_ = 0;
    part().capacity_or_form_ = static_cast<std::int32_t>(ArrayForm::ring);
    discard_block(state, old_block.data(), old_block.size());
    write_barrier(state, table_);
}

}  // namespace luapp::rt
