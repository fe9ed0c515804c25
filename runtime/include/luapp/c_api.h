/* What luapp adds to the Lua C API. The API itself is declared by the stock headers of the version in use. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

struct lua_State;

/* Lets `require` find the scripts of a bundle, such as `&game_bundle`. A new state already has the bundles
 * that are linked into the same file as the runtime, so this is for those in a shared library. Raises an
 * error if the bundle was compiled with another --std or --enable. */
#ifndef _WIN32
__attribute__((visibility("default")))
#endif
void luapp_add_bundle(struct lua_State* lua, const void* bundle);

#ifdef __cplusplus
}
#endif
