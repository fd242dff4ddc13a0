uscan_room(scan records fs unpack cache)
