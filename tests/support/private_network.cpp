#include "support/private_network.h"

#include <fcntl.h>
#include <linux/capability.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "uscan/base/descriptor.h"

namespace uscan::testing {
namespace {

bool write_setting(const char* path, const std::string& text) {
  const Descriptor file(open(path, O_WRONLY | O_CLOEXEC));
  return file && write_all(file.get(), text) == 0;
}

// The user stays who they are, and gains the right to make a network.
bool enter_user_and_network_namespace() {
  const std::string user = std::to_string(geteuid());
  const std::string group = std::to_string(getegid());
  return unshare(CLONE_NEWUSER | CLONE_NEWNET) == 0 && write_setting("/proc/self/setgroups", "deny") &&
         write_setting("/proc/self/uid_map", user + ' ' + user + " 1") &&
         write_setting("/proc/self/gid_map", group + ' ' + group + " 1");
}

bool raise_loopback() {
  const Descriptor control(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  ifreq request{};
  std::memcpy(request.ifr_name, "lo", 3);
  request.ifr_flags = IFF_UP;
  return control && ioctl(control.get(), SIOCSIFFLAGS, &request) == 0;
}

// Or later tests could read files that they made unreadable.
void drop_capabilities() {
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3};
  std::array<__user_cap_data_struct, 2> none{};
  syscall(SYS_capset, &header, none.data());
}

std::string enter() {
  const bool entered = unshare(CLONE_NEWNET) == 0 || enter_user_and_network_namespace();
  if (!entered || !raise_loopback()) return "cannot make a network namespace: " + errno_message(errno);
  if (geteuid() != 0) drop_capabilities();
  for (const char* name :
       {"http_proxy", "HTTP_PROXY", "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", "no_proxy", "NO_PROXY"}) {
    unsetenv(name);
  }
  return {};
}

}  // namespace

const std::string& enter_private_network() {
  static const std::string refusal = enter();
  return refusal;
}

}  // namespace uscan::testing
