#include "unpack_driver.h"

// The input is the objects, their table and the trailer.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  return uscan::testing::fuzz_unpack("bplist00"s, data, size);
}
