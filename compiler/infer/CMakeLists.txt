add_library(luapp_infer STATIC
    calls.cpp
    flow.cpp
    growth.cpp
    guess.cpp
    guesses.cpp
    heat.cpp
    inference.cpp
    library_model.cpp
    sharpening.cpp
    world.cpp)
target_link_libraries(luapp_infer PUBLIC luapp_profile luapp_ssa PRIVATE fmt::fmt)
