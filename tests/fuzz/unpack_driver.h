#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "uscan/unpack/unpack.h"

namespace uscan::testing {

// Unpacks `start` followed by the fuzzer's bytes. The start gets them past the sniffer, to one format's parser.
// Whatever they are, no more comes out than the limit allows, and a read that fails is reported.
inline int fuzz_unpack(std::string_view start, const uint8_t* data, size_t size) {
  struct Reader final : unpack::Visitor {
    void leaf(std::string_view members, unpack::Content /*content*/, ByteSource& bytes) override {
      std::array<char, 4096> buffer{};
      ReadResult got = bytes.read(buffer);
      for (; got && *got > 0; got = bytes.read(buffer)) total += *got;
      saw_failure |= !got && !(follows_own_bytes && got.error().reason == ErrorReason::corrupt);
      follows_own_bytes |= members.empty();
    }
    void skipped(std::string_view /*members*/, SkipReason /*reason*/) override {}
    void failed(std::string_view /*members*/, const Failure& /*failure*/) override { was_told = true; }

    uint64_t total = 0;
    bool saw_failure = false;
    bool was_told = false;
    bool follows_own_bytes = false;  // What looks like an archive among those may be none, so its damage is no error.
  } reader;

  constexpr uint64_t kLimit = 1 << 20;
  const std::string input = std::string(start).append(reinterpret_cast<const char*>(data), size);
  MemorySource source(input);
  unpack::unpack(source, "", {.max_expanded_size = kLimit}, StopFlag(), reader);
  if (reader.total > kLimit + input.size() || (reader.saw_failure && !reader.was_told)) std::abort();
  return 0;
}

// A compound file, up to the first byte of its one stream.
inline std::string start_of_compound_file(std::string_view stream_name) {
  std::string start = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
  start.resize(512);
  for (const char c : stream_name) start += {c, '\0'};
  start.resize(512 + 64);
  start += static_cast<char>(2 * stream_name.size() + 2);
  start.resize(1024);
  return start;
}

}  // namespace uscan::testing
