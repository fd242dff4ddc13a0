find_path(USCAN_BEAST_HEADERS boost/beast/http.hpp REQUIRED)

uscan_room(net base)
target_include_directories(uscan_net SYSTEM PRIVATE ${USCAN_BEAST_HEADERS})
uscan_link(uscan_net ssl crypto)
set_source_files_properties(connection.cpp PROPERTIES COMPILE_DEFINITIONS USCAN_VERSION="${PROJECT_VERSION}")
