#include "extractors/sqlite/columns.h"

#include <algorithm>
#include <utility>

#include "bytes.h"
#include "uscan/base/ascii.h"

namespace uscan::unpack {
namespace {

using Tokens = std::vector<std::string_view>;

// Takes a word, a quoted name, a comment or one other character off the front.
std::string_view take_token(std::string_view& sql) {
  const auto through = [&](std::string_view end, size_t from) {
    return std::min(sql.find(end, from), sql.size()) + end.size();
  };
  const auto is_name = [](char c) { return is_word(c) || static_cast<uint8_t>(c) >= 0x80; };
  size_t size = std::max<size_t>(std::find_if_not(sql.begin(), sql.end(), is_name) - sql.begin(), 1);
  if (contains("\"'`", sql.substr(0, 1))) size = through(sql.substr(0, 1), 1);
  if (sql.starts_with('[')) size = through("]", 1);
  if (sql.starts_with("--")) size = through("\n", 2);
  if (sql.starts_with("/*")) size = through("*/", 2);
  return std::exchange(sql, slice(sql, size)).substr(0, size);
}

Tokens tokens_of(std::string_view sql) {
  Tokens tokens;
  while (!sql.empty()) {
    const std::string_view token = take_token(sql);
    if (!is_space(token.front()) && !token.starts_with("--") && !token.starts_with("/*")) tokens.push_back(token);
  }
  return tokens;
}

std::string_view unquoted(std::string_view name) {
  return contains("\"'`[", name.substr(0, 1)) ? name.substr(1, name.size() - 2) : name;
}

bool has_word(const Tokens& tokens, std::string_view word) {
  return std::ranges::any_of(tokens, [&](std::string_view token) { return equal_ignoring_case(token, word); });
}

// What stands between two commas of a list. It is not empty.
struct Item {
  Tokens outer;  // Those outside its own brackets.
  Tokens all;
};

// The items of the first list in brackets. `tokens` is left with what follows it.
std::vector<Item> take_list(Tokens& tokens) {
  std::vector<Item> items(1);
  auto token = std::ranges::find(tokens, "(");
  for (int depth = 0; token != tokens.end(); ++token) {
    if (*token == "(" && ++depth == 1) continue;
    if (*token == ")" && --depth == 0) break;
    if (*token == "," && depth == 1) {
      items.emplace_back();
      continue;
    }
    items.back().all.push_back(*token);
    if (depth == 1) items.back().outer.push_back(*token);
  }
  tokens.erase(tokens.begin(), token);
  std::erase_if(items, [](const Item& item) { return item.outer.empty(); });
  return items;
}

bool is_constraint(const Item& item) {
  const auto starts_item = [&](std::string_view word) { return equal_ignoring_case(item.outer.front(), word); };
  constexpr std::string_view kWords[] = {"constraint", "primary", "unique", "check", "foreign"};
  return std::ranges::any_of(kWords, starts_item);
}

Tokens primary_key_of(const std::vector<Item>& items) {
  const auto item = std::ranges::find_if(items, [](const Item& each) { return has_word(each.outer, "primary"); });
  if (item == items.end()) return {};
  if (!is_constraint(*item)) return {unquoted(item->outer.front())};
  Tokens key;
  Tokens tokens = item->all;
  for (const Item& part : take_list(tokens)) key.push_back(unquoted(part.outer.front()));
  return key;
}

}  // namespace

// Generated columns are stored only if they say so. A table without row ids has its primary key first.
std::vector<std::string> stored_columns(std::string_view sql) {
  Tokens tokens = tokens_of(sql);
  const std::vector<Item> items = take_list(tokens);
  const Tokens key = has_word(tokens, "rowid") ? primary_key_of(items) : Tokens();
  std::vector<std::string> columns(key.begin(), key.end());
  for (const Item& item : items) {
    const std::string_view name = unquoted(item.outer.front());
    const bool is_computed = has_word(item.outer, "as") && !has_word(item.outer, "stored");
    if (!is_constraint(item) && !is_computed && !has_word(key, name)) columns.emplace_back(name);
  }
  return columns;
}

}  // namespace uscan::unpack
