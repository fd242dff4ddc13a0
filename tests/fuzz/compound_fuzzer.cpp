#include "unpack_driver.h"

// The input starts in the header, just after the magic.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  return uscan::testing::fuzz_unpack("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"s, data, size);
}
