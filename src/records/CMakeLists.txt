uscan_room(records detect)
target_include_directories(uscan_records PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
