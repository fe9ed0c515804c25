add_library(luapp_opt STATIC
    dead_code.cpp
    instrumenting.cpp
    plan.cpp
    planner.cpp
    specialise/builder.cpp
    specialise/calls.cpp
    specialise/fields.cpp
    specialise/for_loops.cpp
    specialise/frames.cpp
    specialise/inlining.cpp
    specialise/intrinsics.cpp
    specialise/lists.cpp
    specialise/loop_header.cpp
    specialise/loops.cpp
    specialise/merge.cpp
    specialise/objects.cpp
    specialise/operators.cpp
    specialise/reads.cpp
    specialise/specialise.cpp
    specialise/translation.cpp
    specialise/translator.cpp
    specialise/unboxed.cpp
    specialise/virtuals.cpp
    specialise/writes.cpp)
target_link_libraries(luapp_opt PUBLIC luapp_infer luapp_ssa PRIVATE fmt::fmt)
