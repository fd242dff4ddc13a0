#include <algorithm>
#include <array>
#include <bit>

#include "archives/codec.h"
#include "bytes.h"
#include "format.h"
#include "uscan/base/ascii.h"

namespace uscan::unpack {
namespace {

using namespace std::string_view_literals;

bool has_nul(std::string_view head) { return head.find('\0') != std::string_view::npos; }

bool is_bzip2(std::string_view head) {
  const auto is_control = [](char c) { return static_cast<uint8_t>(c) < ' ' && !is_space(c); };
  const std::string_view start = head.substr(0, 32);
  return is_digit(static_cast<char>(byte_at(head, 3))) && std::any_of(start.begin(), start.end(), is_control);
}

// The format has no magic: go by possible properties, a round dictionary and a believable size.
bool is_lzma(std::string_view head) {
  constexpr uint8_t kUsualProperties = 0x5d;
  const uint64_t dictionary = little_endian(head, 1, 4);
  const uint64_t size = little_endian(head, 5, 8);
  const bool fits = head.size() > 17 && head[13] == 0 && dictionary >= 4096 && std::popcount(dictionary) <= 2 &&
                    (size == UINT64_MAX || (size > 0 && size >> 36 == 0 && head[14] != 0));
  if (!fits || byte_at(head, 0) == kUsualProperties) return fits;
  const Trial trial = try_decoding(Method::lzma, head);
  return size == UINT64_MAX ? trial.is_likely() : trial.is_certain();
}

bool is_zlib(std::string_view head) {
  return big_endian(head, 0, 2) % 31 == 0 && try_decoding(Method::zlib, head).is_certain();
}

// Any of sixteen, as pzstd and seekable zstd write first.
bool is_skippable_frame(std::string_view head) { return (little_endian(head, 0, 4) & ~0xfU) == 0x184d2a50; }

bool is_compress(std::string_view head) { return byte_at(head, 2) >= 0x89 && byte_at(head, 2) <= 0x90; }

bool is_ascii_cpio(std::string_view head) {
  const std::string_view fields = head.substr(0, 76);
  return "127"sv.find(static_cast<char>(byte_at(head, 5))) != std::string_view::npos &&
         std::all_of(fields.begin(), fields.end(), is_hex) && has_nul(head);
}

bool is_indexed_cpio(std::string_view head) {
  return slice(head, 6, 8).size() == 8 && std::ranges::all_of(slice(head, 6, 8), is_hex) && byte_at(head, 14) == 0;
}

bool is_binary_cpio(std::string_view head) {
  const uint64_t name_size = little_endian(head, 20, 2);
  return name_size > 1 && name_size < 1024 && until_nul(slice(head, 26)).size() == name_size - 1;
}

bool is_ar(std::string_view head) { return slice(head, 66, 2) == "`\n"; }

// Prose about PDF may start with the header, but does not go on with "1 0 obj" and its value.
bool is_pdf(std::string_view head) {
  for (size_t at = head.find(" 0 obj"); at != std::string_view::npos; at = head.find(" 0 obj", at + 1)) {
    if (is_digit(head[at - 1]) && !is_alpha(static_cast<char>(byte_at(head, at + 6)))) return true;
  }
  return has_nul(head);
}

// Universal Mach-O programs share the magic, with a small count where a class has its version.
bool is_java_class(std::string_view head) { return big_endian(head, 6, 2) >= 45 && big_endian(head, 6, 2) < 256; }

// Readers allow 1,024 bytes before the header. A text that quotes a PDF has words there, and no mark of binary data.
bool is_displaced_pdf(std::string_view head) {
  constexpr size_t kReach = 1024;
  const size_t at = head.substr(0, kReach + 5).find("%PDF-");
  if (at == std::string_view::npos || !is_pdf(head.substr(at))) return false;
  const auto is_high = [](char c) { return static_cast<uint8_t>(c) >= 0x80; };
  const std::string_view lead = head.substr(0, at);
  return std::ranges::all_of(lead, [&](char c) { return is_space(c) || is_high(c) || c == 0; }) ||
         (!is_valid_utf8(head.substr(at, 32)) && std::ranges::count_if(head.substr(at, 32), is_high) >= 4);
}

// The header of the first page has its type, its size and its size as stored.
bool is_compressed_parquet(std::string_view head) {
  const auto take_number = [&] {
    const auto last = std::ranges::find_if(slice(head, 1, 5), [](char c) { return static_cast<uint8_t>(c) < 0x80; });
    const std::string_view field = head.substr(0, last - head.begin() + 1);
    head.remove_prefix(field.size());
    return field;
  };
  head.remove_prefix(4);
  if (head.size() < 32 || head.front() != '\x15') return false;
  take_number();
  const std::string_view size = take_number();
  return size != take_number();
}

bool is_compressed_avro(std::string_view head) {
  const size_t key = head.find(
      "\x14"
      "avro.codec");
  return key != std::string_view::npos && !slice(head, key + 11).starts_with("\x08null");
}

bool is_git_pack(std::string_view head) { return big_endian(head, 4, 4) == 2 || big_endian(head, 4, 4) == 3; }
bool is_git_bundle(std::string_view head) { return slice(head, 4).starts_with(" git bundle\n"); }
bool is_lha(std::string_view head) {
  return slice(head, 2, 3) == "-lh" && byte_at(head, 6) == '-' && byte_at(head, 20) <= 3;
}
bool is_arj(std::string_view head) {
  return little_endian(head, 2, 2) <= 2600 && byte_at(head, 4) >= 30 && byte_at(head, 10) == 2;
}
bool is_orc(std::string_view head) { return has_nul(head.substr(0, 6)); }

// Its mark is followed by its version, its format and its method.
bool is_packed_program(std::string_view head) {
  const size_t at = head.substr(0, 1024).find("UPX!");
  return at != std::string_view::npos && (byte_at(head, at + 4) < 20 || byte_at(head, at + 6) < 20);
}

constexpr std::string_view kUnpack = "unpack it and scan the result";
constexpr std::string_view kExport = "export it as text and scan that";

struct Magic {
  std::string_view bytes;
  Signature signature;
  bool (*confirm)(std::string_view head) = nullptr;  // For magics that text or chance could produce.
};

constexpr std::array kMagics = {
    Magic{"\x1f\x8b\x08", {Format::gzip, "gzip"}},
    Magic{"BZh", {Format::bzip2, "bzip2"}, is_bzip2},
    Magic{"\xfd\x37zXZ\0"sv, {Format::xz, "xz"}},
    Magic{"x", {Format::zlib, "zlib"}, is_zlib},
    Magic{"LZIP\1", {Format::lzip, "lzip"}},
    Magic{"\x28\xb5\x2f\xfd", {Format::zstd, "zstd"}},
    Magic{"\x04\x22\x4d\x18", {Format::lz4, "lz4"}},
    Magic{"\x02\x21\x4c\x18", {Format::lz4_legacy, "lz4"}},
    Magic{"\x1f\x9d", {Format::compress, "compress"}, is_compress},
    Magic{kZipHeaderMagic, {Format::zip, "zip"}, has_nul},
    Magic{"PK\5\6", {Format::zip, "zip"}, has_nul},
    Magic{"PK\7\10PK\3\4", {Format::zip, "zip"}},
    Magic{"7z\xbc\xaf\x27\x1c", {Format::seven_zip, "7z"}},
    Magic{"Rar!\x1a\x07", {Format::rar, "rar"}},
    Magic{"MSCF\0\0\0\0"sv, {Format::cab, "cab"}},
    Magic{"07070", {Format::cpio, "cpio"}, is_ascii_cpio},
    Magic{"\xc7\x71", {Format::cpio, "cpio"}, is_binary_cpio},
    Magic{"!<arch>\n", {Format::ar, "ar"}, is_ar},
    Magic{"\xed\xab\xee\xdb", {Format::rpm, "rpm"}},
    Magic{"\x89LZO\0\r\n"sv, {Format::unsupported, "lzop", kUnpack}},
    Magic{"LRZI\0"sv, {Format::unsupported, "lrzip", kUnpack}},
    Magic{"\xff\6\0\0sNaPpY"sv, {Format::unsupported, "Snappy", kUnpack}},
    Magic{"\x82SNAPPY\0"sv, {Format::unsupported, "Snappy", kUnpack}},
    Magic{"mozLz40\0"sv, {Format::unsupported, "Mozilla LZ4", kUnpack}},
    Magic{"bvx2", {Format::unsupported, "LZFSE", kUnpack}, has_nul},
    Magic{"pbzx", {Format::unsupported, "pbzx", kUnpack}, has_nul},
    Magic{"hsqs", {Format::unsupported, "SquashFS", kUnpack}, has_nul},
    Magic{"sqsh", {Format::unsupported, "SquashFS", kUnpack}, has_nul},
    Magic{"\x45\x3d\xcd\x28", {Format::unsupported, "cramfs", kUnpack}},
    Magic{"xar!\0"sv, {Format::unsupported, "xar", kUnpack}},
    Magic{"MSWIM\0"sv, {Format::unsupported, "WIM", kUnpack}},
    Magic{"ISc(", {Format::unsupported, "InstallShield", kUnpack}, has_nul},
    Magic{"ITSF\3\0"sv, {Format::unsupported, "CHM", kUnpack}},
    Magic{"StuffIt (c)", {Format::unsupported, "StuffIt", kUnpack}, has_nul},
    Magic{"\x60\xea", {Format::unsupported, "ARJ", kUnpack}, is_arj},
    Magic{"ANDROID BACKUP\n", {Format::unsupported, "Android backup", kUnpack}},
    Magic{"!BDN", {Format::unsupported, "Outlook PST", kExport}, has_nul},
    Magic{"# v", {Format::unsupported, "git bundle", "clone it and scan that with --git-history"}, is_git_bundle},
    Magic{"PACK", {Format::unsupported, "git pack", "scan its repository with --git-history"}, is_git_pack},
    Magic{"PGDMP\1", {Format::partly_clear, "PostgreSQL archive", "pipe 'pg_restore -f -' into uscan"}},
    Magic{"PAR1", {Format::partly_clear, "Compressed Parquet", kExport}, is_compressed_parquet},
    Magic{"Obj\1", {Format::partly_clear, "Compressed Avro", kExport}, is_compressed_avro},
    Magic{"ORC", {Format::partly_clear, "ORC", kExport}, is_orc},
    Magic{"07070X", {Format::partly_clear, "rpm 6", "pipe 'rpm2archive' into uscan"}, is_indexed_cpio},
    Magic{"\177ELF", {Format::unsupported, "UPX", kUnpack}, is_packed_program},
    Magic{"MZ", {Format::unsupported, "UPX", kUnpack}, is_packed_program},
    Magic{"LUKS\xba\xbe", {Format::encrypted, "disk"}},
    Magic{"%PDF-", {Format::pdf, "PDF"}, is_pdf},
    Magic{"SQLite format 3\0"sv, {Format::sqlite, "SQLite"}},
    Magic{"\xca\xfe\xba\xbe", {Format::java_class, "Java class"}, is_java_class},
    Magic{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", {Format::compound, "Office"}},
    Magic{"bplist00", {Format::binary_plist, "property list"}, has_nul},
};

constexpr ByteSet kFirstBytes = [] {
  ByteSet set;
  for (const Magic& magic : kMagics) set.add(magic.bytes.front());
  return set;
}();

std::optional<Signature> match_magic(std::string_view head) {
  if (head.empty() || !kFirstBytes.has(head.front())) return std::nullopt;
  for (const Magic& magic : kMagics) {
    if (magic.bytes.front() != head.front() || !head.starts_with(magic.bytes)) continue;
    if (magic.confirm == nullptr || magic.confirm(head)) return magic.signature;
  }
  return std::nullopt;
}

// As in a.7z.002 and a.z02. Only the first part has a header.
bool is_later_part(std::string_view name) {
  const size_t dot = name.rfind('.');
  const std::string_view suffix = slice(name, dot).substr(dot == std::string_view::npos ? 0 : 1);
  if (suffix.size() != 3 || !is_digit(suffix[1]) || !is_digit(suffix[2])) return false;
  return suffix[0] == 'z' || (is_digit(suffix[0]) && is_named_like_archive(name.substr(0, dot)));
}

bool has_ustar_magic(std::string_view head) {
  const std::string_view magic = slice(head, 257, 8);
  return magic ==
             "ustar\0"
             "00"sv ||
         magic == "ustar  \0"sv;
}

}  // namespace

bool is_tar_header(std::string_view block) {
  constexpr size_t kSumAt = 148;
  constexpr size_t kSumSize = 8;
  if (block.size() < kTarBlockSize) return false;
  const std::string_view digits = trim(until_nul(block.substr(kSumAt, kSumSize)));
  int stated = 0;
  for (const char c : digits) {
    if (c < '0' || c > '7') return false;
    stated = stated * 8 + (c - '0');
  }
  if (stated == 0) return false;
  int sum = 0;
  int high_bytes = 0;  // Some old programs summed signed bytes.
  for (size_t i = 0; i < kTarBlockSize; ++i) {
    sum += static_cast<uint8_t>(block[i]);
    high_bytes += static_cast<uint8_t>(block[i]) >> 7;
  }
  for (const char c : block.substr(kSumAt, kSumSize)) sum += ' ' - static_cast<uint8_t>(c);
  return stated == sum || stated == sum - 256 * high_bytes;
}

bool is_zip_header(std::string_view bytes) {
  const uint64_t name_size = little_endian(bytes, 26, 2);
  return bytes.size() >= kZipHeaderSize && bytes.starts_with(kZipHeaderMagic) && byte_at(bytes, 4) < 100 &&
         little_endian(bytes, 8, 2) < 100 && name_size > 0 && name_size <= 4096;
}

bool has_zip_header(std::string_view head) {
  const size_t at = head.substr(0, kSniffSize).find(kZipHeaderMagic);
  return at != std::string_view::npos && is_zip_header(head.substr(at));
}

std::optional<size_t> python_header_size(std::string_view head) {
  if (slice(head, 2, 2) != "\r\n") return std::nullopt;
  const uint64_t magic = little_endian(head, 0, 2);
  const bool is_python2 = magic >= 62011 && magic <= 62211;
  if (!is_python2 && (magic < 3000 || magic >= 4000)) return std::nullopt;
  const size_t size = is_python2 || magic < 3210 ? 8 : magic < 3392 ? 12 : 16;
  if ((byte_at(head, size) & 0x7f) != 'c') return std::nullopt;
  return size;
}

std::optional<Signature> identify(std::string_view head) {
  head = head.substr(0, kSniffSize);
  // A tar starts with a member's name, which can look like any magic.
  const bool starts_binary = has_nul(head.substr(0, kTarBlockSize));
  if (starts_binary && is_tar_header(head)) return Signature{Format::tar, "tar"};
  if (const std::optional<Signature> signature = match_magic(head)) return signature;
  if (starts_binary) {
    if (has_ustar_magic(head)) return Signature{Format::tar, "tar"};
    if (python_header_size(head)) return Signature{Format::python_bytecode, "Python bytecode"};
    if (is_skippable_frame(head)) return Signature{Format::zstd, "zstd"};
    if (is_lzma(head)) return Signature{Format::lzma, "lzma"};
    if (is_lha(head)) return Signature{Format::unsupported, "LHA", kUnpack};
  }
  if (is_displaced_pdf(head)) return Signature{Format::pdf, "PDF"};
  return std::nullopt;
}

std::optional<Signature> identify_by_name(std::string_view name, std::string_view head, const Content& content) {
  // A text of that name may be in Breton, or about a Brazilian host.
  if (name.ends_with(".br") && !head.empty()) {
    const Trial trial = try_decoding(Method::brotli, head);
    const bool is_text = content.is_text() && is_valid_utf8(head.substr(0, 64));
    if (trial.is_certain() || !is_text) return Signature{Format::brotli, "brotli"};
  }
  if (content.kind == Kind::binary && is_later_part(lowered(name))) {
    return Signature{Format::partly_clear, "Split archive", "join the parts and scan the result"};
  }
  return std::nullopt;
}

}  // namespace uscan::unpack
