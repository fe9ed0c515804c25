// Ctrl-C.
#pragma once

namespace luapp::rt {

/// Calls `handler` at the next one, as a signal handler, and breaks off a system call that waits. The one
/// after that ends the process, as does any once the handler is null.
void on_next_interruption(void (*handler)());

}  // namespace luapp::rt
