uscan_room(sources scan git)
