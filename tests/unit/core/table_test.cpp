// Tables, against a map as their model.
#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <vector>

#include "core/tables/array_storage.hpp"
#include "unit/catch.hpp"
#include "unit/core/fixture.hpp"

namespace luapp::rt {
namespace {

/// Applies each assignment to a table and to a map. Keys are numbered: see `key_of`.
class ModelledTable : public Fixture {
public:
    static constexpr Integer first_other_key = 1'000'000;

    ModelledTable() {
        const std::array keys{key_of(first_other_key).string(), key_of(first_other_key + 4).string()};
        table = keep("table", value_of(new_table(state, intern_shape(state, keys), 0, 0))).table();
    }

    /// Low numbers are themselves; the others become short and long strings, floats and scattered integers.
    Value key_of(Integer number) {
        if (number < first_other_key)
            return number % 5 == 0 ? real(static_cast<double>(number)) : integer(number);
        switch (number % 4) {
            case 0: return text(std::to_string(number));
            case 1: return text(std::to_string(number) + std::string(max_short_string, '.'));
            case 2: return real(static_cast<double>(number) + 0.5);
            default: return integer(number << 20);
        }
    }

    /// Values are fresh strings, so that a missing barrier shows.
    void put(Integer key) {
        model[key] = std::to_string(key) + ":" + std::to_string(++stores_);
        raw_set(state, table, key_of(key), text(model[key]));
    }
    void erase(Integer key) {
        model.erase(key);
        raw_set(state, table, key_of(key), nil);
    }
    void put_list(Integer start, const std::vector<bool>& is_present) {
        std::vector<Value> values;
        for (const bool present : is_present) {
            const Integer key = start + std::ssize(values);
            model.erase(key);
            values.push_back(present ? text(model[key] = std::to_string(key) + ":listed") : nil);
        }
        raw_set_list(state, table, start, values);
    }

    static Integer key_number_in(Value value) { return std::stoll(value.string()->data()); }

    /// By `next`, or by a cursor.
    std::multimap<Integer, std::string> traverse(bool looks_keys_up) {
        std::multimap<Integer, std::string> pairs;
        Cursor cursor{};
        Value key = nil;
        Value value;
        while (looks_keys_up ? next_after(state, table, key, value) : next_pair(table, cursor, key, value)) {
            const Integer number = key_number_in(value);
            pairs.emplace(number,
                          raw_equal(key, key_of(number)) ? view(value.string()) : "under a wrong key");
        }
        return pairs;
    }

    bool length_is_a_border() const {
        const Integer length = raw_length(table);
        return (length == 0 || model.contains(length)) && !model.contains(length + 1);
    }

    bool agrees_on(Integer key) {
        const Value value = raw_get(table, key_of(key));
        return model.contains(key) ? value.is_string() && view(value.string()) == model[key] : value.is_nil();
    }

    void check_everything() {
        const std::multimap<Integer, std::string> expected{model.begin(), model.end()};
        REQUIRE(traverse(false) == expected);
        REQUIRE(traverse(true) == expected);
        REQUIRE(
            std::all_of(model.begin(), model.end(), [&](const auto& pair) { return agrees_on(pair.first); }));
    }

