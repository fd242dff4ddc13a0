uscan_room(scan model fs unpack)
if(TARGET uscan_records)
  target_link_libraries(uscan_scan PUBLIC uscan_records)
endif()
