// The checking modes that the runtime may be built in.
#pragma once

#include <cstddef>

#if defined(__has_feature)
#define LUAPP_HAS_FEATURE(name) __has_feature(name)
#else
#define LUAPP_HAS_FEATURE(name) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || LUAPP_HAS_FEATURE(address_sanitizer)
#define LUAPP_ADDRESS_SANITIZER 1
#endif
#if defined(__SANITIZE_THREAD__) || LUAPP_HAS_FEATURE(thread_sanitizer)
#define LUAPP_THREAD_SANITIZER 1
#endif
#if defined(LUAPP_ADDRESS_SANITIZER) || defined(LUAPP_THREAD_SANITIZER)
#define LUAPP_SANITIZED_STACKS 1
#endif

#ifdef LUAPP_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

namespace luapp::rt {

/// The collector runs at every chance, and spoils what it frees.
#ifdef LUAPP_GC_STRESS
inline constexpr bool is_stressed = true;
#else
inline constexpr bool is_stressed = false;
#endif

// Tell AddressSanitizer that memory must not be touched, or that it may be again.
#ifdef LUAPP_ADDRESS_SANITIZER
inline void poison(void* memory, std::size_t size) { __asan_poison_memory_region(memory, size); }
inline void unpoison(void* memory, std::size_t size) { __asan_unpoison_memory_region(memory, size); }
#else
inline void poison(void* /*memory*/, std::size_t /*size*/) {}
inline void unpoison(void* /*memory*/, std::size_t /*size*/) {}
#endif

}  // namespace luapp::rt
