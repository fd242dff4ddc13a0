// A step of the build. `pack_knowledge OUTPUT.cpp FILE.toml...` checks the detector's tables and writes them as the
// constants that knowledge.h declares, so that they cost nothing at start. The compiler checks the names in them.

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <set>
#include <span>

#include "uscan/base/ascii.h"
#include "uscan/base/descriptor.h"
#include "uscan/base/text_file.h"
#include "uscan/rules/table_reader.h"

namespace uscan::detect::passwords {
namespace {

using rules::TableReader;
using rules::TomlNode;

constexpr size_t kMaxFileSize = size_t{1} << 20;

// A key of a row. Its value is text, a count, or else a name, which gets `type` put before it.
struct Column {
  std::string_view key;
  std::string_view type = "text";
};

struct Table {
  std::string_view key;
  std::string_view row_type;  // Empty if a row is nothing but its triggers.
  std::string_view finder;    // What follows up a row's triggers, unless the row names another.
  std::vector<Column> columns;
  bool needs_examples = true;
};

std::vector<Table> tables() {
  const Column promise{"promise", "Promise::"};
  const Column footing{"footing", "Footing::"};
  const Column rule{"rule", "Kind::"};
  const Column position{"position", "count"};
  return {
      {"keywords", "Keyword", "name", {{"word"}, promise}},
      {"foreignKeywords", "Keyword", "foreign_name", {{"word"}, promise}},
      {"callees", "Callee", "name", {{"name"}, position, {"mostArguments", "count"}, promise, rule}},
      {"fallbacks", "Fallback", "name", {{"sign"}, footing}},
      {"shortOptions", "ShortOption", "short_option", {{"program"}, {"option"}, {"gap", "Gap::"}}},
      {"loginOptions", "LoginOption", "login_option", {{"program"}, {"options"}, {"separator"}, rule}},
      {"settingLines", "SettingLine", "setting_line", {{"phrase"}, position, footing, {"extension"}}},
      {"exactNames", "ExactName", "name", {{"name"}, {"finder", "find_"}}},
      {"knownFiles", "KnownFile", "name", {{"name"}, {"layout", "Layout::"}, position, promise, rule}},
      {"keyHosts", "KeyHost", "in_url", {{"domain"}, {"parameter"}}},
      {"ciphertexts", "Ciphertext", "name", {{"start"}, {"shortest", "count"}}},
      {"ruleSigns", "RuleSign", "name", {rule, {"nameEnd"}, {"fileEnd"}, {"onLine"}, {"nearby"}}, false},
      {"signs", "", "name", {}},
  };
}

std::string literal_of(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) literal += is_word(c) || c == ' ' ? std::string(1, c) : fmt::format("\\{:03o}", c & 0xFF);
  return literal + '"';
}

// mostArguments and pgpass-password, as C++ spells them.
std::string snake_case(std::string_view name) {
  std::string result;
  for (const char c : name) {
    if (is_upper(c)) result += '_';
    result += c == '-' ? '_' : to_lower(c);
  }
  return result;
}

std::string constant_of(std::string_view key) {
  return fmt::format("k{}{}", static_cast<char>(key.front() & ~0x20), key.substr(1));
}

std::string span_of(std::string_view type, std::string_view key, std::string_view elements) {
  return fmt::format("constexpr {0} {1}Rows[] = {{\n{2}}};\nconstinit const std::span<const {0}> {1} = {1}Rows;\n",
                     type, constant_of(key), elements);
}

// The triggers of one pass of the prefilter.
class Pass {
 public:
  void add(TableReader& row, std::string_view key, std::string_view place, const std::string& finder) {
    for (const std::string& text : row.strings(key)) {
      if (!texts_.insert(text).second) row.fail(key, "another row has the trigger '" + text + "'");
      literals_ += fmt::format("{{{}, {}, Place::{}}},\n", literal_of(text), text == lowered(text), place);
      finders_ += fmt::format("find_{},\n", finder);
    }
  }

  std::string source(const std::string& name) const {
    return span_of("Literal", name + "Literals", literals_) + span_of("Finder", name + "Finders", finders_);
  }

 private:
  std::set<std::string> texts_;
  std::string literals_;
  std::string finders_;
};

class Packer {
 public:
  Result<> add_file(const std::string& path) {
    const Result<std::string> text = read_text_file(path, kMaxFileSize);
    if (!text) return text.error();
    const Result<TomlNode> root = rules::parse_toml(*text, path);
    if (!root) return root.error();
    std::vector<std::string> warnings;
    rules::Diagnostics diagnostics{path, false, warnings};
    TableReader file(*root, diagnostics);
    for (const Table& table : tables()) add_table(file, table);
    for (const TomlNode& section : root->children) add_section(file, section);
    file.reject_unknown_keys();
    if (diagnostics.error) return *diagnostics.error;
    return {};
  }

  std::string source() const {
    return fmt::format(R"(#include "passwords/finders.h"
#include "uscan/detect/place_examples.h"
namespace uscan::detect::passwords {{
{}{}{}constinit const Weights kWeights = [] {{
Weights weights;
{}return weights;
}}();
constexpr PlaceExample kExamples[] = {{
{}}};
}}
std::span<const uscan::detect::PlaceExample> uscan::detect::place_examples() {{ return passwords::kExamples; }}
)",
                       constants_, main_pass_.source("main"), script_pass_.source("script"), weights_, examples_);
  }

