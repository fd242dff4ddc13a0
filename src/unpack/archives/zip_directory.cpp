#include "archives/zip_directory.h"

#include <algorithm>
#include <tuple>

#include "archives/readers.h"
#include "bytes.h"
#include "input.h"

namespace uscan::unpack {
namespace {

constexpr std::string_view kRecordMagic = "PK\1\2";
constexpr size_t kRecordSize = 46;
constexpr size_t kZip64EndSize = 56;
constexpr size_t kZip64LocatorSize = 20;
constexpr size_t kMaxCommentSize = 0xffff;
constexpr uint64_t kInZip64Field = 0xffffffff;

size_t local_header_size(std::string_view bytes) {
  return kZipHeaderSize + little_endian(bytes, 26, 2) + little_endian(bytes, 28, 2);
}

size_t record_size(std::string_view bytes) {
  return kRecordSize + little_endian(bytes, 28, 2) + little_endian(bytes, 30, 2) + little_endian(bytes, 32, 2);
}

void apply_extra_fields(std::string_view extra, ZipEntry& entry) {
  while (extra.size() >= 4) {
    const std::string_view field = slice(extra, 4, little_endian(extra, 2, 2));
    if (little_endian(extra, 0, 2) == 1) {
      entry.is_zip64 = true;
      size_t at = 0;
      for (uint64_t* value : {&entry.size, &entry.stored_size, &entry.header_offset}) {
        if (*value == kInZip64Field) *value = little_endian(field, std::exchange(at, at + 8), 8);
      }
    }
    extra.remove_prefix(4 + field.size());
  }
}

// `fields` starts at the flags, from where a local header and a record agree.
ZipEntry parse_entry(std::string_view fields, std::string_view variable, uint64_t header_offset, size_t size) {
  ZipEntry entry{.name = std::string(slice(variable, 0, little_endian(fields, 20, 2))),
                 .flags = little_endian(fields, 0, 2),
                 .method = little_endian(fields, 2, 2),
                 .crc = little_endian(fields, 8, 4),
                 .stored_size = little_endian(fields, 12, 4),
                 .size = little_endian(fields, 16, 4),
                 .header_offset = header_offset,
                 .record_size = size};
  apply_extra_fields(slice(variable, entry.name.size(), little_endian(fields, 22, 2)), entry);
  return entry;
}

std::optional<ZipEntry> parse_record(std::string_view bytes) {
  if (!bytes.starts_with(kRecordMagic) || bytes.size() < record_size(bytes)) return std::nullopt;
  ZipEntry entry =
      parse_entry(bytes.substr(8), bytes.substr(kRecordSize), little_endian(bytes, 42, 4), record_size(bytes));
  const size_t comment_size = little_endian(bytes, 32, 2);
  entry.comment = bytes.substr(record_size(bytes) - comment_size, comment_size);
  return entry;
}

// One read is enough for all but very long names.
std::string read_sized(ByteSource& whole, uint64_t offset, size_t (*size_of)(std::string_view)) {
  std::string bytes = read_range(whole, offset, 256);
  return size_of(bytes) <= bytes.size() ? bytes : read_range(whole, offset, size_of(bytes));
}

struct EndRecord {
  uint64_t directory_begin;
  uint64_t directory_end;
  uint64_t
      shift;  // What to add to its offsets, modulo 2^64: it may have been put behind other bytes, or cut from there.
  uint64_t comment_begin;
  bool is_split;
};

std::optional<EndRecord> read_end_record(ByteSource& whole, uint64_t offset, std::string_view record) {
  uint64_t size = little_endian(record, 12, 4);
  uint64_t stated_begin = little_endian(record, 16, 4);
  uint64_t end = offset;
  if (constexpr size_t kBoth = kZip64EndSize + kZip64LocatorSize; offset >= kBoth) {
    const std::string zip64 = read_range(whole, offset - kBoth, kBoth);
    if (zip64.starts_with("PK\6\6") && slice(zip64, kZip64EndSize).starts_with("PK\6\7")) {
      size = little_endian(zip64, 40, 8);
      stated_begin = little_endian(zip64, 48, 8);
      end -= kBoth;
    }
  }
  if (size > end) return std::nullopt;
  if (size > 0 && read_range(whole, end - size, kRecordMagic.size()) != kRecordMagic) return std::nullopt;
  const uint64_t disk = little_endian(record, 4, 2);
  return EndRecord{end - size, end, end - size - stated_begin, offset + kZipEndSize, disk != 0 && disk != 0xffff};
}

std::optional<EndRecord> find_end_record(ByteSource& whole, size_t comment_size) {
  const uint64_t size = whole.seekable_size().value_or(0);
  const uint64_t tail_offset = size - std::min<uint64_t>(size, kZipEndSize + comment_size);
  const std::string tail = read_range(whole, tail_offset, kZipEndSize + comment_size);
  if (tail.size() < kZipEndSize) return std::nullopt;
  for (size_t at = tail.size() - kZipEndSize + 1; at-- > 0;) {
    const std::string_view record = slice(tail, at);
    if (!record.starts_with(kZipEndMagic)) continue;
    if (std::optional<EndRecord> end = read_end_record(whole, tail_offset + at, record)) return end;
  }
  return std::nullopt;
}

}  // namespace

bool ends_like_zip(ByteSource& whole, bool past_comment) {
  const std::optional<EndRecord> end = find_end_record(whole, past_comment ? kMaxCommentSize : 0);
  return end && end->directory_begin < end->directory_end;
}

bool is_one_whole_zip(ByteSource& whole) {
  const std::optional<EndRecord> end = find_end_record(whole, 0);
  if (!end || end->directory_begin == end->directory_end) return false;
  // The records are nearly always in the order of their members.
  const std::optional<ZipEntry> first = parse_record(read_sized(whole, end->directory_begin, record_size));
  return first && first->header_offset + end->shift == 0;
}

std::optional<ZipEntry> read_local_header(ByteSource& whole, uint64_t offset) {
  const std::string bytes = read_sized(whole, offset, local_header_size);
  if (!bytes.starts_with(kZipHeaderMagic) || bytes.size() < local_header_size(bytes)) return std::nullopt;
  return parse_entry(slice(bytes, 6), slice(bytes, kZipHeaderSize), 0, local_header_size(bytes));
}

ZipDirectory::ZipDirectory(ByteSource& whole, Budget& budget)
    : whole_(whole), begin_(whole.seekable_size().value_or(0)), end_(begin_) {
  std::optional<EndRecord> end = find_end_record(whole, 0);
  if (!end) end = find_end_record(whole, kMaxCommentSize);
  if (!end) return;
  is_split_ = end->is_split;
  is_whole_ = !is_split_ && read_records(end->directory_begin, end->directory_end, end->shift, budget);
  std::sort(listings_.begin(), listings_.end(), [](const Listing& a, const Listing& b) {
    return std::tie(a.header_offset, a.record_offset) < std::tie(b.header_offset, b.record_offset);
  });
  if (!is_whole_) return;
  begin_ = end->directory_begin;
  end_ = end->comment_begin;
}

bool ZipDirectory::read_records(uint64_t begin, uint64_t end, uint64_t shift, Budget& budget) {
  Range range(whole_, begin, end);
  Input records(range, budget, Origin::counted);
  // One more than the limit is enough for the budget to refuse it.
  while (!records.peek(1).empty() && listings_.size() <= kMaxMembers) {
    const std::optional<ZipEntry> entry = parse_record(records.peek(record_size(records.peek(kRecordSize))));
    if (!entry) return false;
    note_name(entry->name);
    listings_.push_back({entry->header_offset + shift, begin + records.position()});
    records.consume(entry->record_size);
  }
  return true;
}

void ZipDirectory::note_name(std::string_view name) {
  has_content_types_ |= name == "[Content_Types].xml";
  has_office_part_ |= name.starts_with("word/") || name.starts_with("xl/") || name.starts_with("ppt/");
  has_mimetype_ |= name == "mimetype" || name == "META-INF/manifest.xml";
  has_content_ |= name == "content.xml";
}

std::optional<ZipEntry> ZipDirectory::entry(const Listing& listing) const {
  return parse_record(read_sized(whole_, listing.record_offset, record_size));
}

}  // namespace uscan::unpack
