uscan_room(cache model)
uscan_link(uscan_cache sqlite3 z)
