find_package(CLI11 REQUIRED)

uscan_room(cli pipeline triage report)
target_link_libraries(uscan_cli PRIVATE CLI11::CLI11)
set_source_files_properties(manual.cpp PROPERTIES COMPILE_DEFINITIONS USCAN_VERSION="${PROJECT_VERSION}")

add_executable(uscan main.cpp)
target_link_libraries(uscan PRIVATE uscan_cli)
if(USCAN_STATIC_LIBRARIES)
  target_link_options(uscan PRIVATE -static-libstdc++ -static-libgcc)
endif()

include(install.cmake)
