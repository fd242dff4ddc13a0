#pragma once

#include <string>

namespace uscan::testing {

// Moves this thread, and all that it starts from now on, into a network namespace that has only loopback, and clears
// the proxy variables. Returns why that was refused, or nothing.
const std::string& enter_private_network();

}  // namespace uscan::testing

// The first line of each test, or SetUp(), that runs network code. Such code never runs where it could reach a real
// host.
#define USCAN_REQUIRE_PRIVATE_NETWORK() \
  if (const std::string& refusal = ::uscan::testing::enter_private_network(); !refusal.empty()) GTEST_SKIP() << refusal
