"""The gdb commands lua-backtrace and lua-locals. They call into the program, so it must be running."""
import gdb

# See `Segment::signpost`. A pointer to the state follows it.
SIGNPOST = b"luapp\1\2\3"
PAGE_SIZE = 4096
LARGEST_SEGMENT = 64 << 20


def running_state() -> int:
    """The one whose stack the selected frame is on."""
    process = gdb.selected_inferior()
    start = int(gdb.parse_and_eval("$sp")) // PAGE_SIZE * PAGE_SIZE
    try:
        for page in range(start, start + LARGEST_SEGMENT, PAGE_SIZE):
            offset = bytes(process.read_memory(page, PAGE_SIZE)).find(SIGNPOST)
            if offset >= 0:
                return int.from_bytes(bytes(process.read_memory(page + offset + len(SIGNPOST), 8)), "little")
    except gdb.MemoryError:
        pass
    raise gdb.GdbError("No Lua code is running here.")


def compiled_place() -> tuple[int, int]:
    """The addresses of a Lua frame and its site, if the program stands in compiled Lua code."""
    frame = gdb.newest_frame()
    place = frame.find_sal()
    if place.symtab is None or not place.symtab.filename.endswith(".lua"):
        return 0, 0
    own, sites = frame.read_var("f"), frame.read_var("at")
    site = own["site"]
    # At a breakpoint, the line has not yet told the frame that it has begun.
    if not site or int(site["line"]) != place.line:
        on_line = (sites[i] for i in range(sites.type.range()[1] + 1) if int(sites[i]["line"]) == place.line)
        site = next(on_line, sites[0]).address
    return int(own.address), int(site)


def show(level: int) -> None:
    state = running_state()
    frame, site = compiled_place()
    gdb.parse_and_eval(f"((void (*)(long, long, long, int)) luapp_show_stack)({state}, {frame}, {site}, {level})")


class Backtrace(gdb.Command):
    """Print the stack of the running Lua coroutine."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        show(-1)


class Locals(gdb.Command):
    """Print the locals of the innermost Lua function, or of the one N levels out: lua-locals [N]."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument and not argument.isdigit():
            raise gdb.GdbError("The level must be a number.")
        show(int(argument or 0))


Backtrace("lua-backtrace", gdb.COMMAND_STACK)
Locals("lua-locals", gdb.COMMAND_STACK)
