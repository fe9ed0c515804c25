/* For an executable in which nothing throws: the runtime's tables for unwinding are a sixth of it. */
SECTIONS { /DISCARD/ : { *libluapp_runtime.a:*(.eh_frame) } } INSERT AFTER .text;
