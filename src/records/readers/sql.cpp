// The rows of INSERT and COPY statements, named by their own list of columns or by an earlier CREATE TABLE.
#include <utility>

#include "readers/cells.h"
#include "readers/sql_schema.h"
#include "readers/sql_tokens.h"
#include "text.h"
#include "uscan/detect/password_detector.h"

namespace uscan::records {
namespace {

using detect::RecordKind;
using Kind = SqlToken::Kind;

constexpr size_t kLongestName = 256;
constexpr size_t kMostCredentialColumns = 1024;
// More tokens than this between two commas are prose that only began like a statement.
constexpr size_t kMostTokensInItem = 2000;

// One statement. Each part takes a token and returns whether the statement goes on.
class Statement {
 public:
  explicit Statement(SqlSchema& schema) : schema_(schema) {}

  Step step(const View& view, Fields& out) {
    if (part_ == Part::copied_rows) return read_copied_cell(view, out);
    const SqlToken token = tokens_.next(view, part_ != Part::row);
    if (token.kind == Kind::filler) return {token.used};
    if (token.is_sign(';')) return end(view);
    // The token that does not fit may start the next statement.
    if (++tokens_in_item_ > kMostTokensInItem || !take(token, view, out)) return {0, false};
    return {token.used};
  }

 private:
  enum class Verb : uint8_t { create, insert, copy };
  enum class Part : uint8_t {
    verb,
    table,
    after_table,
    columns,
    after_columns,
    between_rows,
    row,
    options,
    copied_rows
  };

  bool take(const SqlToken& token, const View& view, Fields& out) {
    switch (part_) {
      case Part::verb:
        return take_verb(token);
      case Part::table:
        return take_table(token);
      case Part::after_table:
        return take_after_table(token);
      case Part::columns:
        return take_column(token);
      case Part::after_columns:
        return take_after_columns(token);
      case Part::between_rows:
        return take_between_rows(token);
      case Part::row:
        return take_value(token, view, out);
      default:
        return take_option(token);
    }
  }

  bool take_verb(const SqlToken& token) {
    if (is_any(token.text, {"table"})) verb_ = Verb::create;
    if (is_any(token.text, {"copy"})) verb_ = Verb::copy;
    part_ = Part::table;
    return true;
  }

  bool take_table(const SqlToken& token) {
    if (token.kind == Kind::word && is_any(token.text, {"into", "or", "replace", "ignore", "low_priority", "delayed",
                                                        "high_priority", "if", "not", "exists"})) {
      return true;
    }
    table_ += lowered(token.text);
    part_ = Part::after_table;
    return token.is_name() && table_.size() <= kLongestName;
  }

  bool take_after_table(const SqlToken& token) {
    if (token.is_sign('.')) {
      table_ += '.';
      part_ = Part::table;
      return true;
    }
    if (token.is_sign('(')) {
      start_list(Part::columns);
      return true;
    }
    if (verb_ == Verb::create || token.kind != Kind::word) return false;
    columns_ = schema_.columns_of(table_);
    return take_after_columns(token);
  }

  bool take_column(const SqlToken& token) {
    if (tokens_in_item_ == 1 && token.is_name()) {
      is_constraint_ = token.kind == Kind::word && is_any(token.text, {"constraint", "primary", "foreign", "unique"});
      if (token.text.size() <= kLongestName && columns_.size() < kMostCredentialColumns &&
          detect::may_hold_credential(token.text, RecordKind::sql_row)) {
        columns_.emplace(column_, token.text);
      }
    }
    if (follow_list(token)) return true;
    part_ = Part::after_columns;
    if (verb_ == Verb::create) schema_.define(table_, columns_);
    return verb_ != Verb::create;
  }

  bool take_after_columns(const SqlToken& token) {
    if (columns_.empty() || token.kind != Kind::word) return false;
    if (verb_ == Verb::copy) {
      part_ = Part::options;
      return is_any(token.text, {"from"});
    }
    const bool starts_rows = is_any(token.text, {"values"}) || (is_any(token.text, {"value"}) && !is_overriding_);
    is_overriding_ = is_overriding_ || is_any(token.text, {"overriding"});
    part_ = starts_rows ? Part::between_rows : Part::after_columns;
    return starts_rows || is_overriding_;
  }

  bool take_between_rows(const SqlToken& token) {
    if (token.is_sign('(')) start_list(Part::row);
    return token.is_sign('(') || token.is_sign(',') || is_any(token.text, {"row"});
  }

  // A value counts if it starts with a string, or with a call whose first argument is one, as in crypt('...', ...).
  bool take_value(const SqlToken& token, const View& view, Fields& out) {
    constexpr size_t kTokensOfCall = 3;
    if (token.kind == Kind::quoted && tokens_in_item_ <= kTokensOfCall && !is_value_taken_ && !token.text.empty()) {
      if (const auto column = columns_.find(column_); column != columns_.end()) {
        add(column->second, unquote(token.text, token.quote, token.escapes, scratch_), token.text, view, out);
      }
    }
    const bool is_lookup = token.kind == Kind::word && is_any(token.text, {"x", "select", "current_setting"});
    is_value_taken_ = is_value_taken_ || token.kind == Kind::quoted || is_lookup || token.is_sign(':');
    if (!follow_list(token)) part_ = Part::between_rows;
    return true;
  }

