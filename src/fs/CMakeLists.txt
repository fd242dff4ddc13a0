uscan_room(fs model)
uscan_link(uscan_fs uring)