 private:
  void add_table(TableReader& file, const Table& table) {
    std::string rows;
    for (TableReader& row : file.tables(table.key)) {
      rows += fmt::format("{{{}}},  // {}\n", fields_of(row, table), row.place());
      const std::string finder = row.string("finder").value_or(std::string(table.finder));
      main_pass_.add(row, "anywhere", "anywhere", finder);
      main_pass_.add(row, "beforeValue", "before_value", finder);
      main_pass_.add(row, "tokenStart", "token_start", finder);
      script_pass_.add(row, "inScripts", "anywhere", finder);
      const size_t examples = add_examples(row, "examples", "any_password") +
                              add_examples(row, "longExamples", "long_value") +
                              add_examples(row, "counterExamples", "nothing");
      if (!row.string("testedBy") && table.needs_examples && examples == 0) row.fail({}, "a row needs an example");
      row.reject_unknown_keys();
    }
    if (!rows.empty() && !table.row_type.empty()) constants_ += span_of(table.row_type, table.key, rows);
  }

  static std::string fields_of(TableReader& row, const Table& table) {
    std::string fields;
    for (const auto& [key, type] : table.columns) {
      std::string value;
      if (type == "count") {
        if (const auto count = row.count(key)) value = std::to_string(*count);
      } else if (const auto text = row.string(key)) {
        value = type == "text" ? literal_of(*text) : std::string(type) + snake_case(*text);
      }
      if (!value.empty()) fields += fmt::format(".{} = {}, ", snake_case(key), value);
    }
    return fields;
  }

  size_t add_examples(TableReader& row, std::string_view key, std::string_view holds) {
    const std::vector<std::string> examples = row.strings(key);
    for (const std::string& example : examples) {
      const size_t colon = example.find(": ");
      if (colon == std::string::npos) row.fail(key, "an example is a file's name, ': ' and its text");
      examples_ += fmt::format("{{{}, {}, PlaceExample::Holds::{}}},\n", literal_of(example.substr(0, colon)),
                               literal_of(example.substr(colon + 2)), holds);
    }
    return examples.size();
  }

  // The tables whose keys are free.
  void add_section(TableReader& file, const TomlNode& section) {
    using Add = void (Packer::*)(TableReader&, const TomlNode&);
    static const std::map<std::string_view, Add> kAdders = {{"words", &Packer::add_words},
                                                            {"phrases", &Packer::add_phrases},
                                                            {"shapes", &Packer::add_shape},
                                                            {"hints", &Packer::add_hint}};
    const auto adder = kAdders.find(section.key);
    std::optional<TableReader> reader = adder != kAdders.end() ? file.table(section.key) : std::nullopt;
    if (!reader) return;
    for (const TomlNode& entry : section.children) (this->*adder->second)(*reader, entry);
  }

  void add_words(TableReader& section, const TomlNode& entry) {
    std::string words = section.string(entry.key).value_or("");
    std::ranges::replace(words, '\n', ' ');
    if (words != lowered(words) || words.find("  ") != words.npos || trim(words) != words) {
      section.fail(entry.key, "words are in lower case, with one blank or line break between each two");
    }
    constants_ += fmt::format("constinit const WordList {}({});\n", constant_of(entry.key), literal_of(words));
  }

  void add_phrases(TableReader& section, const TomlNode& entry) {
    std::string phrases;
    for (const std::string& phrase : section.strings(entry.key)) phrases += literal_of(phrase) + ",\n";
    constants_ += span_of("std::string_view", entry.key, phrases);
  }

  void add_shape(TableReader& /*section*/, const TomlNode& entry) {
    std::string weights;
    for (const TomlNode& weight : entry.children) weights += weight.text + ", ";
    weights_ += fmt::format("weights.set(Shape::{}, {{{}}});\n", snake_case(entry.key), weights);
  }

  void add_hint(TableReader& /*section*/, const TomlNode& entry) {
    std::string for_others;
    std::string by_shape;
    for (const TomlNode& weight : entry.children) {
      const bool is_rest = weight.key == "others";
      const std::string shape = is_rest ? "" : fmt::format("Shape::{}, ", snake_case(weight.key));
      std::string& lines = is_rest ? for_others : by_shape;
      lines += fmt::format("weights.set(Hint::{}, {}{});\n", snake_case(entry.key), shape, weight.text);
    }
    weights_ += for_others + by_shape;
  }

  std::string constants_;
  std::string weights_;
  std::string examples_;
  Pass main_pass_;
  Pass script_pass_;
};

Result<> pack_knowledge(const char* output, std::span<char*> inputs) {
  Packer packer;
  for (const char* path : inputs) {
    if (const Result<> added = packer.add_file(path); !added) return added.error();
  }
  const Descriptor file(::open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  const int failure = file ? write_all(file.get(), packer.source()) : errno;
  if (failure != 0) return Error{fmt::format("{}: {}", output, errno_message(failure))};
  return {};
}

}  // namespace
}  // namespace uscan::detect::passwords

// NOLINTNEXTLINE(bugprone-exception-escape): it would only fail the build.
int main(int argc, char** argv) {
  const uscan::Result<> packed = argc < 2 ? uscan::Error{"usage: pack_knowledge OUTPUT.cpp FILE.toml..."}
                                          : uscan::detect::passwords::pack_knowledge(argv[1], {argv + 2, argv + argc});
  if (packed) return 0;
  static_cast<void>(uscan::write_all(STDERR_FILENO, packed.error().message + "\n"));
  return 1;
}
