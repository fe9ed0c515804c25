#include "infer/guess.hpp"

#include <algorithm>
#include <iterator>
#include "tuning.hpp"

namespace luapp::infer {
namespace {

constexpr TypeSet listable = types::table | types::function;

std::size_t mixed(std::size_t hash, std::size_t more) {
    return (hash ^ more) * 0x9E3779B97F4A7C15U + (hash >> 29);
}

}  // namespace

const Possibilities Guess::nothing{};

std::size_t GuessPool::Hash::operator()(const Possibilities& possibilities) const {
    std::size_t hash = mixed(possibilities.types.bits(), possibilities.unlisted.bits() << 16);
    for (const ObjectId object : possibilities.objects) hash = mixed(hash, ir::index_of(object));
    return hash;
}

std::size_t GuessPool::Hash::operator()(const std::pair<const void*, std::uintptr_t>& key) const {
    return mixed(mixed(0, reinterpret_cast<std::uintptr_t>(key.first)), key.second);
}

ObjectId GuessPool::add_object(TypeSet type) {
    const auto object = static_cast<ObjectId>(object_types_.size());
    object_types_.push_back(type);
    singletons_.push_back(intern({type, {}, false, {object}}));
    return object;
}

Guess GuessPool::of(TypeSet types) {
    return intern({types, types & listable, false, {}, (types & types::number) == types::real});
}

Guess GuessPool::computed(TypeSet types, Guess a, Guess b) {
    const bool has_float_source =
        types == types::number && (a.data_->has_float_source || b.data_->has_float_source);
    return has_float_source ? join(of(types::integer), of(types::real)) : of(types);
}

Guess GuessPool::unknown() { return intern({{}, {}, true, {}}); }

Guess GuessPool::intern(Possibilities possibilities) {
    if (possibilities == Guess::nothing) return {};
    const auto [entry, is_new] = interned_.try_emplace(std::move(possibilities));
    if (is_new) entry->second = Guess{&entry->first};
    return entry->second;
}

Guess GuessPool::retyped(Possibilities possibilities) {
    possibilities.types = (possibilities.types - listable) | possibilities.unlisted;
    for (const ObjectId object : possibilities.objects) possibilities.types |= type_of(object);
    return intern(std::move(possibilities));
}

void GuessPool::drop_excess(Possibilities& possibilities, TypeSet type) {
    const auto has_type = [&](ObjectId object) { return type_of(object) == type; };
    std::vector<ObjectId>& objects = possibilities.objects;
    if (std::count_if(objects.begin(), objects.end(), has_type) > tuning::most_listed_objects)
        possibilities.unlisted |= type;
    if (!possibilities.unlisted.meets(type)) return;
    std::copy_if(objects.begin(), objects.end(), std::back_inserter(dropped_), has_type);
    std::erase_if(objects, has_type);
}

Guess GuessPool::join(Guess a, Guess b) {
    if (a == b || b.empty()) return a;
    if (a.empty()) return b;
    const auto [entry, is_new] = joins_.try_emplace({a.data_, reinterpret_cast<std::uintptr_t>(b.data_)});
    if (!is_new) return entry->second;
    Possibilities both{
        a.types() | b.types(), a.data_->unlisted | b.data_->unlisted, a.is_unknown() || b.is_unknown(), {}};
    both.has_float_source = a.data_->has_float_source || b.data_->has_float_source;
    const TypeSet seen = (a.types() - a.data_->assumed) | (b.types() - b.data_->assumed);
    both.is_unknown ? both.types = seen : both.assumed = both.types - seen;
    std::set_union(a.objects().begin(), a.objects().end(), b.objects().begin(), b.objects().end(),
                   std::back_inserter(both.objects));
    drop_excess(both, types::table);
    drop_excess(both, types::function);
    return entry->second = intern(std::move(both));
}

Guess GuessPool::only(Guess guess, TypeSet kept) {
    // Of an unknown value, only objects have anything left to be unknown about.
    const bool stays_unknown = kept.meets(listable | types::userdata);
    if (guess.types().within(kept) && (stays_unknown || !guess.is_unknown())) return guess;
    const auto [entry, is_new] = restrictions_.try_emplace({guess.data_, kept.bits()});
    if (!is_new) return entry->second;
    Possibilities rest{guess.types() & kept, guess.data_->unlisted & kept,
                       guess.is_unknown() && stays_unknown, guess.data_->objects};
    rest.assumed = guess.data_->assumed & kept;
    if (guess.is_unknown() && !stays_unknown) {
        rest.assumed = kept - rest.types;
        rest.types = kept;
    }
    rest.has_float_source = guess.data_->has_float_source && kept.meets(types::real);
    std::erase_if(rest.objects, [&](ObjectId object) { return !type_of(object).within(kept); });
    return entry->second = intern(std::move(rest));
}

Guess GuessPool::listed(Guess guess) {
    return retyped({guess.types(), {}, false, guess.data_->objects, guess.data_->has_float_source});
}

Guess GuessList::at(GuessPool& pool, std::size_t index) const {
    if (!exists()) return {};
    return index < least_ ? given_at(index) : pool.join(given_at(index), pool.of(types::nil));
}

Guess GuessList::any(GuessPool& pool) const {
    Guess all = rest_;
    for (const Guess guess : fixed_) all = pool.join(all, guess);
    return all;
}

GuessList GuessList::from(std::size_t index) const {
    if (!exists()) return {};
    GuessList tail = *this;
    tail.fixed_.erase(tail.fixed_.begin(),
                      tail.fixed_.begin() + static_cast<std::ptrdiff_t>(std::min(index, fixed_.size())));
    tail.least_ -= std::min(index, least_);
    return tail;
}

GuessList GuessList::after(GuessPool& pool, std::vector<Guess> head) const {
    GuessList whole{std::move(head)};
    // Values that have not been seen yet must not look like missing ones.
    if (!exists()) whole.fixed_.emplace_back();
    whole.fixed_.insert(whole.fixed_.end(), fixed_.begin(), fixed_.end());
    whole.least_ += exists() ? least_ : 1;
    whole.rest_ = rest_;
    whole.is_open_ = is_open_;
    for (; whole.fixed_.size() > tuning::most_fixed_values; whole.fixed_.pop_back()) {
        whole.rest_ = pool.join(whole.rest_, whole.fixed_.back());
        whole.is_open_ = true;
    }
    whole.least_ = std::min(whole.least_, whole.fixed_.size());
    return whole;
}

GuessList GuessList::joined(GuessPool& pool, const GuessList& other) const {
    if (!exists()) return other;
    if (!other.exists()) return *this;
    GuessList both;
    for (std::size_t i = 0; i < std::max(fixed_.size(), other.fixed_.size()); ++i) {
        both.fixed_.push_back(pool.join(given_at(i), other.given_at(i)));
    }
    both.least_ = std::min(least_, other.least_);
    both.rest_ = pool.join(rest_, other.rest_);
    both.is_open_ = is_open_ || other.is_open_;
    return both;
}

}  // namespace luapp::infer
