// Linked beside main.cpp into the portable program, which holds its own glibc.
//
// Even a static glibc loads modules of the machine that it runs on, to look up hosts and to convert encodings. Those
// bring a second glibc of another version into the process, which may crash it. So the linker sends glibc's one way of
// loading them here, where each is found missing. Hosts are still looked up in /etc/hosts and DNS, which are built in.

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the linker's --wrap names it.
extern "C" void* __wrap___libc_dlopen_mode(const char* /*name*/, int /*mode*/) { return nullptr; }
