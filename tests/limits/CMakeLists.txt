# Limits that only show from outside the process: address space, resident memory and a small stack.
# Sanitizers need terabytes of address space, and memory of their own.
if(NOT LUAPP_SANITIZE AND NOT LUAPP_GC_STRESS)
    luapp_add_python_tests(limits)
endif()
