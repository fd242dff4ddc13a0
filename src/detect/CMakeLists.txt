uscan_room(detect rules)
uscan_link(uscan_detect z)

add_executable(pack_knowledge passwords/pack_knowledge_main.cpp)
target_link_libraries(pack_knowledge PRIVATE uscan_rules_reader)

file(GLOB knowledge CONFIGURE_DEPENDS ../rules/detector/*.toml)
add_custom_command(
  OUTPUT knowledge.cpp
  COMMAND pack_knowledge knowledge.cpp ${knowledge}
  DEPENDS pack_knowledge ${knowledge}
  COMMENT "Checking and packing the password detector's tables")
target_sources(uscan_detect PRIVATE knowledge.cpp)
set_property(SOURCE ${CMAKE_CURRENT_BINARY_DIR}/knowledge.cpp PROPERTY INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR})

# Each kernel is built for its own instructions and chosen at run time.
set_property(SOURCE prefilter/kernel_portable.cpp prefilter/kernel_neon.cpp prefilter/kernel_avx2.cpp
  prefilter/kernel_avx512.cpp prefilter/kernel_avx512_vbmi.cpp
  APPEND PROPERTY COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_property(SOURCE prefilter/kernel_avx2.cpp APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mbmi -mbmi2)
  set_property(SOURCE prefilter/kernel_avx512.cpp APPEND PROPERTY COMPILE_OPTIONS -mavx512bw -mbmi -mbmi2)
  set_property(SOURCE prefilter/kernel_avx512_vbmi.cpp APPEND PROPERTY COMPILE_OPTIONS -mavx512vbmi -mbmi -mbmi2)
endif()
