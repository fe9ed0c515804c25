// The metatable events that the runtime looks up.
#pragma once

#include <cstdint>

// The arithmetic events come first.
// clang-format off
#define LUAPP_EVENTS(X)                                                                                      \
    X(add) X(sub) X(mul) X(mod) X(pow) X(div) X(idiv) X(band) X(bor) X(bxor) X(shl) X(shr) X(unm) X(bnot)    \
    X(len) X(concat) X(eq) X(lt) X(le) X(index) X(newindex) X(call) X(close) X(gc) X(mode) X(name)           \
    X(metatable) X(tostring) X(pairs) X(ipairs) X(iterator) X(usedindex)
// clang-format on

namespace luapp::rt {

enum class Event : std::uint8_t {
#define LUAPP_ENUMERATOR(name) name,
    LUAPP_EVENTS(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
        none,
};

inline constexpr const char* event_keys[] = {
#define LUAPP_KEY(name) "__" #name,
    LUAPP_EVENTS(LUAPP_KEY)
#undef LUAPP_KEY
};

constexpr const char* key_of(Event event) { return event_keys[static_cast<unsigned>(event)]; }

inline constexpr unsigned event_count = static_cast<unsigned>(Event::none);

using EventSet = std::uint32_t;
static_assert(event_count <= 32);

/// Empty for `Event::none`.
constexpr EventSet set_of(Event event) {
    return static_cast<EventSet>(std::uint64_t{1} << static_cast<unsigned>(event));
}

}  // namespace luapp::rt
