// A C module, written against the binary interface so that it needs no headers.
struct lua_State;
extern "C" void lua_pushinteger(lua_State* lua, long long number);

extern "C" int luaopen_answer(lua_State* lua) {
    lua_pushinteger(lua, 42);
    return 1;
}
