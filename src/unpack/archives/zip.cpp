// Read here rather than by libarchive, which trusts either the directory or the local headers and hides whatever that
// one leaves out. This walks the file from start to end, so every byte is in a member, a header or a stray piece.
#include <algorithm>

#include "archives/readers.h"
#include "archives/zip_directory.h"
#include "archives/zip_member.h"
#include "bytes.h"
#include "extractors/extractor.h"
#include "extractors/office_workbook.h"

namespace uscan::unpack {
namespace {

constexpr std::string_view kDescriptorMagic = "PK\7\10";
// A data descriptor, or the marker at the start of a split archive.
constexpr uint64_t kMaxFramingSize = 24;

class ZipReader {
 public:
  explicit ZipReader(Layer& layer)
      : layer_(layer),
        whole_(layer.seekable()),
        size_(whole_.seekable_size().value_or(0)),
        directory_(whole_, layer.budget()) {}

  void read() {
    if (!layer_.admit(directory_.is_office_document() ? Kind::document : Kind::archive)) return;
    if (directory_.is_office_document()) shared_strings_ = survey_workbook(layer_, whole_, directory_);
    for (const ZipDirectory::Listing& listing : directory_.listings()) {
      if (layer_.halted()) return;
      read_listed(listing);
    }
    read_unlisted(directory_.begin());
    position_ = directory_.end();
    read_stray(size_);
    if (directory_.is_split()) {
      layer_.fail({ErrorReason::unsupported, "this is one part of a split zip; join the parts and scan the result"});
    } else if (!directory_.is_whole() && !is_cut_in_member_) {
      layer_.fail(corrupt("the zip directory is missing or damaged"));
    }
  }

 private:
  void read_listed(const ZipDirectory::Listing& listing) {
    const std::optional<ZipEntry> entry = directory_.entry(listing);
    if (!entry) return layer_.fail(corrupt("the zip directory is missing or damaged"));
    if (!entry->comment.empty()) {
      MemorySource comment(entry->comment);
      layer_.open_stray(comment);
    }
    const std::optional<ZipEntry> local = read_local_header(whole_, listing.header_offset);
    if (!local) return layer_.fail_member(entry->name, corrupt("the member's header is missing or damaged"));
    read_unlisted(listing.header_offset);
    const uint64_t begin = listing.header_offset + local->record_size;
    const uint64_t end = end_of(begin, entry->stored_size);
    // Members that share their data are a bomb even if it decodes to nothing.
    if (listing.header_offset < position_) layer_.budget().spend_bytes(end - listing.header_offset);
    const uint64_t used_end = read_member(*entry, begin, end, true);
    position_ = std::max(position_, used_end);
    has_descriptor_ = entry->has_descriptor();
  }

  // Reads what lies between here and `end`: members that the directory does not list, and anything else.
  void read_unlisted(uint64_t end) {
    while (position_ < end && !layer_.halted()) {
      const uint64_t header = find_header(position_, end);
      read_stray(header);
      const std::optional<ZipEntry> entry = header < end ? read_local_header(whole_, header) : std::nullopt;
      if (!entry) return read_stray(end);
      const uint64_t begin = header + entry->record_size;
      uint64_t data_end = end_of(begin, entry->stored_size);
      if (entry->has_descriptor()) data_end = entry->method == 0 ? find_descriptor(begin, end) : std::max(begin, end);
      // Stored data that runs to the end of the file has lost its descriptor, and so fails the check.
      position_ =
          read_member(*entry, begin, data_end, !entry->has_descriptor() || (entry->method == 0 && data_end == size_));
      has_descriptor_ = entry->has_descriptor();
    }
  }

  // Returns where the member's data ends, as far as can be told.
  uint64_t read_member(const ZipEntry& entry, uint64_t begin, uint64_t end, bool is_sized) {
    if (entry.name.ends_with('/') && entry.size == 0 && is_sized && entry.stored_size <= kMaxFramingSize) {
      layer_.budget().spend_member();
      return end;
    }
    if (const std::optional<Failure> obstacle = ZipMember::obstacle(entry)) {
      layer_.fail_member(entry.name, *obstacle);
      return is_sized ? end : find_header(begin, end);
    }
    ZipMember member(whole_, begin, end, entry, is_sized, layer_.budget());
    if (is_office_text_part(entry.name, directory_.is_office_document())) {
      layer_.open_office_text(entry.name, member, shared_strings_.get());
    } else {
      layer_.open_member(entry.name, member);
    }
    const uint64_t used_end = std::min(end, begin + member.used());
    is_cut_in_member_ = member.failed() && used_end == size_;
    return used_end;
  }

  void read_stray(uint64_t end) {
    const uint64_t begin = std::exchange(position_, std::max(position_, end));
    const bool may_be_framing = std::exchange(has_descriptor_, false) || (begin == 0 && end <= 4);
    if (begin >= end || (may_be_framing && end - begin <= kMaxFramingSize)) return;
    Range stray(whole_, begin, end);
    layer_.open_stray(stray);
  }

  uint64_t end_of(uint64_t begin, uint64_t size) const { return begin + std::min(size, size_ - begin); }

  // The first place in the range where `magic` starts bytes that `confirm` accepts, or `end`.
  template <typename Confirm>
  uint64_t find(std::string_view magic, uint64_t begin, uint64_t end, Confirm confirm) {
    Range range(whole_, begin, end);
    Input input(range, layer_.budget(), Origin::counted);
    while (input.skip_to(magic)) {
      if (confirm(input.peek(kZipHeaderSize), input.position())) return begin + input.position();
      input.consume(1);
    }
    return std::max(begin, end);
  }

  uint64_t find_header(uint64_t begin, uint64_t end) {
    if (end - begin < kZipHeaderSize) return end;
    return find(kZipHeaderMagic, begin, end, [](std::string_view bytes, uint64_t) { return is_zip_header(bytes); });
  }

  // Stored data has no end of its own, but its descriptor states the distance to its start.
  uint64_t find_descriptor(uint64_t begin, uint64_t end) {
    return find(kDescriptorMagic, begin, end, [](std::string_view bytes, uint64_t distance) {
      return little_endian(bytes, 8, 4) == static_cast<uint32_t>(distance);
    });
  }

  Layer& layer_;
  ByteSource& whole_;
  uint64_t size_;
  ZipDirectory directory_;
  std::unique_ptr<SharedStrings> shared_strings_;
  uint64_t position_ = 0;
  bool has_descriptor_ = false;
  bool is_cut_in_member_ = false;
};

}  // namespace

void read_zip(Layer& layer) { ZipReader(layer).read(); }

}  // namespace uscan::unpack
