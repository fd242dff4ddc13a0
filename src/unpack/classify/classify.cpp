#include <algorithm>
#include <array>

#include "bytes.h"
#include "carrier/embedded.h"
#include "classify/program.h"
#include "format.h"
#include "uscan/base/ascii.h"
#include "uscan/base/rich_text.h"

namespace uscan::unpack {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kBom = "\xef\xbb\xbf";

struct Mark {
  std::string_view bytes;
  size_t at = 0;
};

// Pictures, sound, film and fonts. Their notes may fill a head with text.
constexpr Mark kMedia[] = {
    {"\x89PNG"},
    {"\xff\xd8\xff"},
    {"GIF87a"},
    {"GIF89a"},
    {"RIFF"},
    {"ftyp", 4},
    {"OggS"},
    {"fLaC"},
    {"ID3"},
    {"II*\0"sv},
    {"MM\0*"sv},
    {"8BPS"},
    {"\x1a\x45\xdf\xa3"},
    {"wOFF"},
    {"wOF2"},
    {"OTTO"},
    {"ttcf"},
    {"\0\1\0\0\0"sv},
    {"\0\0\1\0"sv},
    {"icns"},
    {"FLV\1"},
    {"MThd"},
    {"gimp xcf"},
    {"\x76\x2f\x31\x01"},
};

// Formats whose strings lie in the clear, however few of them the head has.
constexpr Mark kData[] = {
    {"\x37\x7f\x06\x82"},  // SQLite's write-ahead log, in either byte order
    {"\x37\x7f\x06\x83"},
    {"\xd9\xd5\x05\xf9\x20\xa1\x63\xd7"},  // SQLite's rollback journal
    {"b0VIM "},                            // Vim's swap and undo files
    {"Vim\x9fUnDo\xe5"},
    {"\xac\xed\0\5"sv},                // Serialised Java objects
    {"\0\1\0\0\0\xff\xff\xff\xff"sv},  // Serialised .NET objects
    {"\xce\xca\xef\xbe"},              // .NET resources
    {"PAR1"},
    {"ARROW1"},
    {"Obj\1"},  // Avro
    {"REDIS00"},
    {"\xed\xda\x0c\xed", 16},  // bbolt, as in etcd
    {"\x62\x31\x05\0"sv, 12},  // Berkeley DB
    {"\x61\x15\x06\0"sv, 12},
    {"\xde\xc0\xef\xbe", 16},  // LMDB
    {"\x9a\x57\x13", 1},       // GDBM
    {"\xef\xcd\xab\x89", 4},   // ESE, as in Active Directory
    {"\xfe\x62in"},            // MySQL's binary log
    {"\0\x20\4\x20"sv, 16},    // PostgreSQL's tables and write-ahead log
    {"\0\0\0\1\0\x20\0\0"sv, 32},
    {"TAPE\0\0"sv},          // SQL Server's backup
    {"Standard Jet DB", 4},  // Access
    {"Standard ACE DB", 4},
    {"DUCK", 8},
    {"\xd4\xc3\xb2\xa1"},  // Packet captures
    {"\xa1\xb2\xc3\xd4"},
    {"\x4d\x3c\x2b\x1a", 8},
    {"MDMP"},            // Minidumps
    {"JAVA PROFILE 1"},  // Heap dumps
    {"regf"},            // Windows registry hives, event logs and shortcuts
    {"ElfFile\0"sv},
    {"\x4c\0\0\0\1\x14\2\0"sv},
    {"LPKSHHRH"},                  // The systemd journal
    {"\xe4\x52\x5c\x7b\x8c\xd8"},  // OneNote
    {"\x78\x9f\x3e\x22"},          // winmail.dat
    {"\2\0\x0c\0"sv},              // Android's resource table and compiled XML
    {"\3\0\x08\0"sv},
    {"{\"files\":", 16},                   // Electron's asar
    {"\xc6\x1f\xbc\x03\xc1\x03\x19\x1f"},  // Hermes bytecode, as in a React Native app
    {"\xaf\x1b\xb1\xfa"},                  // The strings of a Unity game
    {"\x90\xab\xcd\xef"},                  // Dart's kernel, as in a Flutter app
    {"\xde\x12\x04\x95"},                  // gettext's translations
    {"\x1bLua"},
    {"\x1bLJ"},
    {"BEAM", 8},
    {"\x89HDF\r\n"},
};

template <size_t kSize>
bool has_mark(const Mark (&marks)[kSize], std::string_view head) {
  return std::ranges::any_of(marks, [&](const Mark& mark) { return slice(head, mark.at).starts_with(mark.bytes); });
}

constexpr bool is_text_byte(char c) { return (c >= ' ' && c < 0x7f) || is_space(c) || c == '\x1b'; }

bool has_control(std::string_view bytes) {
  return std::ranges::any_of(bytes, [](char c) { return static_cast<uint8_t>(c) < ' ' && !is_text_byte(c); });
}

bool is_pickle(std::string_view head) {
  const uint8_t protocol = byte_at(head, 1);
  return byte_at(head, 0) == 0x80 && protocol >= 2 && protocol <= 5 &&
         contains("\x95}])(cXU\x8a\x8c", slice(head, 2, 1));
}

// A journal that is not in use has its header zeroed. Its first page, or the size of its pages, is still there.
bool is_idle_journal(std::string_view head) {
  constexpr size_t kHeaderSize = 512;
  const uint64_t first_page = big_endian(head, kHeaderSize, 4);
  const uint8_t page_type = byte_at(head, kHeaderSize + 4);
  const bool starts_page = page_type == 2 || page_type == 5 || page_type == 10 || page_type == 13 || page_type == 'S';
  return head.starts_with(std::string(12, '\0')) && first_page > 0 && first_page >> 24 == 0 && starts_page;
}

// The first page has the number 0, the type of a table space's header, and that space's id twice.
bool is_innodb_table(std::string_view head) {
  return head.size() == kSniffSize && big_endian(head, 4, 4) == 0 && big_endian(head, 24, 2) == 8 &&
         slice(head, 34, 4) == slice(head, 38, 4);
}

std::optional<uint64_t> take_varint(std::string_view& bytes) {
  uint64_t value = 0;
  for (unsigned shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const auto byte = static_cast<uint8_t>(bytes.front());
    bytes.remove_prefix(1);
    value |= uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return value;
  }
  return std::nullopt;
}

// Protobuf has no magic, but its fields must tile the file. Of a longer file, one large field may be all that is seen.
bool is_protobuf(std::string_view head) {
  constexpr uint64_t kMostFieldNumber = 2047;
  const bool is_whole = head.size() < kSniffSize;
  size_t fields = 0;
  for (std::string_view rest = head; !rest.empty(); ++fields) {
    const std::optional<uint64_t> tag = take_varint(rest);
    if (!tag || *tag >> 3 == 0 || *tag >> 3 > kMostFieldNumber) return !is_whole && rest.empty();
    const uint64_t type = *tag & 7;
    std::optional<uint64_t> size;
    if (type == 0 && take_varint(rest)) size = 0;
    if (type == 1) size = 8;
    if (type == 2) size = take_varint(rest);
    if (type == 5) size = 4;
    if (!size) return !is_whole && rest.empty();
    if (*size > rest.size())
      return !is_whole && *size >> 31 == 0 && (fields >= 2 || (*tag < 0x30 && is_protobuf(rest)));
    rest.remove_prefix(*size);
  }
  return fields > 0;
}

// How much of what is not NUL is text.
struct Shares {
  size_t bytes = 0;
  size_t text = 0;
  size_t in_words = 0;  // Four characters or more, narrow or wide.
};

Shares measure(std::string_view head) {
  constexpr size_t kWordSize = 4;
  Shares shares;
  size_t word = 0;
  for (size_t at = 0; at < head.size();) {
    if (head[at] == 0) {
      if (byte_at(head, ++at) == 0) word = 0;
      continue;
    }
    const CodePoint point = head[at] > 0 ? CodePoint{0, 1, is_text_byte(head[at])} : first_code_point(head.substr(at));
    at += point.length;
    shares.bytes += point.length;
    word = point.valid ? word + 1 : 0;
    if (point.valid) shares.text += point.length;
    if (word >= kWordSize) shares.in_words += word == kWordSize ? kWordSize : point.length;
  }
  return shares;
}

// Text that goes on with something else, as a script does with its payload.
bool starts_as_text(std::string_view head, const std::optional<Embedded>& archive) {
  constexpr size_t kLeastSize = 512;
  const std::string_view start = head.substr(0, archive ? std::min(archive->offset, kLeastSize) : kLeastSize);
  return head.starts_with("#!/") || (contains(start, "\n") && !has_control(start));
}

// A message, a mailbox, a saved web page or a contact card. Each starts with a header, or with a line like one.
bool is_mail(std::string_view head) {
  static constexpr ByteSet kHeaderChars = ByteSet::alnum_and("-");
  const auto name_end = std::ranges::find_if_not(head.substr(0, 48), [](char c) { return kHeaderChars.has(c); });
  const std::string_view name(head.begin(), name_end);
  if (name.empty()) return false;
  const bool is_header = is_upper(name.front()) && byte_at(head, name.size()) == ':';
  const bool is_apple_length = is_digit(name.front()) && byte_at(head, name.size()) == '\n';  // As in an .emlx file.
  if (!is_header && !is_apple_length && !head.starts_with("From ")) return false;
  for (const std::string_view sign :
       {"\nMIME-Version:", "\nMime-Version:", "\nContent-Transfer-Encoding:", "\nReceived:", "\nMessage-I",
        "\nSubject:", "quoted-printable", "QUOTED-PRINTABLE"}) {
    if (contains(head, sign)) return true;
  }
  return name == "Received";
}

// A calendar, a contact card, a jar's manifest or LDIF.
bool has_folded_lines(std::string_view head) {
  for (const std::string_view start : {"BEGIN:V", "Manifest-Version:", "dn:", "# extended LDIF"}) {
    if (head.starts_with(start)) return true;
  }
  return head.starts_with("version: 1") && contains(head, "\ndn:");
}

Kind kind_of_text(std::string_view head) {
  if (head.starts_with(kBom)) head.remove_prefix(kBom.size());
  if (head.starts_with(rich_text::kOpening)) return Kind::rich_text;
  if (is_mail(head)) return Kind::mail;
  return has_folded_lines(head) ? Kind::folded : Kind::text;
}

Kind kind_with_nuls(std::string_view head) {
  if (is_program(head) || is_erlang_literals(head)) return Kind::program;
  if (has_mark(kData, head) || is_pickle(head) || is_idle_journal(head) || is_innodb_table(head)) return Kind::data;
  if (has_mark(kMedia, head)) return Kind::binary;
  const Shares shares = measure(head);
  if (shares.in_words > 0 && shares.text * 100 >= shares.bytes * 99) return kind_of_text(head);
  const std::optional<Embedded> archive = find_embedded(head, 0, head.size(), Sought::all);
  if (starts_as_text(head, archive)) return Kind::text;
  // A zip is looked for at the end of any bytes.
  if (archive && archive->signature.format != Format::zip) return Kind::data;
  return shares.in_words * 100 > shares.bytes * 55 || is_protobuf(head) ? Kind::data : Kind::binary;
}

// Short pickles and protobuf messages have no NUL. Nor does any text start as they do.
Kind kind_without_nuls(std::string_view head) {
  const uint8_t first = byte_at(head, 0);
  if (first >= 0x80 && first < 0xa0) return Kind::data;
  if (first < ' ' && is_protobuf(head) && has_control(head)) return Kind::data;
  return kind_of_text(head);
}

constexpr std::array<std::string_view, 45> kArchiveSuffixes = {
    "7z",   "aab", "aar", "apk", "br",  "bz2", "cab",  "conda", "cpio", "crate", "crx",  "deb",
    "ear",  "egg", "gem", "gz",  "ipa", "iso", "jar",  "jmod",  "lz",   "lz4",   "lzma", "nupkg",
    "par",  "pex", "pyz", "rar", "rpm", "tar", "tbz",  "tbz2",  "tgz",  "txz",   "tzst", "udeb",
    "vsix", "war", "whl", "xpi", "xz",  "zip", "zipx", "zst",   "zstd"};

}  // namespace