    Table* table;
    std::map<Integer, std::string> model;

private:
    int stores_ = 0;
};

/// Returns the key that it has changed.
Integer change_at_random(ModelledTable& subject, std::mt19937& random, Integer range) {
    const auto below = [&](Integer limit) { return static_cast<Integer>(random()) % limit; };
    const Integer length = raw_length(subject.table);
    const std::array keys{below(range) - 2,
                          below(range) - 2,
                          length + 1,
                          length + 1,
                          length,
                          length + below(9),
                          ModelledTable::first_other_key + below(range)};
    const Integer key = keys[random() % keys.size()];
    if (below(50) == 0 && key > 0 && key < ModelledTable::first_other_key) {
        subject.put_list(key, {below(2) == 0, below(2) == 0, below(2) == 0});
    } else {
        below(3) == 0 ? subject.erase(key) : subject.put(key);
    }
    return key;
}

TEST_CASE("a table agrees with a map under random assignments and collections") {
    const unsigned seed = GENERATE(range(0U, 24U));
    CAPTURE(seed);
    std::mt19937 random{seed};
    ModelledTable subject;
    for (int round = 0; round < 12; ++round) {
        for (int step = 0; step < 150; ++step) {
            const Integer key = change_at_random(subject, random, Integer{8} << seed % 8);
            if (!subject.agrees_on(key) || !subject.length_is_a_border())
                FAIL("wrong after a store at " << key);
            if (step % 40 == 0)
                collect(subject.state, random() % 4 == 0 ? Generation::all : Generation::young);
        }
        subject.check_everything();
    }
}

TEST_CASE_METHOD(ModelledTable, "a traversal may clear each key, even across collections") {
    for (Integer key = -3; key < 40; ++key) put(key);
    for (Integer key = 0; key < 40; ++key) put(first_other_key + key);
    const std::size_t count = model.size();
    std::size_t visited = 0;
    for (Value key = nil, value; next_after(state, table, key, value); ++visited) {
        erase(key_number_in(value));
        keep("key", key);
        collect(state, Generation::all);
    }
    CHECK(visited == count);
    CHECK(model.empty());
}

TEST_CASE_METHOD(ModelledTable, "an array that is filled backwards ends up in the array part") {
    for (Integer key = 1000; key >= 1; --key) put(key);
    CHECK(raw_length(table) == 1000);
    check_everything();
}

TEST_CASE_METHOD(ModelledTable, "a queue takes room for its items, not for its past") {
    for (Integer tail = 1; tail <= 20'000; ++tail) {
        put(tail);
        if (tail > 10) erase(tail - 10);
    }
    REQUIRE(ArrayStorage{table}.ring() != nullptr);
    CHECK(ArrayStorage{table}.ring()->capacity() <= 32);
    CHECK(table->hash == nullptr);
    check_everything();
}

TEST_CASE_METHOD(ModelledTable, "keys that double each time do not blow up the array part") {
    for (Integer key = 1; key < first_other_key; key *= 2) put(key);
    CHECK(ArrayStorage{table}.capacity() <= 8);
    check_everything();
}

/// A table of the keys from `first` to `last`, stored in that order.
Table* filled(Fixture& fixture, Value value, Integer first, Integer last, Integer step = 1) {
    Table* table = fixture.kept_table("table");
    for (Integer key = first; key != last + step; key += step) raw_set(fixture.state, table, key, value);
    return table;
}

std::size_t hashed_keys(const Table* table) { return table->hash != nullptr ? table->hash->used : 0; }

TEST_CASE_METHOD(Fixture, "a list of one type is unboxed until it gets another") {
    const auto [value, form, bytes] =
        GENERATE(table<Value, ArrayForm, std::size_t>({{integer(1), ArrayForm::integers, 8},
                                                       {real(1), ArrayForm::reals, 8},
                                                       {boolean(false), ArrayForm::booleans, 1}}));
    const bool is_backwards = GENERATE(false, true);
    Table* list = is_backwards ? filled(*this, value, 1024, 1, -1) : filled(*this, value, 1, 1024);
    const ArrayStorage array{list};
    CHECK(array.form() == form);
    CHECK(array.block().size() == sizeof(ListHeader) + 1024 * bytes);
    CHECK(array.references().empty());

    raw_set(state, list, 500, text("other"));
    collect(state, Generation::all);
    CHECK(array.references().size() == 1024);
    CHECK(raw_get(list, 499).is_identical_to(value));
    CHECK(view(raw_get(list, 500).string()) == "other");
    CHECK(raw_length(list) == 1024);
}

TEST_CASE_METHOD(Fixture, "dense keys stay out of the hash part wherever they start") {
    const auto [first, last, step] = GENERATE(table<Integer, Integer, Integer>({{0, 999, 1},
                                                                                {2, 999, 1},
                                                                                {500, 4000, 1},
                                                                                {1'000'000, 1'000'999, 1},
                                                                                {-1, -999, -1},
                                                                                {999, 400, -1},
                                                                                {3, 2997, 3}}));
    CHECK(hashed_keys(filled(*this, text("value"), first, last, step)) <= 1);
}

TEST_CASE_METHOD(Fixture, "a key past a gap comes and goes without resizing the list") {
    Table* table = filled(*this, text("value"), 1, 200);
    for (Integer key = 200; key > 2; --key) raw_set(state, table, key, nil);
    raw_set(state, table, 150, integer(1));
    CHECK(raw_length(table) == 150);
    raw_set(state, table, 150, nil);
    CHECK(ArrayStorage{table}.size() == 150);
    CHECK(raw_length(table) == 2);
}

TEST_CASE_METHOD(Fixture, "next does not search the same cleared keys again") {
    const auto first_key = [&](Table* table) {
        Value key = nil;
        Value value;
        return next_after(state, table, key, value) ? key.integer() : 0;
    };
    const Integer stride = GENERATE(1, 1000);
    Table* table = filled(*this, text("value"), stride, 200 * stride, stride);
    for (Integer index = 1; index <= 150; ++index) raw_set(state, table, index * stride, nil);
    CHECK(first_key(table) == 151 * stride);
    CHECK((stride == 1 ? ArrayStorage{table}.form() == ArrayForm::loose : table->hash->first_live == 150));
    raw_set(state, table, 20 * stride, integer(1));
    CHECK(first_key(table) == 20 * stride);
}

std::size_t longest_chain(HashPart& hash) {
    std::size_t longest = 0;
    for (const std::uint32_t first : std::span{hash.buckets(), hash.capacity()}) {
        std::size_t length = 0;
        for (std::uint32_t link = first; link != 0; link = hash.entries()[link - 1].next) ++length;
        longest = std::max(longest, length);
    }
    return longest;
}

TEST_CASE_METHOD(Fixture, "keys with a pattern spread over the buckets") {
    constexpr Integer count = 8000;
    const auto longest_chain_of = [&](auto key_of) {
        Table* table = new_table(state);
        for (Integer index = 1; index <= count; ++index) raw_set(state, table, key_of(index), boolean(true));
        return longest_chain(*table->hash);
    };
    const int shift = GENERATE(4, 13, 32, 48);
    CHECK(longest_chain_of([&](Integer index) { return integer(index << shift); }) < 40);
    CHECK(longest_chain_of([&](Integer index) { return integer(index * ((Integer{1} << shift) - 1)); }) < 40);
    CHECK(longest_chain_of([&](Integer index) { return real(1 + std::ldexp(index, -shift - 4)); }) < 40);
    const std::string padding(shift, 'x');
    CHECK(longest_chain_of([&](Integer index) { return text(padding + std::to_string(index) + padding); }) <
          40);
}

TEST_CASE_METHOD(Fixture, "bad keys are refused") {
    Table* table = kept_table("table");
    CHECK(error_of([&] { raw_set(state, table, nil, integer(1)); }) == "table index is nil");
    CHECK(error_of([&] { raw_set(state, table, real(NAN), integer(1)); }) == "table index is NaN");
    Value key = integer(1);
    CHECK(error_of([&] { next_after(state, table, key, key); }) == "invalid key to 'next'");
}

TEST_CASE_METHOD(Fixture, "the widest shapes find all of their keys and no others") {
    std::vector<String*> keys;
    for (std::size_t index = 0; index < 400; ++index)
        keys.push_back(text("key" + std::to_string(index)).string());
    for (std::size_t first = 0; first + Shape::max_keys <= keys.size(); first += 60) {
        const auto own = std::span{keys}.subspan(first, Shape::max_keys);
        Table* table = new_table(state, intern_shape(state, own), 0, 0);
        CHECK(intern_shape(state, own) == table->shape);
        std::size_t right = 0;
        for (std::size_t index = 0; index < keys.size(); ++index) {
            const Value* slot = index - first < own.size() ? table->slots() + (index - first) : nullptr;
            right += static_cast<std::size_t>(find_slot(table, keys[index]) == slot);
        }
        CHECK(right == keys.size());
    }
}

}  // namespace
}  // namespace luapp::rt
