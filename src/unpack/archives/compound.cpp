// A compound file (MS-CFB) is a small filesystem. Its streams keep their strings in the clear, but their sectors may
// lie in any order, so it is scanned as data with each stream's sectors put together. Free sectors, which hold what was
// deleted, are among them. A file that was written in one go keeps its order, and so its offsets.
#include <vector>

#include "archives/readers.h"
#include "bytes.h"
#include "extractors/old_document.h"
#include "extractors/old_workbook.h"

namespace uscan::unpack {
namespace {

constexpr size_t kHeaderSize = 512;
constexpr size_t kListedInHeader = 109;
constexpr size_t kEntrySize = 128;
constexpr uint64_t kMostSectors = uint64_t{4} << 20;

std::string name_in(std::string_view entry) {
  std::string name;
  transcode_to_utf8(slice(entry, 0, std::min<uint64_t>(little_endian(entry, 64, 2), 64)), TextEncoding::utf16le, true,
                    name);
  return std::string(until_nul(name));
}

class CompoundFile final : public ByteSource {
 public:
  explicit CompoundFile(ByteSource& whole)
      : whole_(whole),
        header_(read_range(whole, 0, kHeaderSize)),
        sector_size_(byte_at(header_, 30) == 12 ? 4096 : 512) {
    // The header takes the place of one sector.
    const uint64_t size = whole.seekable_size().value_or(0);
    next_.assign(std::min((size - std::min<uint64_t>(size, 1)) / sector_size_, kMostSectors), kEnd);
    read_table();
    arrange();
  }

  bool is_encrypted() {
    return has_entry([&](std::string_view entry) { return says_encrypted(entry); });
  }

  bool has_stream(std::string_view name) {
    return has_entry([&](std::string_view entry) { return name_in(entry) == name; });
  }

  void rewind() { position_ = 0; }

  ReadResult read(std::span<char> into) override {
    const uint64_t index = position_ / sector_size_;
    uint64_t offset = position_;
    if (index > 0 && index <= order_.size()) {
      // As many as lie in a row.
      size_t count = 1;
      while (count * sector_size_ < into.size() && index + count <= order_.size() &&
             order_[index + count - 1] == order_[index - 1] + count) {
        ++count;
      }
      offset = offset_of(order_[index - 1]) + position_ % sector_size_;
      into = into.first(std::min<uint64_t>(into.size(), count * sector_size_ - position_ % sector_size_));
    } else if (index == 0) {
      into = into.first(std::min<uint64_t>(into.size(), sector_size_ - position_));
    }
    ReadResult got = whole_.read_at(offset, into);
    // A last sector that is cut short may have been moved forward.
    if (got && *got == 0 && index < order_.size()) {
      position_ = (index + 1) * sector_size_;
      return read(into);
    }
    if (got) position_ += *got;
    return got;
  }

 private:
  static constexpr uint32_t kEnd = 0xfffffffe;

  uint64_t offset_of(uint64_t sector) const { return (sector + 1) * sector_size_; }
  std::string read_sector(uint64_t sector) { return read_range(whole_, offset_of(sector), sector_size_); }

  template <typename Test>
  bool has_entry(Test fits) {
    uint32_t sector = little_endian(header_, 48, 4);
    for (size_t left = next_.size(); sector < next_.size() && left > 0; sector = next_[sector], --left) {
      const std::string entries = read_sector(sector);
      for (size_t at = 0; at + kEntrySize <= entries.size(); at += kEntrySize) {
        if (fits(std::string_view(entries).substr(at, kEntrySize))) return true;
      }
    }
    return false;
  }

  // The header lists the first sectors of the table, and a chain of further sectors lists the rest.
  void read_table() {
    std::string list(slice(header_, kHeaderSize - 4 * kListedInHeader));
    uint64_t next_list = little_endian(header_, 68, 4);
    for (size_t filled = 0, at = 0; filled < next_.size(); at += 4) {
      if (at + 4 > list.size()) {
        list = read_sector(next_list);
        if (list.size() < sector_size_) return;
        next_list = little_endian(list, sector_size_ - 4, 4);
        list.resize(sector_size_ - 4);
        at = 0;
      }
      const std::string table = read_sector(little_endian(list, at, 4));
      if (table.size() < sector_size_) return;
      for (size_t entry = 0; entry < table.size() && filled < next_.size(); entry += 4) {
        next_[filled++] = little_endian(table, entry, 4);
      }
    }
  }

  // Chains from their first sectors, then whatever a loop in the table has left.
  void arrange() {
    std::vector<bool> follows_another(next_.size());
    std::vector<bool> is_placed(next_.size());
    for (const uint32_t next : next_) {
      if (next < next_.size()) follows_another[next] = true;
    }
    for (const bool only_first : {true, false}) {
      for (uint32_t first = 0; first < next_.size(); ++first) {
        if (only_first && follows_another[first]) continue;
        for (uint32_t sector = first; sector < next_.size() && !is_placed[sector]; sector = next_[sector]) {
          is_placed[sector] = true;
          order_.push_back(sector);
        }
      }
    }
  }

  // Newer Office files are wrapped whole. Word has a flag, Excel a second record, and PowerPoint one more stream.
  bool says_encrypted(std::string_view entry) {
    const std::string name = name_in(entry);
    if (name == "EncryptedPackage" || name == "EncryptedSummary") return true;
    const bool has_own_sectors = little_endian(entry, 120, 4) >= little_endian(header_, 56, 4);
    if (!has_own_sectors || (name != "WordDocument" && name != "Workbook" && name != "Book")) return false;
    const std::string start = read_sector(little_endian(entry, 116, 4));
    if (name == "WordDocument") return little_endian(start, 0, 2) == 0xa5ec && (byte_at(start, 11) & 1) != 0;
    constexpr uint64_t kPasswordRecord = 0x2f;
    for (uint64_t record = 0, at = 0; record < 4; ++record, at += 4 + little_endian(start, at + 2, 2)) {
      if (little_endian(start, at, 2) == kPasswordRecord) return true;
    }
    return false;
  }

  ByteSource& whole_;
  std::string header_;
  uint64_t sector_size_;
  std::vector<uint32_t> next_;
  std::vector<uint32_t> order_;
  uint64_t position_ = 0;
};

}  // namespace

void read_compound(Layer& layer) {
  CompoundFile file(layer.seekable());
  MovedStrings moved;
  if (file.is_encrypted()) {
    layer.refuse({Format::encrypted, "document"});
  } else {
    const auto move = [&](MovedStrings (&find_strings)(Input&)) {
      Input streams(file, layer.budget(), Origin::counted);
      moved.add(find_strings(streams));
      file.rewind();
    };
    if (file.has_stream("Workbook")) move(move_strings_of_workbooks);
    if (file.has_stream("WordDocument")) move(move_cells_of_documents);
  }
  if (moved.failure) layer.fail(*moved.failure);
  WithStringsMoved bytes(file, moved);
  layer.open_rearranged(bytes);
}

}  // namespace uscan::unpack