// Their number and the size of the first, both small, and then the mark of a term.
bool is_erlang_literals(std::string_view head) {
  return big_endian(head, 0, 4) - 1 < UINT16_MAX && byte_at(head, 4) == 0 && byte_at(head, 8) == 0x83;
}

Content classify(std::string_view head) {
  head = head.substr(0, kSniffSize);
  const bool has_nul = head.find('\0') != std::string_view::npos;
  if (has_nul || byte_at(head, 0) >= 0xfe) {
    if (const std::optional<Content> wide = recognise_wide_text(head)) return *wide;
  }
  const Kind kind = has_nul ? kind_with_nuls(head) : kind_without_nuls(head);
  return {.kind = kind, .bom_size = head.starts_with(kBom) ? uint8_t{3} : uint8_t{0}};
}

Content sniff(std::string_view head) {
  const std::optional<Signature> signature = identify(head);
  if (!signature) return classify(head);
  return {is_document(signature->format) ? Kind::document : Kind::archive};
}

bool is_named_like_archive(std::string_view name) {
  const size_t dot = name.rfind('.');
  if (dot == std::string_view::npos) return false;
  const std::string_view suffix = name.substr(dot + 1);
  return suffix.size() >= 2 && std::any_of(kArchiveSuffixes.begin(), kArchiveSuffixes.end(),
                                           [&](std::string_view known) { return equal_ignoring_case(suffix, known); });
}

}  // namespace uscan::unpack
