# Names every missing library at once, for those who build without ./dev, as pip does.
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/packages.txt rows REGEX "^[^#]")
set(missing)
foreach(row IN LISTS rows)
  string(REGEX MATCHALL "[^ ]+" row ${row})
  list(POP_FRONT row package header)
  find_path(directory ${header} NO_CACHE)
  if(NOT directory)
    list(APPEND missing ${package})
  endif()
  unset(directory)
endforeach()
if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "uscan needs libraries that are not installed. On Debian or Ubuntu, run:\n"
    "  apt-get install ${missing}\n"
    "The wheel and the tarball of a release need none of them.")
endif()
