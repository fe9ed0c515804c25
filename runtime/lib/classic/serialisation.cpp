// Numbers are written with their least significant byte first.
#include "lib/classic/serialisation.hpp"

#include <luapp/hidden_integers.hpp>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"

namespace luapp::rt::classic {
namespace {

/// Each value starts with one of these, as a size.
enum Mark : std::uint8_t {
    nil_mark,
    false_mark,
    true_mark,
    null_pointer,
    short_pointer,
    long_pointer,
    small_integer,
    float_mark,
    /// Plus one if the number of other keys is given; plus two for the size of a list that starts at zero, or
    /// four for one more than that of a list that starts at one. The list comes before the other keys.
    table_mark,
    listed_metatable = table_mark + 6,
    listed_string,
    /// Plus its length.
    string_mark = 0x20,
};

constexpr unsigned has_keys = 1, has_list_from_zero = 2, has_list_from_one = 4;
/// Smaller sizes take one byte, and two; all others a byte of ones and four more.
constexpr std::uint32_t least_two_byte_size = 0xE0, least_five_byte_size = 0x1FE0;
constexpr int max_depth = 100;

class Encoder {
public:
    Encoder(State& state, const Dictionaries& dictionaries, Buffer& output)
        : state_(state), dictionaries_(dictionaries), output_(output) {}

    void write_value(Value value, int depth) {
        if (value.is_nil() || value.is_boolean())
            return write_size(value.is_nil() ? nil_mark : value.is_truthy() ? true_mark : false_mark);
        if (value.is_number()) return write_marked(float_mark, value.number());
        if (value.is_table()) return with_stack(state_, 0, [&] { write_table(value.table(), depth); });
        if (value.is_string()) {
            write_size(string_mark + value.string()->length);
            return output_.append(value.string());
        }
        if (value.tag != Tag::light_userdata)
            raise_at_caller(state_, "cannot serialize '%s'", type_name(state_, value));
        if (value.bits == 0) return write_size(null_pointer);
        value.bits <= UINT32_MAX ? write_marked(short_pointer, static_cast<std::uint32_t>(value.bits))
                                 : write_marked(long_pointer, value.bits);
    }

private:
    template <typename Word>
    void write_marked(unsigned mark, Word word) {
        output_.append(static_cast<char>(mark));
        output_.append({reinterpret_cast<const char*>(&word), sizeof word});
    }

    void write_size(std::size_t size) {
        if (size < least_two_byte_size) return output_.append(static_cast<char>(size));
        if (size >= least_five_byte_size) return write_marked(UINT8_MAX, static_cast<std::uint32_t>(size));
        const std::size_t excess = size - least_two_byte_size;
        write_marked(least_two_byte_size | excess >> 8, static_cast<std::uint8_t>(excess));
    }

    /// False unless `dictionary` has the value.
    bool write_listed(Mark mark, Table* dictionary, Value value) {
        const Value number = dictionary != nullptr ? raw_get(dictionary, value) : nil;
        if (!number.is_integer()) return false;
        write_size(mark);
        write_size(to_size(number.integer() - 1));
        return true;
    }

    template <typename Visit>
    static void for_other_keys(Table* table, Integer first, Integer last, Visit visit) {
        Cursor cursor{};
        for (Value key = nil, value = nil; next_pair(table, cursor, key, value);) {
            if (!key.is_integer() || key.integer() < first || key.integer() > last) visit(key, value);
        }
    }

    void write_table(Table* table, int depth) {
        if (depth == max_depth) raise_at_caller(state_, "too deep to serialize");
        if (table->metatable != nullptr)
            write_listed(listed_metatable, dictionaries_.metatables, value_of(table->metatable));
        const Integer first = raw_get(table, Integer{0}).is_nil() ? 1 : 0;
        const Integer last = raw_length(table);
        std::size_t key_count = 0;
        for_other_keys(table, first, last, [&](Value, Value) { ++key_count; });
        const unsigned list = first == 0 ? has_list_from_zero : last > 0 ? has_list_from_one : 0;
        write_size(table_mark + list + (key_count > 0 ? has_keys : 0));
        if (list != 0) write_size(to_size(last + 1));
        if (key_count > 0) write_size(key_count);
        for (Integer index = first; index <= last; ++index) write_value(raw_get(table, index), depth + 1);
        for_other_keys(table, first, last, [&](Value key, Value value) {
            if (!key.is_string() || !write_listed(listed_string, dictionaries_.strings, key))
                write_value(key, depth + 1);
            write_value(value, depth + 1);
        });
    }

