#include "carrier/embedded.h"

#include <array>
#include <bit>

#include "archives/codec.h"
#include "bytes.h"
#include "uscan/base/ascii.h"
#include "uscan/base/lanes.h"

namespace uscan::unpack {
namespace {

using namespace std::string_view_literals;

constexpr size_t kTarMagicAt = 257;

bool has_crc(std::string_view bytes, size_t crc_at, size_t begin, size_t size) {
  const std::string_view covered = slice(bytes, begin, size);
  return covered.size() == size && crc32_of(covered) == little_endian(bytes, crc_at, 4);
}

// Every program that reads a format has its magic as a constant, so each needs more than that.
bool is_gzip(std::string_view bytes) {
  return byte_at(bytes, 3) < 0x20 && byte_at(bytes, 8) <= 4 && try_decoding(Method::gzip, bytes).is_likely();
}

bool is_zip(std::string_view bytes) {
  if (!is_zip_header(bytes) || byte_at(bytes, 4) < 10 || byte_at(bytes, 5) > 20) return false;
  const std::string_view name = slice(bytes, kZipHeaderSize, little_endian(bytes, 26, 2));
  return !name.empty() && std::ranges::all_of(name, [](char c) { return static_cast<uint8_t>(c) >= ' '; });
}

bool is_cab(std::string_view bytes) { return slice(bytes, 24, 2) == "\3\1" && little_endian(bytes, 28, 2) > 0; }
bool is_seven_zip(std::string_view bytes) { return has_crc(bytes, 8, 12, 20); }
bool is_xz(std::string_view bytes) { return has_crc(bytes, 8, 6, 2) && try_decoding(Method::xz, bytes).is_likely(); }
bool is_zstd(std::string_view bytes) { return try_decoding(Method::zstd, bytes).is_likely(); }

bool is_bzip2(std::string_view bytes) {
  return slice(bytes, 4, 6) == "1AY&SY" && try_decoding(Method::bzip2, bytes).is_likely();
}

// Of all that zlib holds inside other files, which is mostly pictures, only this is worth opening.
bool is_zlib_of_erlang(std::string_view bytes) {
  std::array<char, 16> start{};
  const Codec::Step step = make_codec(Method::zlib)->decode(bytes, start);
  return is_erlang_literals({start.data(), step.produced}) && try_decoding(Method::zlib, bytes).is_likely();
}

bool is_rar(std::string_view bytes) {
  if (byte_at(bytes, 6) == 0) return byte_at(bytes, 9) == 0x73 && little_endian(bytes, 12, 2) == 13;
  return has_crc(bytes, 8, 12, 1 + byte_at(bytes, 12));
}

bool is_squashfs(std::string_view bytes) {
  return little_endian(bytes, 28, 2) == 4 && little_endian(bytes, 12, 4) == uint64_t{1} << (byte_at(bytes, 22) & 31);
}

// The size of its script, then that of all its data.
bool is_nsis(std::string_view bytes) {
  const uint64_t script_size = little_endian(bytes, 16, 4);
  return script_size > 0 && script_size >> 24 == 0 && little_endian(bytes, 20, 4) > 0;
}

// The properties of LZMA or LZMA2 follow.
bool is_inno_setup(std::string_view bytes) {
  return byte_at(bytes, 4) == 0x5d || (byte_at(bytes, 4) <= 40 && byte_at(bytes, 5) >= 0xe0);
}

bool is_pyinstaller(std::string_view bytes) {
  return big_endian(bytes, 20, 4) < 1000 && contains(slice(bytes, 24, 64), "ython");
}

struct Magic {
  std::string_view bytes;
  Signature signature;
  bool (*confirm)(std::string_view bytes);
};

constexpr std::string_view kUnpack = "unpack it and scan the result";

// The first kResourceCount are what programs carry as resources.
constexpr size_t kResourceCount = 4;
constexpr std::array kMagics = {
    Magic{"\x1f\x8b\x08", {Format::gzip, "gzip"}, is_gzip},
    Magic{kZipHeaderMagic, {Format::zip, "zip"}, is_zip},
    Magic{"MSCF\0\0\0\0"sv, {Format::cab, "cab"}, is_cab},
    Magic{"7z\xbc\xaf\x27\x1c", {Format::seven_zip, "7z"}, is_seven_zip},
    Magic{"\xfd\x37zXZ\0"sv, {Format::xz, "xz"}, is_xz},
    Magic{"\x28\xb5\x2f\xfd", {Format::zstd, "zstd"}, is_zstd},
    Magic{"BZh", {Format::bzip2, "bzip2"}, is_bzip2},
    Magic{"x\x9c", {Format::zlib, "zlib"}, is_zlib_of_erlang},
    Magic{"Rar!\x1a\x07", {Format::rar, "rar"}, is_rar},
    Magic{"hsqs", {Format::unsupported, "SquashFS", kUnpack}, is_squashfs},
    Magic{"\xef\xbe\xad\xdeNullsoftInst", {Format::unsupported, "NSIS", kUnpack}, is_nsis},
    Magic{"zlb\x1a", {Format::unsupported, "Inno Setup", kUnpack}, is_inno_setup},
    Magic{"MEI\14\13\12\13\16", {Format::unsupported, "PyInstaller", kUnpack}, is_pyinstaller},
};

template <size_t kCount>
std::optional<Embedded> match_at(std::string_view bytes, size_t at) {
  const std::string_view head = bytes.substr(at, kEmbeddedHeadSize);
  for (const Magic& magic : std::span(kMagics).first(kCount)) {
    if (head.starts_with(magic.bytes) && magic.confirm(head)) return Embedded{at, magic.signature};
  }
  return std::nullopt;
}

// Where the first two bytes of a magic stand.
template <size_t... kIndex>
uint32_t pairs_at(const char* bytes, std::index_sequence<kIndex...> /*unused*/) {
  const Lanes first = lanes_at(bytes);
  const Lanes second = lanes_at(bytes + 1);
  const auto is_pair = [&](char a, char b) -> Lanes {
    return (first == static_cast<signed char>(a)) & (second == static_cast<signed char>(b));
  };
  return bits_of((is_pair(kMagics[kIndex].bytes[0], kMagics[kIndex].bytes[1]) | ...));
}

// No archive is as short as the last bytes, which a vector does not reach.
template <size_t kCount>
std::optional<Embedded> find_magic(std::string_view bytes, size_t from, size_t to) {
  for (; from < to && from + sizeof(Lanes) < bytes.size(); from += sizeof(Lanes)) {
    for (uint32_t pairs = pairs_at(&bytes[from], std::make_index_sequence<kCount>()); pairs != 0; pairs &= pairs - 1) {
      const size_t at = from + std::countr_zero(pairs);
      if (at >= to) return std::nullopt;
      if (const std::optional<Embedded> found = match_at<kCount>(bytes, at)) return found;
    }
  }
  return std::nullopt;
}

std::optional<Embedded> find_tar(std::string_view bytes, size_t from, size_t to) {
  constexpr std::string_view kMagic = "ustar";
  const std::string_view magics = slice(bytes, kTarMagicAt, to + kMagic.size() - 1);
  for (; from < magics.size(); ++from) {
    const void* found = ::memmem(&magics[from], magics.size() - from, kMagic.data(), kMagic.size());
    if (found == nullptr) break;
    from = static_cast<const char*>(found) - magics.data();
    if (is_tar_header(bytes.substr(from))) return Embedded{from, {Format::tar, "tar"}};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Embedded> find_embedded(std::string_view bytes, size_t from, size_t to, Sought sought) {
  if (sought == Sought::resources) return find_magic<kResourceCount>(bytes, from, to);
  const std::optional<Embedded> found = find_magic<kMagics.size()>(bytes, from, to);
  const std::optional<Embedded> tar = find_tar(bytes, from, found ? found->offset : to);
  return tar ? tar : found;
}

}  // namespace uscan::unpack
