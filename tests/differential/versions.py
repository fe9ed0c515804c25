"""The versions of Lua that programs are generated for, and their reference interpreters."""

from enum import StrEnum

# LuaJIT's ceiling of a number between -1 and -0.5 lacks its sign. It leaves no trace of a tail call in a message.
MENDED_CEILING = """
local ceil, type = math.ceil, type
function math.ceil(...)
  local x = ...
  if type(x) == "number" and x > -1 and x < 0 then return -0.0 end
  return ceil(...)
end
"""


class Version(StrEnum):
    """As `--std` takes it."""

    LUA51 = "5.1"
    LUAJIT = "luajit"
    LUA52 = "5.2"
    LUA54 = "5.4"

    @property
    def is_classic(self) -> bool:
        """Every number is a float, and `rules/classic` applies."""
        return self is not Version.LUA54

    @property
    def reference(self) -> str:
        return "luajit" if self is Version.LUAJIT else f"lua{self}"

    @property
    def reference_options(self) -> list[str]:
        return ["-joff", "-e", MENDED_CEILING] if self is Version.LUAJIT else []

    def respell(self, text: str) -> str:
        """The rules are written with the names of Lua 5.4."""
        for name, replacement in SPELLINGS[self].items():
            text = text.replace(name, replacement)
        return text


# The extremes are those of the whole numbers that luapp holds as integers.
WITHOUT_INTEGERS = {
    "math.maxinteger": "4503599627370496",
    "math.mininteger": "(-4503599627370496)",
    "math.type": "type",
}
BEFORE_LUA52 = WITHOUT_INTEGERS | {"table.unpack": "unpack", "table.pack": "observe.pack", "rawlen": "table.getn"}

SPELLINGS: dict[Version, dict[str, str]] = {
    Version.LUA51: BEFORE_LUA52 | {"load(": "loadstring(", "coroutine.isyieldable": "coroutine.running"},
    Version.LUAJIT: BEFORE_LUA52,
    Version.LUA52: WITHOUT_INTEGERS | {"coroutine.isyieldable()": "not select(2, coroutine.running())"},
    Version.LUA54: {},
}
