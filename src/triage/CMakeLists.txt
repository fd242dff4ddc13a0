uscan_room(triage model issuers)