    State& state_;
    const Dictionaries& dictionaries_;
    Buffer& output_;
};

class Decoder {
public:
    Decoder(State& state, std::string_view& bytes, const Dictionaries& dictionaries)
        : state_(state), bytes_(bytes), dictionaries_(dictionaries) {}

    Value read_value(int depth) {
        const std::uint32_t mark = read_size();
        if (mark >= string_mark) return string_value(state_, take(mark - string_mark));
        switch (mark) {
            case nil_mark: return nil;
            case false_mark:
            case true_mark: return boolean(mark == true_mark);
            case null_pointer: return light_userdata(nullptr);
            case short_pointer: return {read<std::uint32_t>(), Tag::light_userdata};
            case long_pointer: return {read<Unsigned>(), Tag::light_userdata};
            case small_integer: return integer(read<std::int32_t>());
            case float_mark: return narrowed(read<double>());
            case listed_string: return read_listed(dictionaries_.strings);
            default: break;
        }
        Value table = nil;
        with_stack(state_, 0, [&] { table = read_table(mark, depth); });
        return table;
    }

private:
    std::string_view take(std::size_t size) {
        if (size > bytes_.size()) raise_at_caller(state_, "unexpected end of buffer");
        const std::string_view taken = bytes_.substr(0, size);
        bytes_.remove_prefix(size);
        return taken;
    }

    template <typename Word>
    Word read() {
        return read_word<Word>(take(sizeof(Word)).data());
    }

    std::uint32_t read_size() {
        const std::uint32_t first = read<std::uint8_t>();
        if (first < least_two_byte_size) return first;
        if (first == UINT8_MAX) return read<std::uint32_t>();
        return ((first - least_two_byte_size) << 8) + read<std::uint8_t>() + least_two_byte_size;
    }

    Value read_listed(Table* dictionary) {
        const Integer number = Integer{read_size()} + 1;
        const Value value = dictionary != nullptr ? raw_get(dictionary, number) : nil;
        if (!value.is_truthy())
            raise_at_caller(state_, "cannot deserialize dictionary index %d", static_cast<int>(number));
        return value;
    }

    Value read_table(std::uint32_t mark, int depth) {
        if (depth == max_depth) raise_at_caller(state_, "too deep to serialize");
        const Value table = value_of(new_table(state_));
        if (mark == listed_metatable) {
            set_metatable(state_, table, read_listed(dictionaries_.metatables).table());
            mark = read_size();
        }
        if (mark < table_mark || mark >= listed_metatable)
            raise_at_caller(state_, "cannot deserialize tag 0x%02x", mark);
        const Integer end = (mark & (has_list_from_zero | has_list_from_one)) != 0 ? read_size() : 0;
        const std::uint32_t key_count = (mark & has_keys) != 0 ? read_size() : 0;
        for (Integer index = (mark & has_list_from_one) != 0 ? 1 : 0; index < end; ++index)
            raw_set(state_, table.table(), index, read_value(depth + 1));
        for (std::uint32_t i = 0; i < key_count; ++i) {
            const Value key = read_value(depth + 1);
            if (!raw_get(table.table(), key).is_nil()) raise_at_caller(state_, "duplicate table key");
            raw_set(state_, table.table(), key, read_value(depth + 1));
        }
        return table;
    }

    State& state_;
    std::string_view& bytes_;
    const Dictionaries& dictionaries_;
};

}  // namespace

void encode(State& state, Value value, const Dictionaries& dictionaries, Buffer& output) {
    Encoder{state, dictionaries, output}.write_value(value, 0);
}

Value decode(State& state, std::string_view& bytes, const Dictionaries& dictionaries) {
    return Decoder{state, bytes, dictionaries}.read_value(0);
}

}  // namespace luapp::rt::classic
