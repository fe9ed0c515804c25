add_library(luapp_syntax STATIC
    error.cpp
    expression_builder.cpp
    folding.cpp
    hints.cpp
    numeral.cpp
    parser.cpp
    scanner.cpp
    scopes.cpp
    statement_builder.cpp
    token_stream.cpp)
target_link_libraries(luapp_syntax PRIVATE taocpp::pegtl)
# No program needs it, and Emscripten's library cannot print a float in the fewest digits.
if(NOT EMSCRIPTEN)
    target_sources(luapp_syntax PRIVATE printer.cpp)
endif()
