uscan_room(model detect)
uscan_link(uscan_model crypto)
