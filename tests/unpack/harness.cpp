#include "harness.h"

#include <zlib.h>

#include <algorithm>

namespace uscan::unpack {
namespace {

class Collector final : public Visitor {
 public:
  void leaf(std::string_view members, Content /*content*/, ByteSource& bytes) override {
    std::string& content = result.contents[std::string(members)];
    std::string buffer(20'000, '\0');
    for (ReadResult got = bytes.read(buffer); got && *got > 0; got = bytes.read(buffer))
      content.append(buffer, 0, *got);
  }

  void skipped(std::string_view members, SkipReason reason) override {
    result.skips[std::string(members)] = name_of(reason);
  }

  void failed(std::string_view members, const Failure& failure) override {
    EXPECT_FALSE(failure.message.empty());
    result.errors[std::string(members)] += name_of(failure.reason);
  }

  Unpacked result;
};

class Pipe final : public ByteSource {
 public:
  explicit Pipe(std::string_view bytes) : bytes_(bytes) {}
  ReadResult read(std::span<char> into) override {
    return bytes_.read(into.first(std::min(into.size(), 1 + random_.below(3000))));
  }

 private:
  MemorySource bytes_;
  testing::Random random_;
};

}  // namespace

Unpacked unpack_source(ByteSource& source, const Limits& limits, const StopFlag& stop) {
  Collector collector;
  unpack(source, "", limits, stop, collector);
  return std::move(collector.result);
}

Unpacked unpack_bytes(std::string_view bytes, const Limits& limits) {
  MemorySource file(bytes);
  Pipe pipe(bytes);
  Unpacked from_file = unpack_source(file, limits);
  const Unpacked from_pipe = unpack_source(pipe, limits);
  EXPECT_EQ(from_file.errors, from_pipe.errors);
  EXPECT_TRUE(from_file == from_pipe) << "a pipe gives other contents than a file";
  return from_file;
}

std::string text_of(std::string_view document, const std::string& path) {
  EXPECT_NE(sniff(document).kind, Kind::text);
  Unpacked result = unpack_bytes(document);
  EXPECT_EQ(result.errors, ByPath());
  return result.contents[path];
}

std::string little(uint64_t value, size_t size) {
  std::string bytes;
  for (; bytes.size() < size; value >>= 8) bytes += static_cast<char>(value);
  return bytes;
}

std::string big(uint64_t value, size_t size) {
  const std::string bytes = little(value, size);
  return {bytes.rbegin(), bytes.rend()};
}

uint32_t crc_of(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string piped(const std::string& command, std::string_view input) {
  const testing::ScratchDirectory directory;
  directory.write("input", input);
  return directory.shell("(" + command + ") <input");
}

std::string zlib_compressed(std::string_view bytes) {
  uLongf size = compressBound(bytes.size());
  std::string out(size, '\0');
  EXPECT_EQ(compress2(reinterpret_cast<Bytef*>(out.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
                      bytes.size(), Z_BEST_SPEED),
            Z_OK);
  return out.substr(0, size);
}

std::string gzipped(std::string_view bytes) {
  const std::string wrapped = zlib_compressed(bytes);
  return "\x1f\x8b\x08" + little(0, 7) + wrapped.substr(2, wrapped.size() - 6) + little(crc_of(bytes), 4) +
         little(bytes.size(), 4);
}

std::string archived(const std::string& format, const Members& members) {
  const testing::ScratchDirectory directory;
  std::string command = "LC_ALL=C.UTF-8 bsdtar --format " + format + " -cf archive -C in";
  for (const auto& [name, content] : members) {
    directory.write("in/" + name, content);
    command.append(" '").append(name).append("'");
  }
  directory.shell(command);
  return directory.read("archive");
}

std::string zipped(const Members& members) {
  std::string data;
  std::string directory;
  for (const auto& [name, content] : members) {
    const std::string fields = little(20, 2) + little(0, 8) + little(crc_of(content), 4) + little(content.size(), 4) +
                               little(content.size(), 4) + little(name.size(), 4);
    directory.append("PK\1\2" + little(20, 2))
        .append(fields)
        .append(little(0, 10) + little(data.size(), 4))
        .append(name);
    data.append("PK\3\4").append(fields).append(name).append(content);
  }
  return data + directory + "PK\5\6" + little(0, 4) + little(members.size(), 2) + little(members.size(), 2) +
         little(directory.size(), 4) + little(data.size(), 4) + little(0, 2);
}

}  // namespace uscan::unpack
