find_package(GTest REQUIRED)

# Optimising test bodies would triple the build time and test nothing more.
add_compile_options(-O0 -U_FORTIFY_SOURCE)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC uscan_base)

# One program per room, from the files of the directory with its name.
foreach(room IN LISTS rooms)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${room}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(${room}_test ${sources})
  target_link_libraries(${room}_test PRIVATE uscan_${room} test_support GTest::gtest_main)
  add_test(NAME ${room} COMMAND ${room}_test --gtest_brief=1)
endforeach()

# These two are tested as users meet them, one behind the other.
target_link_libraries(triage_test PRIVATE uscan_report)
target_link_libraries(report_test PRIVATE uscan_triage)

# The cli tests run the real binary.
add_dependencies(cli_test uscan)
target_compile_definitions(cli_test PRIVATE USCAN_BINARY="$<TARGET_FILE:uscan>"
  USCAN_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/cli/samples.py")

# So do those of remote targets, against mocks. They are skipped where a network namespace is refused.
add_test(NAME remote COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/servers/run.py
  --folder ${CMAKE_CURRENT_SOURCE_DIR}/remote --uscan $<TARGET_FILE:uscan>)
set_tests_properties(remote PROPERTIES SKIP_RETURN_CODE 77)

add_subdirectory(fuzz)
