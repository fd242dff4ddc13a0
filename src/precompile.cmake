# Half of a cold build is parsing the same standard headers, so they are parsed once for the rooms and once for the
# tests. ccache cannot cache such a build, and saves more on the everyday presets.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU OR (CCACHE AND NOT USCAN_SANITIZERS))
  return()
endif()

# share_precompiled_headers(OWNER PATTERN): the targets of the rooms whose names fit PATTERN use those of OWNER.
function(share_precompiled_headers owner pattern)
  foreach(room rules_reader ${rooms})
    string(REPLACE ROOM ${room} target ${pattern})
    if(NOT TARGET ${target} OR target STREQUAL owner)
      continue()
    endif()
    target_precompile_headers(${target} REUSE_FROM ${owner})
    # They do not fit a file with flags of its own, such as a SIMD kernel.
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      get_source_file_property(own_flags ${source} TARGET_DIRECTORY ${target} COMPILE_OPTIONS)
      if(own_flags)
        set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
      endif()
    endforeach()
  endforeach()
endfunction()

set(common_headers
  <algorithm> <array> <atomic> <chrono> <condition_variable> <deque> <functional> <map> <memory> <mutex> <optional>
  <span> <string> <string_view> <thread> <unordered_map> <variant> <vector>)
target_precompile_headers(uscan_base PRIVATE ${common_headers})
share_precompiled_headers(uscan_base uscan_ROOM)
if(USCAN_TESTS)
  find_package(GTest REQUIRED)
  target_link_libraries(test_support PRIVATE GTest::gtest)  # For the definitions that the tests get from it.
  target_precompile_headers(test_support PRIVATE ${common_headers} <random> <gtest/gtest.h>)
  share_precompiled_headers(test_support ROOM_test)
endif()
