uscan_room(report model triage)

file(GLOB page CONFIGURE_DEPENDS page/*)
add_custom_command(
  OUTPUT page.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=page.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/page/embed.cmake
  DEPENDS ${page}
  COMMENT "Embedding the HTML report's page")
target_sources(uscan_report PRIVATE page.cpp)
