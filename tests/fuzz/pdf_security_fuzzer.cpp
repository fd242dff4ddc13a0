#include "unpack_driver.h"

// The input ends an encryption dictionary, and goes on with the objects that it covers.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  return uscan::testing::fuzz_unpack(
      "%PDF-1.7 1 0 obj<<>>endobj trailer<</Encrypt 2 0 R/ID[(a)]>> 2 0 obj<</Filter/Standard"s, data, size);
}
