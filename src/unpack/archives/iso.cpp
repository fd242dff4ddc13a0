// libarchive follows one directory tree of an image. The files of other sessions and of UDF lie in the blocks that it
// passes over, so those are scanned as they are.

#include "archives/readers.h"
#include "bytes.h"

namespace uscan::unpack {
namespace {

constexpr uint64_t kBlockSize = 2048;
constexpr uint64_t kFirstDescriptor = 16 * kBlockSize;
constexpr uint64_t kMostDescriptors = 64;

bool has_udf(ByteSource& whole) {
  for (uint64_t number = 0; number < kMostDescriptors; ++number) {
    const std::string name = read_range(whole, kFirstDescriptor + number * kBlockSize + 1, 5);
    if (name == "NSR02" || name == "NSR03") return true;
    if (name != "CD001" && name != "BEA01") break;
  }
  return false;
}

// A later session starts as an image does, after a gap.
bool has_session_after(ByteSource& whole, uint64_t offset) {
  constexpr uint64_t kMostGap = 64 * kMiB;
  const uint64_t end = std::min(offset + kMostGap, whole.seekable_size().value_or(0));
  for (; offset < end; offset += kBlockSize) {
    if (read_range(whole, offset, 7) == "\1CD001\1") return true;
  }
  return false;
}

}  // namespace

void read_iso(Layer& layer) {
  ByteSource& whole = layer.seekable();
  const uint64_t size = whole.seekable_size().value_or(0);
  const std::string volume = read_range(whole, kFirstDescriptor, kBlockSize);
  const uint64_t stated_size = volume.starts_with('\1') ? little_endian(volume, 80, 4) * kBlockSize : size;
  if (has_udf(whole)) {
    layer.refuse({Format::unsupported, "UDF", "mount it and scan the files"});
  } else if (has_session_after(whole, stated_size)) {
    layer.refuse({Format::unsupported, "Multi-session ISO", "mount it and scan the files"});
  }

  uint64_t accounted = 0;
  const auto read_gap = [&](uint64_t end) {
    Range gap(whole, accounted, end);
    if (end > accounted) layer.open_stray(gap);
  };
  read_iso_members(layer, [&](uint64_t begin, uint64_t end) {
    read_gap(begin);
    accounted = std::max(accounted, end);
  });
  read_gap(size);
}

}  // namespace uscan::unpack
