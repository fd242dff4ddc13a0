#include "unpack_driver.h"

// The input follows a script, where it may be a payload or hold base64.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  return uscan::testing::fuzz_unpack("#!/bin/sh\nH4sIAAAAAAAAA"s, data, size);
}
