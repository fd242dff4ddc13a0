uscan_room(triage model)
