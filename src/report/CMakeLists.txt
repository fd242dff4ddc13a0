uscan_room(report model triage)
