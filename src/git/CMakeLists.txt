uscan_room(git base fs)
uscan_link(uscan_git deflate z)
