// Guesses: what a value is likely to be. Nothing relies on one without a guard, so they may be wrong.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ir/types.hpp"

namespace luapp::infer {

using ir::TypeSet;
namespace types = ir::types;

/// All the tables of one constructor, all the closures of one function, a native or a variable's cells.
enum class ObjectId : std::uint32_t {};

struct Possibilities {
    TypeSet types;
    /// `table` and `function`, when there were too many of these to list.
    TypeSet unlisted;
    /// It may also come from code that we cannot see, and then be anything.
    bool is_unknown = false;
    /// Sorted.
    std::vector<ObjectId> objects;
    /// Something that gives only floats leads here. If not, a float is merely possible, as from `tonumber`.
    bool has_float_source = false;
    /// Those of `types` that only a test of an unknown value has brought in. They say nothing about the value
    /// where the paths meet again.
    TypeSet assumed{};

    bool operator==(const Possibilities&) const = default;
};

/// Equal guesses are identical. The default one has no possibilities: nothing was seen to flow there.
class Guess {
public:
    Guess() = default;

    TypeSet types() const { return data_->types; }
    bool is_unknown() const { return data_->is_unknown; }
    /// The kind of number to bet on.
    TypeSet likelier_number() const { return data_->has_float_source ? types::real : types::integer; }
    std::span<const ObjectId> objects() const { return data_->objects; }
    bool lists(ObjectId object) const {
        return std::binary_search(objects().begin(), objects().end(), object);
    }
    bool empty() const { return data_ == &nothing; }
    /// Whether values of these types may be other than the listed objects.
    bool has_strangers(TypeSet among) const { return is_unknown() || data_->unlisted.meets(among); }

    bool operator==(const Guess&) const = default;

private:
    friend class GuessPool;
    explicit Guess(const Possibilities* data) : data_(data) {}

    static const Possibilities nothing;
    const Possibilities* data_ = &nothing;
};

class GuessPool {
public:
    ObjectId add_object(TypeSet type);
    TypeSet type_of(ObjectId object) const { return object_types_[ir::index_of(object)]; }

    Guess of(ObjectId object) const { return singletons_[ir::index_of(object)]; }
    /// Tables and functions among `types` are unlisted.
    Guess of(TypeSet types);
    Guess unknown();
    /// The result of arithmetic that has one of these types.
    Guess computed(TypeSet types, Guess a, Guess b);

    Guess join(Guess a, Guess b);
    /// What is left when the value is known to have one of these types.
    Guess only(Guess guess, TypeSet kept);
    Guess without(Guess guess, TypeSet removed) { return only(guess, types::any - removed); }
    /// For a value that unseen code may give too: if it is a number, then of either kind.
    Guess with_either_number(Guess guess) {
        return guess.types().meets(types::number) ? join(guess, of(types::number)) : guess;
    }
    /// Without strangers.
    Guess listed(Guess guess);
    /// Of the listed objects, only those that `keeps(ObjectId)`.
    template <typename Keeps>
    Guess filter(Guess guess, Keeps keeps) {
        Possibilities kept = *guess.data_;
        std::erase_if(kept.objects, [&](ObjectId object) { return !keeps(object); });
        return kept.objects.size() == guess.objects().size() ? guess : retyped(std::move(kept));
    }

    /// The objects that joins have stopped listing since the last call.
    std::vector<ObjectId> take_dropped() { return std::exchange(dropped_, {}); }

private:
    struct Hash {
        std::size_t operator()(const Possibilities& possibilities) const;
        std::size_t operator()(const std::pair<const void*, std::uintptr_t>& key) const;
    };
    using Memo = std::unordered_map<std::pair<const void*, std::uintptr_t>, Guess, Hash>;

    Guess intern(Possibilities possibilities);
    Guess retyped(Possibilities possibilities);
    void drop_excess(Possibilities& possibilities, TypeSet type);

    std::vector<TypeSet> object_types_;
    std::vector<Guess> singletons_;
    std::unordered_map<Possibilities, Guess, Hash> interned_;
    Memo joins_;
    Memo restrictions_;
    std::vector<ObjectId> dropped_;
};

/// A list of arguments or results.
class GuessList {
public:
    /// No list at all, as from a function that never returns.
    GuessList() = default;
    explicit GuessList(std::vector<Guess> fixed) : fixed_(std::move(fixed)), least_(fixed_.size()) {}
    /// After the fixed ones, any number of `rest`.
    GuessList(std::vector<Guess> fixed, Guess rest)
        : fixed_(std::move(fixed)), least_(fixed_.size()), rest_(rest), is_open_(true) {}

    bool exists() const { return least_ != none; }
    bool is_single() const { return least_ == 1 && fixed_.size() == 1 && !is_open_; }

    /// Includes nil if the list may be shorter.
    Guess at(GuessPool& pool, std::size_t index) const;
    /// Any of the values.
    Guess any(GuessPool& pool) const;
    GuessList from(std::size_t index) const;
    GuessList after(GuessPool& pool, std::vector<Guess> head) const;
    GuessList joined(GuessPool& pool, const GuessList& other) const;

    bool operator==(const GuessList&) const = default;

private:
    static constexpr std::size_t none = ~std::size_t{0};

    Guess given_at(std::size_t index) const { return index < fixed_.size() ? fixed_[index] : rest_; }

    std::vector<Guess> fixed_;
    std::size_t least_ = none;
    Guess rest_;
    bool is_open_ = false;
};

}  // namespace luapp::infer
