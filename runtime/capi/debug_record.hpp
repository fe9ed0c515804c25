// `lua_Debug`, as each version lays it out. The last field is private to the implementation.
#pragma once

#include <cstddef>
#include <cstdint>

#include "capi/version.hpp"
#include "core/control/activation.hpp"
#include "core/control/chunk_names.hpp"

namespace luapp::rt {

template <int version>
struct DebugRecordOf;

template <>
struct DebugRecordOf<501> {
    int event;
    const char* name;
    const char* name_kind;
    const char* what;
    const char* source;
    int current_line;
    int upvalue_count;
    int first_line;
    int last_line;
    ShortSource short_source;
    /// How many levels lie below this one, as there is no room for an address.
    int height;
};
static_assert(sizeof(void*) != 8 || sizeof(DebugRecordOf<501>) == 120);

template <>
struct DebugRecordOf<502> {
    int event;
    const char* name;
    const char* name_kind;
    const char* what;
    const char* source;
    int current_line;
    int first_line;
    int last_line;
    std::uint8_t upvalue_count;
    std::uint8_t parameter_count;
    bool is_vararg;
    bool is_tail_call;
    ShortSource short_source;
    std::uintptr_t activation;
};
static_assert(sizeof(void*) != 8 || sizeof(DebugRecordOf<502>) == 128);

template <>
struct DebugRecordOf<503> : DebugRecordOf<502> {};

template <>
struct DebugRecordOf<504> {
    int event;
    const char* name;
    const char* name_kind;
    const char* what;
    const char* source;
    std::size_t source_length;
    int current_line;
    int first_line;
    int last_line;
    std::uint8_t upvalue_count;
    std::uint8_t parameter_count;
    bool is_vararg;
    bool is_tail_call;
    std::uint16_t first_transferred;
    std::uint16_t transferred_count;
    ShortSource short_source;
    std::uintptr_t activation;
};
static_assert(sizeof(void*) != 8 || sizeof(DebugRecordOf<504>) == 136);

template <>
struct DebugRecordOf<505> {
    int event;
    const char* name;
    const char* name_kind;
    const char* what;
    const char* source;
    std::size_t source_length;
    int current_line;
    int first_line;
    int last_line;
    std::uint8_t upvalue_count;
    std::uint8_t parameter_count;
    bool is_vararg;
    std::uint8_t extra_arguments;
    bool is_tail_call;
    int first_transferred;
    int transferred_count;
    ShortSource short_source;
    std::uintptr_t activation;
};
static_assert(sizeof(void*) != 8 || sizeof(DebugRecordOf<505>) == 144);

using DebugRecord = DebugRecordOf<version_number>;

}  // namespace luapp::rt
