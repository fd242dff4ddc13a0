#include "name_hint.h"

#include "text.h"

namespace uscan::records {
namespace {

constexpr std::string_view kProgramExtensions[] = {
    "c",   "h",  "cc",  "cpp", "cxx", "hh",    "hpp", "s",   "dts", "dtsi",  "js",   "mjs",
    "cjs", "ts", "jsx", "tsx", "css", "scss",  "py",  "pyi", "go",  "rs",    "java", "kt",
    "cs",  "rb", "php", "pl",  "pm",  "swift", "m",   "mm",  "lua", "scala", "dart",
};

constexpr std::string_view kOtherExtensions[] = {"html", "json", "rst", "sh", "svg", "toml", "xml", "yaml", "yml"};
constexpr std::string_view kTableExtensions[] = {"csv", "tsv", "psv"};
// These leave the syntax to the extension before them.
constexpr std::string_view kSuffixes[] = {"gz", "bz2", "xz", "zst", "bak", "old", "orig", "example", "sample", "dist"};

constexpr std::string_view kRecordOpenings[] = {
    "-- ",    "--\n",        "--\r",  "---",   "/*!",  "/*M!",   "INSERT ", "CREATE ",   "COPY ", "PRAGMA ",
    "BEGIN;", "apiVersion:", "kind:", "data:", "sep=", "<table", "<html",   "<!DOCTYPE", "|",     "+-",
};

// Empty if there is none of a usual length.
std::string_view extension_of(std::string_view path) {
  constexpr size_t kLongest = 7;
  for (size_t size = 0; size <= kLongest && size < path.size(); ++size) {
    if (path[path.size() - size - 1] == '.') return path.substr(path.size() - size);
  }
  return {};
}

template <size_t kCount>
bool is_among(std::string_view extension, const std::string_view (&extensions)[kCount]) {
  if (extension.empty()) return false;
  const char first = to_lower(extension.front());
  for (const std::string_view each : extensions) {
    if (each.front() == first && equal_ignoring_case(each, extension)) return true;
  }
  return false;
}

// Titles and separators, and nothing else.
bool starts_with_header(std::string_view head) {
  static constexpr ByteSet kTitleChars = ByteSet::alnum_and("_- \"");
  static constexpr ByteSet kHeaderChars = ByteSet::alnum_and("_- \",;\t|");
  const size_t first_end = skip(head, 0, kTitleChars);
  const size_t end = skip(head, first_end, kHeaderChars);
  return first_end + 1 < end && kLineEnds.has(char_at(head, end)) && head[end - 1] != ';';
}

bool starts_like_records(std::string_view head) {
  if (head.starts_with('#') || head.starts_with("//") || head.starts_with("/* ") || head.starts_with("/*\n")) {
    return false;
  }
  const bool is_json_object = head.starts_with('{') && char_at(head, skip(head, 1, kSpaces)) == '"';
  const auto opens_head = [&](std::string_view opening) { return head.starts_with(opening); };
  return is_json_object || std::ranges::any_of(kRecordOpenings, opens_head) || starts_with_header(head);
}

}  // namespace

NameHint hint_of(std::string_view path, std::string_view head) {
  std::string_view extension = extension_of(path);
  if (is_among(extension, kProgramExtensions)) return starts_like_records(head) ? NameHint::none : NameHint::program;
  if (is_among(extension, kOtherExtensions) || path.ends_with("Makefile") || path.ends_with("Kconfig")) {
    return starts_with_header(head) ? NameHint::none : NameHint::other_syntax;
  }
  if (is_among(extension, kSuffixes)) extension = extension_of(path.substr(0, path.size() - extension.size() - 1));
  return is_among(extension, kTableExtensions) ? NameHint::table : NameHint::none;
}

}  // namespace uscan::records
