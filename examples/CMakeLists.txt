# The examples, run as tests.

foreach(name IN ITEMS orbits queens)
    luapp_add_output_test(examples/${name} ${name}.out
        $<TARGET_FILE:luapp> run "${CMAKE_CURRENT_SOURCE_DIR}/${name}.lua")
endforeach()

add_subdirectory(wordcount)
luapp_add_output_test(examples/wordcount wordcount/sample.out
    $<TARGET_FILE:wordcount> --top=4 "${CMAKE_CURRENT_SOURCE_DIR}/wordcount/sample.txt")

add_subdirectory(game)
luapp_add_output_test(examples/game game/transcript.out $<TARGET_FILE:game>)
