find_package(Threads REQUIRED)

# uscan_link(TARGET NAME...) links Debian's libNAME, statically where that is wanted and Debian ships it.
function(uscan_link target)
  foreach(name IN LISTS ARGN)
    set(candidates ${name})
    if(USCAN_STATIC_LIBRARIES)
      list(PREPEND candidates lib${name}.a)
    endif()
    find_library(library NAMES ${candidates} REQUIRED NO_CACHE)
    target_link_libraries(${target} PUBLIC ${library})
    unset(library)
  endforeach()
endfunction()

# uscan_room(NAME ROOM...) makes the library uscan_NAME from this directory. It may use the rooms that follow.
function(uscan_room name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "main\\.cpp$")
  add_library(uscan_${name} STATIC ${sources})
  target_include_directories(uscan_${name} PUBLIC ${PROJECT_SOURCE_DIR}/include)
  list(TRANSFORM ARGN PREPEND uscan_)
  target_link_libraries(uscan_${name} PUBLIC ${ARGN} Threads::Threads)
endfunction()

# Lowest first: each room uses only those before it.
foreach(room base rules detect records model fs unpack git cache net issuers scan sources triage report pipeline cli)
  add_subdirectory(${room})
  set_property(GLOBAL APPEND PROPERTY USCAN_ROOMS ${room})
endforeach()
