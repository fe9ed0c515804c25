// All that generated code and the public headers need of the processor and of the format of object files.
#pragma once

#include <cstdint>

#if !defined(__x86_64__) && !defined(__aarch64__) && !defined(__wasm32__)
#error "luapp's runtime supports x86-64, aarch64 and wasm32"
#endif

#define LUAPP_INLINE [[gnu::always_inline]] inline
#define LUAPP_INLINE_LAMBDA __attribute__((always_inline))

#ifdef _WIN32
#define LUAPP_EXPORT
#define LUAPP_REPLACEABLE
#else
/// Other shared objects can see the symbol.
#define LUAPP_EXPORT [[gnu::visibility("default")]]
/// Another definition of the function takes the place of this one.
#define LUAPP_REPLACEABLE [[gnu::weak]]
#endif

/// In a function: whatever keeps that in the program keeps this one too.
#define LUAPP_KEEP(symbol) asm volatile("" : : "r"(&(symbol)))

/// The function runs before a host's static objects are made, one of which may be a state.
#define LUAPP_AT_START [[gnu::constructor(101)]]

namespace luapp::rt {

/// In WebAssembly, the stack in memory is also the measure of the engine's own, of which a call takes far
/// more.
struct FramePadding {
#ifdef __wasm__
    FramePadding() {}  // Leaves it unset.
    char unused[160];
#endif
};

LUAPP_INLINE std::uintptr_t stack_pointer() {
    std::uintptr_t address;
#if defined(__x86_64__)
    asm volatile("mov %%rsp, %0" : "=r"(address));
#elif defined(__aarch64__)
    asm volatile("mov %0, sp" : "=r"(address));
#else
    address = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
#endif
    return address;
}

/// Makes the compiler keep the address in a register, where offsets from it are shorter than from the stack.
template <typename Type>
LUAPP_INLINE Type* opaque(Type* address) {
#if defined(__x86_64__)
    asm("" : "+r"(address));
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

/// MinGW's own multiplies repeatedly for a whole exponent, and so is off by several units.
LUAPP_INLINE double library_power(double base, double exponent) {
#ifdef _WIN32
    return static_cast<double>(__builtin_powl(base, exponent));
#else
    return __builtin_pow(base, exponent);
#endif
}

/// Without the C library, which processors that lack an instruction for it would need.
LUAPP_INLINE double floor_of(double number) {
#if defined(__x86_64__) && !defined(__SSE4_1__)
    // From this size on a float has no room for a fraction, so adding it rounds.
    constexpr double first_whole = 0x1p52;
    const double size = __builtin_fabs(number);
    if (!(size < first_whole)) return number;
    const double nearest = __builtin_copysign(size + first_whole - first_whole, number);
    // A branch on the way that it was rounded would be unpredictable.
    double went_up = number;
    asm("cmpltsd %1, %0\n\tandpd %2, %0" : "+&x"(went_up) : "x"(nearest), "x"(1.0));
    return nearest - went_up;
#else
    return __builtin_floor(number);
#endif
}

/// Spares the test that `sqrt` makes in order to set `errno`.
LUAPP_INLINE double square_root(double a) {
#if defined(__x86_64__)
    asm("sqrtsd %0, %0" : "+x"(a));
#elif defined(__aarch64__)
    asm("fsqrt %d0, %d0" : "+w"(a));
#else
    a = __builtin_sqrt(a);
#endif
    return a;
}

}  // namespace luapp::rt
