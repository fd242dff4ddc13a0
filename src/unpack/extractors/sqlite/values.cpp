#include "extractors/sqlite/values.h"

#include <array>

#include "bytes.h"
#include "extractors/sqlite/columns.h"

namespace uscan::unpack {
namespace {

constexpr uint64_t kFirstStringType = 12;
constexpr size_t kMaxTypesSize = 9 * 32768;  // SQLite allows 32,767 columns.
constexpr size_t kMaxDefinitionSize = size_t{64} << 10;
// Tables beyond this are still read, as lost pages and so without their columns' names.
constexpr size_t kMaxSchemaMemory = 8 * kMiB;

uint64_t size_of_type(uint64_t type) {
  constexpr std::array<uint8_t, kFirstStringType> kNumberSizes = {0, 1, 2, 3, 4, 6, 8, 8};
  return type < kFirstStringType ? kNumberSizes[type] : std::min<uint64_t>((type - kFirstStringType) / 2, INT32_MAX);
}

TextEncoding encoding_of(ByteSource& whole) {
  const uint64_t code = big_endian(read_range(whole, 56, 4), 0, 4);
  return code == 2 ? TextEncoding::utf16le : code == 3 ? TextEncoding::utf16be : TextEncoding::utf8;
}

}  // namespace

SqliteValues::SqliteValues(ByteSource& whole, Budget& budget)
    : budget_(budget), records_(whole), encoding_(encoding_of(whole)) {
  records_.start_tree(table_.root);
}

// A row of the schema has a type, two names, the root page and the SQL. Indexes only repeat their tables.
void SqliteValues::note_table(std::string_view types, std::string_view values) {
  const auto take = [&] {
    const uint64_t size = size_of_type(take_varint(types));
    return std::exchange(values, slice(values, size)).substr(0, size);
  };
  const auto take_text = [&] {
    std::string text;
    if (encoding_ == TextEncoding::utf8) return std::string(take());
    transcode_to_utf8(take(), encoding_, true, text);
    return text;
  };
  if (take_text() != "table") return;
  Table table{.name = take_text()};
  take();
  table.root = big_endian(take(), 0, 8);
  const std::string sql = take_text();
  table.columns = stored_columns(sql);
  schema_memory_ += sizeof(Table) + table.name.size() + sql.size() + table.columns.size() * sizeof(std::string);
  // A virtual table has no pages: its data is in ordinary tables.
  if (table.root != 0 && schema_memory_ <= kMaxSchemaMemory) tables_.push_back(std::move(table));
}

bool SqliteValues::next_record() {
  while (!records_.next()) {
    if (!tables_.empty()) {
      table_ = std::move(tables_.front());
      tables_.pop_front();
      records_.start_tree(table_.root);
    } else {
      table_ = {};
      if (budget_.halted() || !records_.start_lost_page()) return false;
    }
  }
  // A record is the size of its header, the types of its values, then the values.
  Input& record = record_.emplace(records_, budget_, Origin::counted);
  const std::string_view start = record.peek(9);
  std::string_view after_size = start;
  const uint64_t header_size = std::min<uint64_t>(take_varint(after_size), kMaxTypesSize);
  const size_t types_begin = start.size() - after_size.size();
  types_ = slice(record.peek(header_size).substr(0, header_size), types_begin);
  record.skip(header_size);
  types_left_ = types_;
  columns_passed_ = 0;
  value_end_ = record.position();
  if (table_.root == 1) note_table(types_, record.peek(kMaxDefinitionSize));
  return true;
}

bool SqliteValues::next() {
  while (!budget_.halted()) {
    if (types_left_.empty()) {
      if (!next_record()) return false;
      continue;
    }
    record_->skip(left());
    const uint64_t type = take_varint(types_left_);
    value_end_ += size_of_type(type);
    ++columns_passed_;
    is_text_ = type % 2 == 1;
    if (type >= kFirstStringType && !peek(1).empty()) return true;
  }
  return false;
}

std::string_view SqliteValues::column() const {
  const bool is_known = columns_passed_ <= table_.columns.size();
  return is_known ? std::string_view(table_.columns[columns_passed_ - 1]) : std::string_view();
}

std::string SqliteValues::place() const {
  const std::optional<uint64_t> row = records_.row_id();
  return table_.name + '/' + (row ? std::to_string(static_cast<int64_t>(*row)) : "") + '/' +
         (column().empty() ? std::to_string(columns_passed_) : std::string(column()));
}

}  // namespace uscan::unpack
