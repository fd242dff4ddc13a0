#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/rules/rule.h"

namespace uscan::detect {

// The longest secret, and the farthest context, that may decide a match. In stored bytes.
inline constexpr size_t kMaxSecretSize = size_t{16} << 10;
inline constexpr size_t kMaxContextDistance = size_t{8} << 10;

// What a text must hold on each side of a position (or reach the edge of the input) for the matches that start there
// to be those of the whole input. The left side has room for a whole overlapping secret, which may displace them.
inline constexpr size_t kLeftContext = kMaxSecretSize + (size_t{1} << 10);
inline constexpr size_t kRightContext = kMaxSecretSize + kMaxContextDistance;

enum class Checksum : uint8_t { none, valid, invalid };

enum class Encoding : uint8_t { utf16, utf32, base64, hex, percent, escape };

// What a field is part of.
enum class RecordKind : uint8_t {
  table_row,               // Of delimited text or a table in HTML.
  document_row,            // Of a Markdown table, a spreadsheet, a database or a table in a document.
  sql_row,                 // Of an INSERT or a COPY.
  har_pair,                // A header, a cookie or a parameter.
  kubernetes_data,         // An entry of a Secret's `data`, still in base64.
  kubernetes_string_data,  // An entry of a Secret's `stringData`.
};

// A value whose name a record reader knows, however far away that name stands.
struct Field {
  std::string name;  // A column's title, a header's name, an entry's key.
  size_t begin = 0;  // The value without its outer quotes, as offsets in Text::bytes.
  size_t end = 0;
  std::optional<std::string> unquoted;  // The value, if undoing its quoting makes it differ from those bytes.
  RecordKind record = RecordKind::table_row;
};

// What a text was taken from, which decides what is looked for in it.
enum class Medium : uint8_t {
  text,
  mail,       // Quoted-printable is decoded too.
  folded,     // Lines that go on after a blank are joined too.
  rich_text,  // RTF, which is read without its markup too.
  data,       // Strings may stand back to back, so a token needs no boundary.
  program,    // The same, but only what can be recognised without a name counts.
};

// What detection reads: UTF-8 or any other bytes, with no padding needed.
struct Text {
  std::string_view bytes;
  std::string_view path;          // From the project root, members included. Some rules depend on the name.
  std::span<const Field> fields;  // Those that lie wholly in `bytes`, in any order.
  Medium medium = Medium::text;
  bool may_hold_nul = true;
};

struct Match {
  const rules::Rule* rule = nullptr;
  size_t begin = 0;  // The secret, as offsets in Text::bytes.
  size_t end = 0;
  size_t match_begin = 0;  // The rule's whole match, which holds the secret.
  size_t match_end = 0;
  std::string secret;  // Decoded, with LF line ends.
  rules::Confidence confidence = rules::Confidence::high;
  Checksum checksum = Checksum::none;
  std::vector<Encoding> encodings;  // Outermost first.
};

}  // namespace uscan::detect
