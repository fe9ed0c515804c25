// The patterns and character classes that a state has used lately.
#include <algorithm>
#include <bit>
#include <cctype>
#include <new>

#include <luapp/lookup.hpp>

#include "core/text/string.hpp"
#include "lib/library_state.hpp"
#include "lib/pattern.hpp"

namespace luapp::rt {
namespace {

constexpr std::string_view class_letters = "acdglpsuwxz";
constexpr std::size_t first_bucket_count = 128;
constexpr std::size_t grown_bucket_count = 4096;
// So that the cache never holds much memory, longer patterns keep to the first buckets, or are compiled each
// time.
constexpr std::size_t max_length_in_later_buckets = 128;
constexpr std::size_t max_cached_length = 4096;

/// Two sources and their patterns, the newer pair first.
struct Bucket {
    Value source;
    Value pattern;
    Value older_source;
    Value older_pattern;
};

/// Tells patterns that come round again from those that are used once, by keeping a sample of the misses for
/// ever longer.
class RepeatDetector {
public:
    bool is_repeat(std::uint32_t hash) {
        if (misses_ != 0 && hash == sample_) return true;
        ++misses_;
        if (std::bit_floor(misses_) == misses_ || misses_ % longest_wait == 0) sample_ = hash;
        return false;
    }

private:
    static constexpr std::size_t longest_wait = 2 * grown_bucket_count;
    std::size_t misses_ = 0;
    std::uint32_t sample_ = 0;
};

bool is_in_class(char letter, int code) {
    switch (letter) {
        case 'a': return std::isalpha(code) != 0;
        case 'c': return std::iscntrl(code) != 0;
        case 'd': return std::isdigit(code) != 0;
        case 'g': return std::isgraph(code) != 0;
        case 'l': return std::islower(code) != 0;
        case 'p': return std::ispunct(code) != 0;
        case 's': return std::isspace(code) != 0;
        case 'u': return std::isupper(code) != 0;
        case 'w': return std::isalnum(code) != 0;
        case 'x': return std::isxdigit(code) != 0;
        default: return code == 0;
    }
}

}  // namespace

/// The bytes of a pinned userdata, whose user values are the buckets.
struct PatternCache {
    Userdata* holder;
    std::span<Bucket> buckets;
    RepeatDetector repeats{};
    std::array<CharacterSet, class_letters.size()> classes{};
    std::array<bool, class_letters.size()> class_is_known{};
};

namespace {

[[gnu::cold]] PatternCache* new_cache(State& state, std::size_t bucket_count) {
    Userdata* holder =
        new_userdata(state, sizeof(PatternCache), bucket_count * sizeof(Bucket) / sizeof(Value));
    pin(state, holder);
    auto* buckets = reinterpret_cast<Bucket*>(holder->user_values().data());
    return new (holder->bytes()) PatternCache{holder, {buckets, bucket_count}};
}

PatternCache& cache_of(State& state) {
    PatternCache*& cache = library_state(state).patterns;
    if (LUAPP_UNLIKELY(cache == nullptr)) cache = new_cache(state, first_bucket_count);
    return *cache;
}

LUAPP_INLINE Bucket& bucket_for(PatternCache& cache, const String* source) {
    const std::size_t count =
        source->length <= max_length_in_later_buckets ? cache.buckets.size() : first_bucket_count;
    return cache.buckets[mix(value_of(source).bits, 0) & (count - 1)];
}

[[gnu::noinline]] Userdata* compile_and_cache(State& state, String* source) {
    PatternCache& cache = cache_of(state);
    Bucket& bucket = bucket_for(cache, source);
    Userdata* pattern = compile_pattern(state, view(source), Caret::anchor);
    if (source->length > max_cached_length) return pattern;
    bucket = {value_of(source), value_of(pattern), bucket.source, bucket.pattern};
    write_barrier(state, cache.holder);
    if (cache.buckets.size() == first_bucket_count && source->is_short() &&
        cache.repeats.is_repeat(source->hash))
        library_state(state).patterns = new_cache(state, grown_bucket_count);
    return pattern;
}

}  // namespace

Userdata* cached_pattern(State& state, String* source) {
    if (PatternCache* cache = state.library != nullptr ? state.library->patterns : nullptr) {
        const Bucket& bucket = bucket_for(*cache, source);
        if (LUAPP_LIKELY(bucket.source.string() == source)) return bucket.pattern.userdata();
        if (bucket.older_source.string() == source) return bucket.older_pattern.userdata();
    }
    return compile_and_cache(state, source);
}

const CharacterSet* character_class(State& state, char letter) {
    const auto index =
        static_cast<std::size_t>(std::ranges::find(class_letters, letter) - class_letters.begin());
    if (index == class_letters.size() || (letter == 'g' && !state.dialect.takes_lua52_arguments()))
        return nullptr;
    PatternCache& cache = cache_of(state);
    CharacterSet& members = cache.classes[index];
    if (!cache.class_is_known[index]) {
        members = {};
        for (int code = 0; code <= UINT8_MAX; ++code) {
            if (is_in_class(letter, code)) members.add(static_cast<unsigned char>(code));
        }
        cache.class_is_known[index] = true;
    }
    return &members;
}

void forget_patterns(State& state) {
    PatternCache& cache = cache_of(state);
    for (Bucket& bucket : cache.buckets) bucket = {};
    cache.class_is_known = {};
}

}  // namespace luapp::rt
