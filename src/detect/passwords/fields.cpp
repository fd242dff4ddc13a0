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

bool is_session(std::string_view name, RecordKind record) {
  return record == RecordKind::har_pair && is_session_cookie(name);
}

Kind kind_of_field(const Field& field, const Meaning& meaning, Shape shape) {
  if (contains(field.name, "secret access key")) return Kind::aws_credentials_file;
  if (field.record == RecordKind::table_row) return Kind::generic_password_literal;
  if (field.record == RecordKind::har_pair) {
    if (starts_with(field.name, "x-")) return Kind::http_api_key_header;
    if (!meaning.names_secret()) return Kind::http_session_cookie;
  }
  const bool is_key = !meaning.may_be_chosen() || (shape == Shape::random && field.record != RecordKind::sql_row);
  return is_key ? Kind::generic_api_key : Kind::generic_password_literal;
}

// What a database keeps in place of a password: its digest, or Django's mark of an account that has none.
bool is_stored_form(std::string_view value) {
  constexpr size_t kUnusableSize = 41;
  return may_be_digest(value) ||
         (value.size() == kUnusableSize && value.front() == '!' && consists_of(value.substr(1), kWordChars));
}

// A column of passwords holds no code and no paths, so only a value that is mere words must prove itself.
bool is_wordy(Shape shape) { return shape == Shape::label || shape == Shape::phrase || shape == Shape::stock; }

}  // namespace

void find_in_field(Search& search, const Field& field) {
  if (!may_hold_credential(field.name, field.record)) return;
  const std::string_view value = field.unquoted ? *field.unquoted : search.text[Span{field.begin, field.end}];
  if (is_of_secret(field.record)) return find_in_secret_entry(search, field, value);
  // A scheme and its credentials have finders of their own.
  if (ends_with(field.name, "authorization") && contains(value, " ")) return;
  Meaning meaning = meaning_of(field.name);
  if (!meaning.names_secret()) meaning = Promise::key;  // A session's cookie.
  const bool is_column = meaning.is_password() && field.record != RecordKind::har_pair;
  const Shape shape = is_column && is_stored_form(value) ? Shape::hash : shape_of(value);
  if (shape == Shape::none) return;
  meaning.hints.add(hints_of_pair(field.name, meaning.promise, value));
  meaning.hints.add_if(is_column, Hint::password_column);
  const Hints resemblances = resemblances_of(value);
  if (!is_column || (is_wordy(shape) && resemblances.has(Hint::resembles_other))) meaning.hints.add(resemblances);
  search.offer(field, shape, meaning, kind_of_field(field, meaning, shape));
}

}  // namespace passwords

bool may_hold_credential(std::string_view name, RecordKind record) {
  using namespace passwords;
  const Meaning meaning = meaning_of(name);
  if (is_of_secret(record)) return meaning.may_name_secret() || !describes_secret(name);
  return meaning.names_secret() || is_session(name, record);
}

}  // namespace uscan::detect
