#include <algorithm>

#include "finders.h"
#include "look_alikes.h"
#include "uscan/base/base64.h"
#include "uscan/detect/password_detector.h"

// Values that a record reader has named.
namespace uscan::detect {
namespace passwords {
namespace {

bool is_of_secret(RecordKind record) {
  return record == RecordKind::kubernetes_data || record == RecordKind::kubernetes_string_data;
}

bool is_text(std::string_view bytes) {
  return std::ranges::all_of(bytes, [](char c) { return c >= ' ' || is_space(c); });
}

void find_in_secret_entry(Search& search, const Field& field, std::string_view value) {
  const bool is_named = meaning_of(field.name).may_name_secret();
  std::optional<std::string> decoded;
  if (field.record == RecordKind::kubernetes_data) {
    decoded = decode_base64(value);
    if (!decoded) return;
    if (is_text(*decoded)) value = trim(*decoded);
  }
  Shape shape = shape_of(value);
  // Whoever encoded a stock password meant to use it.
  if (shape == Shape::stock && is_named && decoded) shape = Shape::weak;
  Meaning meaning = Meaning().with(is_named ? Hint::certain_footing : Hint::loose_footing);
  if (shape != Shape::none) meaning.hints.add(resemblances_of(value));
  search.offer(field, shape, meaning, Kind::kubernetes_secret_yaml);
}

Kind kind_of_field(const Field& field, const Meaning& meaning) {
  if (contains(field.name, "secret access key")) return Kind::aws_credentials_file;
  if (field.record == RecordKind::har_pair && starts_with(field.name, "x-")) return Kind::http_api_key_header;
  return meaning.is_password() ? Kind::generic_password_literal : Kind::generic_api_key;
}

}  // namespace

void find_in_field(Search& search, const Field& field) {
  if (!may_hold_credential(field.name, field.record)) return;
  const std::string_view value = field.unquoted ? *field.unquoted : search.text[Span{field.begin, field.end}];
  if (is_of_secret(field.record)) return find_in_secret_entry(search, field, value);
  Meaning meaning = meaning_of(field.name);
  Shape shape = shape_of(value);
  if (shape == Shape::none) return;
  meaning.hints.add(hints_of_pair(field.name, meaning.promise, value));
  if (meaning.is_password() && field.record != RecordKind::har_pair) {
    // A column of passwords holds no code and no paths, but a database keeps digests in it.
    meaning.hints.add(Hint::password_column);
    if (may_be_digest(value)) shape = Shape::hash;
  } else {
    meaning.hints.add(resemblances_of(value));
  }
  search.offer(field, shape, meaning, kind_of_field(field, meaning));
}

}  // namespace passwords

bool may_hold_credential(std::string_view name, RecordKind record) {
  using namespace passwords;
  const Meaning meaning = meaning_of(name);
  return is_of_secret(record) ? meaning.may_name_secret() || !describes_secret(name) : meaning.names_secret();
}

}  // namespace uscan::detect
