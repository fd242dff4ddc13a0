#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/detect/match.h"

namespace uscan::records {

// In this room a field's offsets count from the start of the input, until a chunk takes it.
using Fields = std::vector<detect::Field>;

// What a cell's text could be, wherever it stands.
enum class CellKind : uint8_t {
  credential_title,  // Password, login_password, Secret access key
  companion_title,   // What is kept beside a credential: User, URL, Notes
  words,             // Any other title, or plain data.
  value,             // No title is written so, and a credential may be.
  other,
};

CellKind kind_of_cell(std::string_view text);

// A cell that is not empty.
struct Cell {
  size_t column = 0;
  CellKind kind = CellKind::other;
  std::string_view text;  // With its quoting undone.
  size_t begin = 0;
  size_t end = 0;
};

// Names the cells of a table in any format: by the header above them, or by the label to their left.
class Table {
 public:
  explicit Table(detect::RecordKind record) : record_(record) {}

  // In order of column.
  void add(const Cell& cell);
  void end_row(Fields& out);

  // For a row too long to wait for: takes it for data, so far.
  void flush(Fields& out);
  // Where the first cell begins that waits for the end of its row.
  std::optional<size_t> undecided_since() const;

  bool has_header() const { return !columns_.empty(); }
  size_t headers_seen() const { return headers_seen_; }
  bool has_companion() const { return has_companion_; }

 private:
  struct Column {
    size_t index;
    std::string title;
  };
  struct Candidate {
    detect::Field field;
    CellKind kind;
    size_t column;
  };
  struct Row {
    size_t filled = 0;
    size_t companions = 0;
    size_t values = 0;
    size_t others = 0;
    CellKind first = CellKind::other;
    std::vector<Column> titles;
    std::vector<Candidate> under_header;
    std::optional<detect::Field> labelled;
    bool follows_title = false;
  };

  bool is_header() const;
  bool is_header_without_credentials() const;
  void take_header();
  void take_data(Fields& out);

  detect::RecordKind record_;
  std::vector<Column> columns_;  // Only those of credentials.
  bool has_companion_ = false;
  bool is_doubtful_ = false;  // The header may be the title of the page.
  size_t headers_seen_ = 0;
  size_t header_size_ = 0;
  size_t widest_ = 0;
  bool follows_break_ = true;
  bool has_labels_ = false;  // The titles run down the first column.
  Row row_;
};

// How an extractor hands a named cell on: NAME, this sign and the value, between tabs or line ends. It needs no
// escapes, so the value stays as it is for every rule.
inline constexpr std::string_view kPairSign = " =: ";

}  // namespace uscan::records
