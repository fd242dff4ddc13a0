find_package(CLI11 REQUIRED)

uscan_room(cli pipeline triage report)
target_link_libraries(uscan_cli PRIVATE CLI11::CLI11)
set_source_files_properties(manual.cpp PROPERTIES COMPILE_DEFINITIONS USCAN_VERSION="${PROJECT_VERSION}")

add_library(uscan_main OBJECT main.cpp)
target_link_libraries(uscan_main PUBLIC uscan_cli)

add_executable(uscan)
target_link_libraries(uscan PRIVATE uscan_main)
if(USCAN_STATIC_LIBRARIES)
  target_link_options(uscan PRIVATE -static-libstdc++ -static-libgcc)
endif()

# The same objects with glibc linked in, for any Linux.
add_executable(uscan_portable EXCLUDE_FROM_ALL portable_main.cpp)
target_link_libraries(uscan_portable PRIVATE uscan_main)
target_link_options(uscan_portable PRIVATE -s -static-pie LINKER:--wrap=__libc_dlopen_mode)
set_target_properties(uscan_portable PROPERTIES OUTPUT_NAME uscan RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/portable)

include(install.cmake)
