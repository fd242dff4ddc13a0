uscan_room(pipeline sources)
