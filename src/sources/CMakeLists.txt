find_package(nlohmann_json REQUIRED)

uscan_room(sources scan git net)
target_include_directories(uscan_sources PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(uscan_sources PRIVATE nlohmann_json::nlohmann_json)
uscan_link(uscan_sources expat)
