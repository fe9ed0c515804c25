"""C modules, the evaluator and hosts on another target, by the command and by CMake."""
import unittest

from target import TargetTest

MODULE = """
#include <lauxlib.h>
#include <lua.h>

static int finish(lua_State* L, int status, lua_KContext context) { return lua_gettop(L); }
static int pause(lua_State* L) { return lua_yieldk(L, 1, 0, finish); }
static int twice(lua_State* L) { lua_pushinteger(L, 2 * luaL_checkinteger(L, 1)); return 1; }

int luaopen_tools(lua_State* L) {
    static const luaL_Reg functions[] = {{"pause", pause}, {"twice", twice}, {0, 0}};
    luaL_newlib(L, functions);
    return 1;
}
"""

SCRIPT = """
local tools = require "tools"
local step = coroutine.wrap(function() return tools.twice(tools.pause(20)) end)
print(step(), step(1 << 40), pcall(tools.twice, {}))
print(load(arg[1])(), load(arg[1] .. " +"))
"""

PRINTED = """20\t2199023255552\tfalse\tbad argument #1 to 'tools.twice' (number expected, got table)
42\tnil\t[string "return 6 * 7 +"]:1: unexpected symbol near <eof>
"""

HOST = """
#include <cstdio>
#include <stdexcept>

#include <luapp/luapp.hpp>

#include "rules_bundle.hpp"

extern "C" {
lua_State* luaL_newstate();
void luaL_openlibs(lua_State*);
int luaL_loadstring(lua_State*, const char*);
int lua_pcallk(lua_State*, int, int, int, std::intptr_t, void*);
}

int main() {
    luapp::State lua(rules_bundle);
    lua["refuse"] = [] { throw std::runtime_error("refused"); };
    std::puts(lua.require("rules")["attempt"].call<std::string>().c_str());
    try {
        lua.require("rules")["fail"].call<void>();
    } catch (const luapp::Error&) {
        std::puts("caught");
    }
    lua_State* plain = luaL_newstate();
    luaL_openlibs(plain);
    luaL_loadstring(plain, "print(require 'rules'.name)");
    return lua_pcallk(plain, 0, 0, 0, 0, nullptr);
}
"""

RULES = """
return {
  name = "rules",
  attempt = coroutine.wrap(function() coroutine.yield((select(2, pcall(refuse)):match "refused")) end),
  fail = function() error "no" end,
}
"""

PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(sample C CXX)
find_package(luapp REQUIRED)
luapp_add_executable(main main.lua LINK tools.c UNITS 1)
if(NOT EMSCRIPTEN)
    luapp_add_library(rules rules.lua UNITS 1)
    add_executable(host host.cpp)
    target_link_libraries(host PRIVATE rules $<$<BOOL:${WIN32}>:-static>)
endif()
"""


class CCode(TargetTest):
    def test_a_linked_module_and_loaded_code(self) -> None:
        self.write({"main.lua": SCRIPT, "tools.c": MODULE})
        self.build("--link", "tools.c")
        self.assertEqual(self.output("return 6 * 7"), PRINTED)

    def test_a_project_with_the_toolchain_file(self) -> None:
        self.write(
            {"CMakeLists.txt": PROJECT, "main.lua": SCRIPT, "tools.c": MODULE, "host.cpp": HOST, "rules.lua": RULES}
        )
        self.build_with_cmake()
        self.assertEqual(self.output("return 6 * 7", program="build/main"), PRINTED)
        if not (self.folder / "build/main.wasm").exists():
            self.assertEqual(self.output(program="build/host"), "refused\ncaught\nrules\n")


if __name__ == "__main__":
    unittest.main()
