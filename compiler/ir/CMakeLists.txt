add_library(luapp_ir STATIC
    assignments.cpp
    builder.cpp
    data_tables.cpp
    hooks.cpp
    last_operand.cpp
    lower.cpp
    lower_conditions.cpp
    lower_constructors.cpp
    lower_expressions.cpp
    lower_statements.cpp
    printer.cpp
    sites.cpp
    value_names.cpp
    verifier.cpp)
target_link_libraries(luapp_ir PUBLIC luapp_syntax)
