// All the libraries of the classic versions, for states whose program does not list what it needs.
#include "lib/libraries.hpp"

#include "lib/library_state.hpp"

namespace luapp::rt {

#define LUAPP_DECLARE(name, ...) extern const Definition definition_of_##name;
LUAPP_STANDARD_LIBRARY(LUAPP_DECLARE)

namespace classic {

// These hide those of later versions.
LUAPP_CLASSIC_MEMBERS(LUAPP_DECLARE)
LUAPP_REDEFINED_MEMBERS(LUAPP_DECLARE)
#undef LUAPP_DECLARE

namespace {

// clang-format off
constexpr const Definition* base[] = {&definition_of_globals,
    LUAPP_BASE_LIBRARY(LUAPP_DEFINITION)
    LUAPP_CLASSIC_BASE_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* package[] = {&definition_of_package,
    LUAPP_PACKAGE_LIBRARY(LUAPP_DEFINITION)
    LUAPP_CLASSIC_PACKAGE_LIBRARY(LUAPP_DEFINITION)
    LUAPP_PRELOADED_MODULES(LUAPP_DEFINITION)};
constexpr const Definition* coroutine[] = {&definition_of_coroutine,
    LUAPP_COROUTINE_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* table[] = {&definition_of_table,
    LUAPP_TABLE_LIBRARY(LUAPP_DEFINITION)
    LUAPP_CLASSIC_TABLE_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* io[] = {&definition_of_io,
    LUAPP_IO_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* os[] = {&definition_of_os,
    LUAPP_OS_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* string[] = {&definition_of_string,
    LUAPP_STRING_LIBRARY(LUAPP_DEFINITION)
    LUAPP_CLASSIC_STRING_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* math[] = {&definition_of_math,
    LUAPP_MATH_LIBRARY(LUAPP_DEFINITION)
    LUAPP_CLASSIC_MATH_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* debug[] = {&definition_of_debug,
    LUAPP_DEBUG_LIBRARY(LUAPP_DEFINITION)
    LUAPP_CLASSIC_DEBUG_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* bit32[] = {&definition_of_bit32,
    LUAPP_BIT32_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* bit[] = {&definition_of_bit,
    LUAPP_BIT_LIBRARY(LUAPP_DEFINITION)};
constexpr const Definition* jit[] = {&definition_of_jit,
    LUAPP_JIT_LIBRARY(LUAPP_DEFINITION)};
// clang-format on

template <std::size_t size>
constexpr List<const Definition*> list_of(const Definition* const (&rows)[size]) {
    return {rows, size};
}

constexpr List<const Definition*> libraries[] = {
    list_of(base),   list_of(package), list_of(coroutine), list_of(table), list_of(io),  list_of(os),
    list_of(string), list_of(math),    list_of(debug),     list_of(bit32), list_of(bit), list_of(jit)};

}  // namespace
}  // namespace classic

void install_classic_libraries(State& state) {
    install_classic_messages(state);
    library_state(state).classic_libraries = {classic::libraries, std::size(classic::libraries)};
}

}  // namespace luapp::rt
