target_sources(luapp_runtime PRIVATE
    fiber.cpp)
