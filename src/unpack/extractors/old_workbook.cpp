#include "extractors/old_workbook.h"

#include <map>

#include "bytes.h"
#include "extractors/office_tables.h"
#include "extractors/old_workbook_strings.h"

namespace uscan::unpack {
namespace {

using namespace std::string_view_literals;

enum RecordType : uint16_t { kEnd = 0x0a, kContinued = 0x3c, kStrings = 0xfc, kStringCell = 0xfd, kBegin = 0x809 };

// The record that opens a workbook of Excel 97 or later.
constexpr std::string_view kWorkbookStart = "\x09\x08\x10\0\0\6\5\0"sv;
constexpr size_t kHeaderSize = StringTable::kRecordHeaderSize;
constexpr size_t kTitleCost = 64;
constexpr size_t kMostColumns = 256;
constexpr size_t kMostLettersJudged = 256;

// Follows the records of one workbook: its strings first, and then each sheet's cells, row by row.
class WorkbookReader {
 public:
  WorkbookReader(Input& input, MovedStrings& moved, size_t& room) : input_(input), moved_(moved), room_(room) {}

  void run() {
    for (bool follows_end = false;;) {
      const std::string_view record = peek_record();
      const uint64_t type = little_endian(record, 0, 2);
      if (type == 0 || (follows_end && record.starts_with(kWorkbookStart))) break;
      if (type == kStrings && strings_.size() == 0) {
        read_strings();
        continue;
      }
      if (type == kStringCell) add_cell(record.substr(kHeaderSize));
      if (type == kBegin || type == kEnd) end_sheet();
      follows_end = type == kEnd;
      input_.consume(record.size());
    }
    end_sheet();
    move_strings();
  }

 private:
  // With its header. Empty if it is cut short.
  std::string_view peek_record() {
    const size_t size = kHeaderSize + little_endian(input_.peek(kHeaderSize), 2, 2);
    const std::string_view record = input_.peek(size).substr(0, size);
    return record.size() == size ? record : std::string_view();
  }

  // After the first refusal, all are refused.
  bool take_room(size_t size) {
    const bool fits = size <= room_;
    room_ = fits ? room_ - size : 0;
    if (!fits) moved_.failure = {ErrorReason::limit, "the workbook has too much text; save it as .xlsx and scan that"};
    return fits;
  }

  void read_strings() {
    strings_offset_ = input_.position();
    std::string records;
    for (std::string_view record = peek_record(); !record.empty(); record = peek_record()) {
      if (input_.position() > strings_offset_ && little_endian(record, 0, 2) != kContinued) break;
      if (take_room(record.size())) records += record;
      input_.consume(record.size());
    }
    strings_ = StringTable(std::move(records));
  }

  // Its row, its column, its style, and the number of its string.
  void add_cell(std::string_view fields) {
    const uint64_t row = little_endian(fields, 0, 2);
    const size_t index = little_endian(fields, 6, 4);
    if (std::exchange(row_, row) != row || ++cells_in_row_ > kMostColumns) end_row();
    if (index >= strings_.size()) return;
    CellText start;
    start.append(strings_.text_of(index, kMostLettersJudged));
    if (start.get().empty()) return;
    table_.add({little_endian(fields, 2, 2), records::kind_of_cell(start.get()), start.get(), index, index});
  }

  void end_row() {
    records::Fields fields;
    table_.end_row(fields);
    for (const detect::Field& field : fields) {
      // A title is written out once for each string below it, so it takes room too.
      if (!titles_.contains(field.begin) && take_room(field.name.size() + kTitleCost))
        titles_[field.begin] = field.name;
    }
    cells_in_row_ = 0;
  }

  void end_sheet() {
    end_row();
    table_ = records::Table(detect::RecordKind::document_row);
  }

  void move_strings() {
    const size_t earlier_size = moved_.lines.size();
    for (size_t index = 0; index < strings_.size(); ++index) {
      const auto title = titles_.find(index);
      if (title == titles_.end() && !strings_.is_cut(index)) continue;
      moved_.lines += '\n';
      if (title != titles_.end()) moved_.lines.append(title->second).append(records::kPairSign);
      moved_.lines.append(strings_.text_of(index));
      strings_.blank(index);
    }
    if (moved_.lines.size() > earlier_size) moved_.patches.push_back({strings_offset_, strings_.release_records()});
  }

  Input& input_;
  MovedStrings& moved_;
  size_t& room_;  // For the strings of all the workbooks in a file.
  StringTable strings_;
  uint64_t strings_offset_ = 0;
  records::Table table_{detect::RecordKind::document_row};
  uint64_t row_ = 0;
  size_t cells_in_row_ = 0;
  std::map<size_t, std::string> titles_;  // By the number of the string below.
};

}  // namespace

MovedStrings move_strings_of_workbooks(Input& streams) {
  MovedStrings moved;
  size_t room = kMostStringBytes;
  streams.read_in_bulk();
  while (streams.skip_to(kWorkbookStart)) {
    const uint64_t start = streams.position();
    WorkbookReader(streams, moved, room).run();
    if (streams.position() == start) break;
  }
  return moved;
}

}  // namespace uscan::unpack
