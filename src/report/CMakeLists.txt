uscan_room(report model)
