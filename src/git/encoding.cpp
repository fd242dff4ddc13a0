#include "uscan/git/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <memory>

#include "uscan/base/ascii.h"
#include "uscan/base/unicode.h"
#include "uscan/git/formats.h"

namespace uscan::git {
namespace {

constexpr size_t kMostUtf8BytesPerByte = 4;

// A repository does not get to choose among all of iconv's converters: some rare ones have overrun buffers, and some
// would turn the ASCII of a secret into something else.
bool is_common(const std::string& name) {
  constexpr std::array kFamilies = {"iso-8859", "iso8859", "latin", "windows-", "cp125", "cp866",
                                    "cp932",    "cp936",   "cp949", "cp950",    "koi8",  "euc",
                                    "gb",       "big5",    "sjis",  "tis-620",  "shift", "iso-2022-jp"};
  static constexpr ByteSet kNameChars = ByteSet::alnum_and("-_");
  return std::ranges::all_of(name, [](char c) { return kNameChars.has(c); }) &&
         std::ranges::any_of(kFamilies, [&](const char* family) { return name.starts_with(family); });
}

bool is_latin1(const std::string& name) {
  return name == "latin1" || name == "latin-1" || name == "iso-8859-1" || name == "iso8859-1";
}

// By far the commonest, so it must work in the portable program too, which has none of iconv's modules.
std::string from_latin1(std::string_view text) {
  std::string converted;
  for (const unsigned char byte : text) append_utf8(converted, byte);
  return converted;
}

}  // namespace

std::string commit_in_utf8(std::string commit) {
  if (commit.find("\nencoding ") == std::string::npos) return commit;
  const std::string name = lowered(parse_revision(commit).encoding);
  if (!is_common(name)) return commit;
  if (is_latin1(name)) return from_latin1(commit);
  iconv_t opened = iconv_open("UTF-8", name.c_str());
  if (opened == reinterpret_cast<iconv_t>(-1)) return commit;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string converted(commit.size() * kMostUtf8BytesPerByte, '\0');
  char* input = commit.data();
  char* output = converted.data();
  size_t input_left = commit.size();
  size_t output_left = converted.size();
  if (iconv(converter.get(), &input, &input_left, &output, &output_left) == static_cast<size_t>(-1)) return commit;
  converted.resize(converted.size() - output_left);
  return converted;
}

}  // namespace uscan::git
