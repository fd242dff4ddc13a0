// In the text of a .doc file (MS-DOC) a mark ends each cell, and one more each row. So the end of a row looks like an
// empty cell, and is told from one by the width of the row above.
#include "extractors/old_document.h"

#include <algorithm>

#include "bytes.h"
#include "uscan/base/ascii.h"
#include "uscan/base/unicode.h"
#include "uscan/records/table.h"

namespace uscan::unpack {
namespace {

constexpr std::string_view kDocumentStart = "\xec\xa5";
constexpr size_t kHeaderSize = 32;
constexpr size_t kLatestTextStart = size_t{16} << 10;
constexpr size_t kStreamAlignment = 64;
constexpr size_t kMostColumns = 63;
constexpr size_t kLongestCell = 4096;

constexpr char kCellMark = '\x07';
constexpr char kFieldResultStart = '\x14';
constexpr char kFieldEnd = '\x15';

// A cell with its mark. Text is stored in pieces, each in UTF-16 or in one byte for each letter.
struct StoredCell {
  std::string_view bytes;
  size_t width = 1;

  size_t size() const { return bytes.size() + width; }
};

std::optional<StoredCell> first_cell(std::string_view text) {
  const size_t mark = text.find(kCellMark);
  if (mark == std::string_view::npos) return std::nullopt;
  return StoredCell{text.substr(0, mark), mark + 1 < text.size() && text[mark + 1] == '\0' ? 2U : 1U};
}

// The paragraphs above a table run into its first cell. In the others, what follows the first line is a remark.
std::string_view main_line_of(const StoredCell& cell, bool is_first) {
  std::string_view line = cell.bytes;
  const auto start_after = [&](size_t mark) {
    if (mark != std::string_view::npos) line = slice(line, mark + cell.width);
  };
  if (is_first) start_after(line.rfind('\r'));
  line = line.substr(0, line.find('\r'));
  start_after(line.find(kFieldResultStart));
  return line.substr(0, line.find(kFieldEnd));
}

// Empty if the bytes may be something else than they seem, since those that are moved are scanned only as this text.
std::string text_of(std::string_view line, size_t width) {
  if (line.size() > kLongestCell || line.size() % width != 0) return {};
  std::string text;
  for (size_t at = 0; at < line.size(); at += width) {
    const auto letter = static_cast<char32_t>(little_endian(line, at, width));
    if (letter < ' ') return {};
    append_utf8(text, letter);
  }
  return text;
}

class TableReader {
 public:
  TableReader(std::string_view text, uint64_t offset, MovedStrings& moved)
      : text_(text), offset_(offset), moved_(moved) {}

  void run() {
    for (size_t at = 0; const std::optional<size_t> size = take_row(text_.substr(at));) {
      at += *size;
      name_cells();
      if (moved_.lines.size() > kMostStringBytes) return;
    }
  }

 private:
  // Sets row_, and returns the size of the row with its mark.
  std::optional<size_t> take_row(std::string_view text) {
    const size_t width_above = row_.size();
    row_.clear();
    size_t size = 0;
    const auto take_cell = [&] {
      const std::optional<StoredCell> cell = first_cell(text.substr(size));
      if (cell) row_.push_back(*cell);
      size += cell ? cell->size() : 0;
      return cell.has_value();
    };
    while (row_.size() <= width_above && take_cell()) {
    }
    if (row_.empty()) return std::nullopt;
    const bool may_start_table = row_.front().bytes.find('\r') != std::string_view::npos;
    const auto is_empty = [](const StoredCell& cell) { return cell.bytes.empty(); };
    if (may_start_table || row_.size() <= std::max<size_t>(width_above, 1) || !is_empty(row_.back())) {
      row_.resize(1);
      size = row_.front().size();
      while (row_.size() <= kMostColumns && take_cell() && !is_empty(row_.back())) {
      }
    }
    if (row_.size() > 1 && is_empty(row_.back())) row_.pop_back();
    return size;
  }

  void name_cells() {
    for (size_t column = 0; column < row_.size(); ++column) {
      const std::string_view line = main_line_of(row_[column], column == 0);
      const std::string whole = text_of(line, row_[column].width);
      const std::string_view text = trim(whole);
      if (!text.empty()) table_.add({column, records::kind_of_cell(text), text, column, column});
    }
    records::Fields fields;
    table_.end_row(fields);
    std::ranges::sort(fields, {}, &detect::Field::begin);
    for (const detect::Field& field : fields) move(field.name, field.begin);
  }

  void move(std::string_view title, size_t column) {
    const std::string_view line = main_line_of(row_[column], column == 0);
    const std::string text = text_of(line, row_[column].width);
    // Narrow text that was taken for wide has no ASCII.
    if (std::ranges::none_of(text, is_alnum)) return;
    moved_.lines.append("\n").append(title).append(records::kPairSign).append(text);
    moved_.patches.push_back({offset_ + (line.data() - text_.data()), std::string(line.size(), '\0')});
  }

  std::string_view text_;
  uint64_t offset_;
  MovedStrings& moved_;
  std::vector<StoredCell> row_;
  records::Table table_{detect::RecordKind::document_row};
};

}  // namespace

MovedStrings move_cells_of_documents(Input& streams) {
  MovedStrings moved;
  streams.read_in_bulk();
  while (streams.skip_to(kDocumentStart)) {
    const std::string_view header = streams.peek(kHeaderSize);
    const uint64_t begin = little_endian(header, 24, 4);
    const uint64_t end = little_endian(header, 28, 4);
    if (streams.position() % kStreamAlignment != 0 || begin < kHeaderSize || begin > kLatestTextStart || end <= begin) {
      streams.consume(1);
      continue;
    }
    streams.skip(begin);
    const uint64_t offset = streams.position();
    const size_t size = std::min<uint64_t>(end - begin, kMostStringBytes);
    const std::string_view text = streams.peek(size).substr(0, size);
    TableReader(text, offset, moved).run();
    streams.consume(text.size());
    if (std::max(text.size(), moved.lines.size()) >= kMostStringBytes) {
      moved.failure = {ErrorReason::limit, "the tables of a .doc file are read only in its first 32 MiB of text"};
      break;
    }
  }
  return moved;
}

}  // namespace uscan::unpack
