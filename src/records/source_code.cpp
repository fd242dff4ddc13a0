#include "source_code.h"

#include "text.h"

namespace uscan::records {
namespace {

constexpr std::string_view kProgramExtensions[] = {
    "c",   "h",  "cc",  "cpp", "cxx", "hh",    "hpp",  "s",  "S",   "dts",   "dtsi", "js",   "mjs",
    "cjs", "ts", "jsx", "tsx", "map", "css",   "scss", "py", "pyi", "go",    "rs",   "java", "kt",
    "cs",  "rb", "php", "pl",  "pm",  "swift", "m",    "mm", "lua", "scala", "dart",
};

constexpr std::string_view kRecordOpenings[] = {
    "-- ",    "--\n",        "--\r",  "---",   "/*!",  "/*M!",   "INSERT ", "CREATE ",   "COPY ", "PRAGMA ",
    "BEGIN;", "apiVersion:", "kind:", "data:", "sep=", "<table", "<html",   "<!DOCTYPE", "|",     "+-",
};

std::string_view extension_of(std::string_view path) { return path.substr(path.rfind('.') + 1); }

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

bool is_source_code(std::string_view path, std::string_view head) {
  const std::string_view extension = extension_of(path);
  if (std::ranges::find(kProgramExtensions, extension) == std::end(kProgramExtensions)) return false;
  return extension == "map" || !starts_like_records(head);
}

bool is_named_table(std::string_view path) {
  if (is_any(extension_of(path), {"gz", "bz2", "xz", "zst", "bak", "old", "orig", "example", "sample", "dist"})) {
    path = path.substr(0, path.rfind('.'));
  }
  return is_any(extension_of(path), {"csv", "tsv", "psv"});
}

}  // namespace uscan::records
