luapp_add_test(goldens/ssa COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/run.py" --luapp $<TARGET_FILE:luapp>)
