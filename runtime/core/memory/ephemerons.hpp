// The values that wait for their weak keys to be marked. With them, a chain of such keys takes linear time.
#pragma once

#include <luapp/lookup.hpp>

#include "support/vector.hpp"

namespace luapp::rt {

class Ephemerons {
public:
    /// False when there is no memory.
    [[nodiscard]] bool await(Object* key, Object* value) {
        const std::size_t count = pairs_.size() + 1;
        if (!pairs_.reserve(count) || !woken_.reserve(count) || (count > buckets_.size() && !grow()))
            return false;
        key->flags |= Object::awaited;
        pairs_.push_reserved({key, value, 0});
        link(count);
        return true;
    }

    /// For a key that has just been marked.
    void wake(Object* key) {
        key->flags &= ~Object::awaited;
        woken_.push_reserved(key);
    }

    /// Calls `mark(Object*)` for the values of the keys that have been woken. Returns whether there were any.
    template <typename Mark>
    bool release_woken(Mark mark) {
        const bool has_any = !woken_.empty();
        while (!woken_.empty()) {
            const Object* key = woken_.pop();
            for (std::size_t number = bucket_of(key); number != 0; number = pairs_[number - 1].next) {
                if (pairs_[number - 1].key == key) mark(pairs_[number - 1].value);
            }
        }
        return has_any;
    }

    void clear() {
        if (pairs_.empty()) return;
        for (const Pair& pair : pairs_) pair.key->flags &= ~Object::awaited;
        pairs_.release();
        buckets_.release();
        woken_.release();
    }

private:
    /// Pairs are numbered from 1.
    struct Pair {
        Object* key;
        Object* value;
        std::size_t next;
    };

    std::size_t& bucket_of(const Object* key) const {
        return buckets_[mix(reinterpret_cast<std::uintptr_t>(key), 0) & (buckets_.size() - 1)];
    }

    void link(std::size_t number) {
        std::size_t& bucket = bucket_of(pairs_[number - 1].key);
        pairs_[number - 1].next = bucket;
        bucket = number;
    }

    bool grow() {
        const std::size_t size = buckets_.empty() ? 16 : 4 * buckets_.size();
        if (!buckets_.reserve(size)) return false;
        for (buckets_.clear(); buckets_.size() < size;) buckets_.push_reserved(0);
        for (std::size_t number = 1; number <= pairs_.size(); ++number) link(number);
        return true;
    }

    Vector<Pair> pairs_;
    Vector<std::size_t> buckets_;
    Vector<Object*> woken_;
};

}  // namespace luapp::rt
