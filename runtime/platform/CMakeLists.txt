target_sources(luapp_runtime PRIVATE
    c_library.cpp
    checkers.cpp
    commands.cpp
    dynamic_linker.cpp
    executable.cpp
    fiber.cpp
    files.cpp
    folder_lock.cpp
    interruption.cpp
    location.cpp
    system_memory.cpp)