  bool take_option(const SqlToken& token) {
    if (std::exchange(is_delimiter_next_, false) && token.text.size() == 1) delimiter_ = token.text.front();
    is_delimiter_next_ = is_any(token.text, {"delimiter"});
    is_csv_ = is_csv_ || is_any(token.text, {"csv"});
    is_from_stdin_ = is_from_stdin_ || is_any(token.text, {"stdin"});
    return is_from_stdin_;
  }

  Step end(const View& view) {
    if (part_ != Part::options || !is_from_stdin_) return {1, false};
    part_ = Part::copied_rows;
    cells_.emplace(is_csv_ ? Dialect{delimiter_.value_or(',')} : Dialect{delimiter_.value_or('\t'), 0});
    return {first_line(view.text).size()};
  }

  Step read_copied_cell(const View& view, Fields& out) {
    if (cells_->is_at_row_start() && view.text.starts_with("\\.")) return {2, false};
    const CellCutter::Piece cell = cells_->next(view);
    const auto column = columns_.find(cell.column);
    if (column != columns_.end() && !cell.text.empty() && cell.stored != "\\N") {
      add(column->second, cell.text, cell.stored, view, out);
    }
    return {cell.used};
  }

  static void add(std::string_view name, std::string_view value, std::string_view stored, const View& view,
                  Fields& out) {
    const size_t begin = view.offset_of(stored);
    out.push_back(make_field(name, value, begin, begin + stored.size(), RecordKind::sql_row));
  }

  void start_list(Part part) {
    part_ = part;
    depth_ = 1;
    column_ = 0;
    start_item();
  }

  void start_item() {
    tokens_in_item_ = 0;
    is_value_taken_ = false;
    is_constraint_ = false;
  }

  // Counts brackets and commas. Returns whether the list is still open.
  bool follow_list(const SqlToken& token) {
    if (token.is_sign('(') || token.is_sign('[')) ++depth_;
    if (token.is_sign(')') || token.is_sign(']')) --depth_;
    if (token.is_sign(',') && depth_ == 1) {
      if (!is_constraint_) ++column_;
      start_item();
    }
    return depth_ > 0;
  }

  SqlSchema& schema_;
  SqlTokens tokens_;
  Verb verb_ = Verb::insert;
  Part part_ = Part::verb;
  std::string table_;
  CredentialColumns columns_;
  bool is_overriding_ = false;  // In OVERRIDING SYSTEM VALUE, which comes before VALUES.

  size_t depth_ = 0;
  size_t column_ = 0;
  size_t tokens_in_item_ = 0;
  bool is_constraint_ = false;
  bool is_value_taken_ = false;
  std::string scratch_;

  bool is_from_stdin_ = false;
  bool is_csv_ = false;
  bool is_delimiter_next_ = false;
  std::optional<char> delimiter_;
  std::optional<CellCutter> cells_;
};

class SqlReader final : public Reader {
 public:
  Step step(const View& view, Fields& out) override {
    if (!statement_) statement_.emplace(schema_);
    const Step step = statement_->step(view, out);
    if (!step.goes_on) statement_.reset();
    return step;
  }

 private:
  SqlSchema schema_;
  std::optional<Statement> statement_;
};

bool starts_with_word(std::string_view text, std::string_view word) {
  return begins_with(text, word) && is_space(char_at(text, word.size()));
}

// Whether `after` goes on with a table's name and then a list of columns or FROM. Prose is full of "copy".
bool is_copy(std::string_view after) {
  static constexpr ByteSet kNameEnds(" (\r\n");
  const size_t name = skip(after, 4, kSpaces);
  if (after.substr(name, until(after, name, kNameEnds) - name).find('"') != after.npos) {
    return true;
  }
  const size_t next = skip(after, until(after, name, kNameEnds), kSpaces);
  return char_at(after, next) == '(' || begins_with(rest_of(after, next), "from stdin");
}

}  // namespace

Start start_of_sql_statement(const Surroundings& cue) {
  const char before = cue.before.empty() ? '\n' : to_lower(cue.before.back());
  if (before == 'i' && starts_with_word(cue.after, "nsert")) return 1;
  if (before == 'r' && begins_with(cue.after, "eplace into ")) return 1;
  if (is_word(before)) return std::nullopt;
  if (starts_with_word(cue.after, "copy") && is_copy(cue.after)) return 0;
  if (!starts_with_word(cue.after, "table")) return std::nullopt;
  const std::string_view lead = without_last(cue.before, kSpaces);
  const auto ends_lead = [&](std::string_view word) { return finishes_with(lead, word); };
  constexpr std::string_view kLeads[] = {"create", "temp", "temporary", "unlogged", "replace", "cached", "memory"};
  return std::ranges::any_of(kLeads, ends_lead) ? Start(0) : std::nullopt;
}

std::unique_ptr<Reader> make_sql_reader() { return std::make_unique<SqlReader>(); }

}  // namespace uscan::records
