add_library(luapp_syntax STATIC
    error.cpp
    expression_builder.cpp
    folding.cpp
    hints.cpp
    numeral.cpp
    parser.cpp
    printer.cpp
    scanner.cpp
    scopes.cpp
    statement_builder.cpp
    token_stream.cpp)
target_link_libraries(luapp_syntax PRIVATE taocpp::pegtl)
