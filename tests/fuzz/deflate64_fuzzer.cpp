#include "unpack_driver.h"

// The input is the data of a zip member whose size is not stated.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  return uscan::testing::fuzz_unpack("PK\3\4\x15\0\x08\0\x09\0"s + std::string(16, 0) + "\1\0\0\0a"s, data, size);
}
