// An image's layer.
#include <array>
#include <cstdlib>

#include "uscan/unpack/file_tree.h"

namespace {

class Reader final : public uscan::unpack::TreeVisitor {
 public:
  void file(const std::string& path, uint64_t /*size*/, uscan::ByteSource& bytes) override {
    if (path.starts_with('/') || path.starts_with("../")) std::abort();
    remainder(bytes);
  }

  void skipped(const std::string& /*path*/, uscan::SkipReason /*reason*/) override {}

  void remainder(uscan::ByteSource& bytes) override {
    std::array<char, 700> start{};
    uscan::fill(bytes, start);
  }
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  uscan::MemorySource source({reinterpret_cast<const char*>(data), size});
  Reader reader;
  uscan::unpack::read_file_tree(source, {.max_expanded_size = 16 << 20}, uscan::StopFlag(), reader);
  return 0;
}
