// All that generated code and the public headers need of the processor and of the format of object files.
#pragma once

#include <cstdint>

#if !defined(__x86_64__) && !defined(__aarch64__)
#error "luapp's runtime supports x86-64 and aarch64"
#endif

#define LUAPP_INLINE [[gnu::always_inline]] inline
#define LUAPP_INLINE_LAMBDA __attribute__((always_inline))

/// Other shared objects can see the symbol.
#define LUAPP_EXPORT [[gnu::visibility("default")]]

/// The function's address is null unless something else brings its definition into the program.
#define LUAPP_OPTIONAL [[gnu::weak]]
/// In a function: whatever keeps that in the program keeps this one too.
#define LUAPP_KEEP(symbol) asm volatile("" : : "r"(&(symbol)))

/// Lets `luaL_newstate` find the bundle, for a host that knows only the C API.
#define LUAPP_REGISTER_BUNDLE(bundle)                                                                 \
    [[gnu::used, gnu::retain, gnu::section("luapp_bundles")]] static const auto* const registration = \
        &(bundle)

namespace luapp::rt {

LUAPP_INLINE std::uintptr_t stack_pointer() {
    std::uintptr_t address;
#if defined(__x86_64__)
    asm volatile("mov %%rsp, %0" : "=r"(address));
#else
    asm volatile("mov %0, sp" : "=r"(address));
#endif
    return address;
}

/// Reads memory anew each time.
LUAPP_INLINE bool is_all_ones(const std::uintptr_t& word) {
#if defined(__x86_64__)
    bool is_equal;
    asm volatile("cmpq $-1, %1" : "=@ccz"(is_equal) : "m"(word));
    return is_equal;
#else
    return *static_cast<const volatile std::uintptr_t*>(&word) == ~std::uintptr_t{0};
#endif
}

/// Spares the test that `sqrt` makes in order to set `errno`.
LUAPP_INLINE double square_root(double a) {
#if defined(__x86_64__)
    asm("sqrtsd %0, %0" : "+x"(a));
#else
    asm("fsqrt %d0, %d0" : "+w"(a));
#endif
    return a;
}

}  // namespace luapp::rt
