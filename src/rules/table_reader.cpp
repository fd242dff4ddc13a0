#include "uscan/rules/table_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/rules/spelling.h"

namespace uscan::rules {
namespace {

using Kind = TomlNode::Kind;

constexpr size_t kMaxWarnings = 50;

bool is_scalar(const TomlNode& node) {
  return node.kind == Kind::string || node.kind == Kind::number || node.kind == Kind::boolean;
}

std::vector<std::string> split_at_commas(std::string_view text) {
  std::vector<std::string> parts;
  while (!text.empty()) parts.emplace_back(take_field(text, ','));
  return parts;
}

}  // namespace

std::optional<std::string> TableReader::string(std::string_view key) {
  const std::string* text = scalar(key, Kind::string, "a string");
  return text != nullptr ? std::optional(*text) : std::nullopt;
}

std::optional<bool> TableReader::boolean(std::string_view key) {
  const std::string* text = scalar(key, Kind::boolean, "true or false");
  if (text == nullptr) return std::nullopt;
  const std::string word = lowered(*text);
  if (word == "true" || word == "t" || word == "1") return true;
  if (word == "false" || word == "f" || word == "0" || word.empty()) return false;
  fail(key, in_quotes(key) + " must be true or false");
  return std::nullopt;
}

std::optional<double> TableReader::number(std::string_view key) {
  const std::string* text = scalar(key, Kind::number, "a number");
  if (text == nullptr) return std::nullopt;
  double value = 0;
  const char* end = text->data() + text->size();
  if (std::from_chars(text->data(), end, value).ptr == end && std::isfinite(value) && value >= 0) return value;
  fail(key, in_quotes(key) + " must be a number, 0 or more");
  return std::nullopt;
}

std::optional<uint32_t> TableReader::count(std::string_view key) {
  const std::optional<double> value = number(key);
  if (!value) return std::nullopt;
  if (*value <= UINT32_MAX && (diagnostics_.lenient || *value == std::floor(*value))) {
    return static_cast<uint32_t>(*value);
  }
  fail(key, fmt::format("{} must be a whole number, at most {}", in_quotes(key), UINT32_MAX));
  return std::nullopt;
}

std::vector<std::string> TableReader::strings(std::string_view key) {
  const TomlNode* node = take(key);
  if (node == nullptr) return {};
  if (diagnostics_.lenient && is_scalar(*node)) return split_at_commas(node->text);
  std::vector<std::string> values;
  for (const TomlNode& element : node->children) {
    if (diagnostics_.lenient ? is_scalar(element) : element.kind == Kind::string) values.push_back(element.text);
  }
  if (node->kind != Kind::array || values.size() != node->children.size()) {
    fail(key, in_quotes(key) + " must be a list of strings");
  }
  return values;
}

std::optional<TableReader> TableReader::table(std::string_view key) {
  const TomlNode* node = take(key);
  if (node == nullptr) return std::nullopt;
  if (node->kind == Kind::table) return nested(*node);
  fail(key, in_quotes(key) + " must be a table");
  return std::nullopt;
}

std::vector<TableReader> TableReader::tables(std::string_view key) {
  const TomlNode* node = take(key);
  if (node == nullptr) return {};
  // A heading with nothing under it, left there to be filled in later.
  if (diagnostics_.lenient && node->kind == Kind::table && node->children.empty()) return {};
  if (node->kind == Kind::table) return {nested(*node)};
  std::vector<TableReader> readers;
  for (const TomlNode& element : node->children) {
    if (element.kind == Kind::table) readers.push_back(nested(element));
  }
  if (node->kind != Kind::array || readers.size() != node->children.size()) {
    fail(key, in_quotes(key) + " must be an array of tables");
  }
  return readers;
}

std::optional<size_t> TableReader::choice(std::string_view key, std::initializer_list<std::string_view> choices) {
  const std::optional<std::string> value = string(key);
  if (!value || (value->empty() && diagnostics_.lenient)) return std::nullopt;
  std::string listed;
  for (const std::string_view& one : choices) {
    if (equal_ignoring_case(one, *value)) return &one - choices.begin();
    listed += fmt::format("{}{}", listed.empty() ? "" : ", ", one);
  }
  fail(key, fmt::format("{} is {}, but must be one of {}", in_quotes(key), in_quotes(*value), listed));
  return std::nullopt;
}

std::string TableReader::place(std::string_view key, size_t element) const {
  const TomlNode* node = find(key);
  if (node != nullptr && element < node->children.size()) node = &node->children[element];
  return fmt::format("{}:{}", diagnostics_.file, node != nullptr ? node->line : table_.line);
}

void TableReader::fail(std::string_view key, std::string_view problem, size_t element) {
  if (!diagnostics_.error) diagnostics_.error = Error{message(key, problem, element)};
}

void TableReader::warn(std::string_view key, std::string_view problem) {
  std::vector<std::string>& warnings = diagnostics_.warnings;
  if (warnings.size() < kMaxWarnings) warnings.push_back(message(key, problem, SIZE_MAX));
  if (warnings.size() == kMaxWarnings) warnings.push_back(diagnostics_.file + ": further warnings are not shown");
}

void TableReader::reject_unknown_keys() {
  for (const TomlNode& child : table_.children) {
    const auto is_child = [&](std::string_view key) { return same_key(key, child.key); };
    if (std::any_of(known_keys_.begin(), known_keys_.end(), is_child)) continue;
    const std::string problem = "unknown key " + in_quotes(child.key) + suggestion_for(child.key, known_keys_);
    if (!diagnostics_.lenient) return fail(child.key, problem);
    warn(child.key, problem);
  }
}

bool TableReader::same_key(std::string_view a, std::string_view b) const {
  return diagnostics_.lenient ? equal_ignoring_case(a, b) : a == b;
}

const TomlNode* TableReader::find(std::string_view key) const {
  const auto found = std::find_if(table_.children.begin(), table_.children.end(),
                                  [&](const TomlNode& child) { return same_key(child.key, key); });
  return found == table_.children.end() ? nullptr : &*found;
}

const TomlNode* TableReader::take(std::string_view key) {
  known_keys_.push_back(key);
  return find(key);
}

const std::string* TableReader::scalar(std::string_view key, Kind kind, std::string_view wanted) {
  const TomlNode* node = take(key);
  if (node == nullptr) return nullptr;
  if (diagnostics_.lenient ? is_scalar(*node) : node->kind == kind) return &node->text;
  fail(key, fmt::format("{} must be {}", in_quotes(key), wanted));
  return nullptr;
}

std::string TableReader::message(std::string_view key, std::string_view problem, size_t element) const {
  return fmt::format("{}: {}{}{}", place(key, element), subject_, subject_.empty() ? "" : ": ", problem);
}

TableReader TableReader::nested(const TomlNode& table) const {
  TableReader reader(table, diagnostics_);
  reader.subject_ = subject_;
  return reader;
}

}  // namespace uscan::rules
