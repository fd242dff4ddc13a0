# As in the rules' room, the program that packs the files needs their reader, and its output is part of the room.
add_library(uscan_issuers_reader STATIC check_reader.cpp)
target_link_libraries(uscan_issuers_reader PUBLIC uscan_rules_reader)

add_executable(pack_issuers pack_issuers_main.cpp)
target_link_libraries(pack_issuers PRIVATE uscan_issuers_reader)

file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/rules/issuers/*.toml)
add_custom_command(
  OUTPUT packed_issuers.cpp
  COMMAND pack_issuers packed_issuers.cpp ${files}
  DEPENDS pack_issuers ${files}
  COMMENT "Checking and packing the issuers' checks")

add_library(uscan_issuers STATIC answer.cpp catalogue.cpp credential.cpp pairing.cpp request.cpp self_check.cpp
  signatures.cpp packed_issuers.cpp)
target_link_libraries(uscan_issuers PUBLIC uscan_issuers_reader uscan_model uscan_net)
