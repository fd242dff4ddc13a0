#include "extractors/office_workbook.h"

#include <array>

#include "archives/zip_member.h"
#include "extractors/extractor.h"

namespace uscan::unpack {
namespace {

// The members are read again and counted then, so a survey has a bound of its own, which only a bomb reaches.
constexpr uint64_t kLeastAllowance = 64 * kMiB;
constexpr uint64_t kAllowancePerByte = 200;

// A title that is not among the shared strings is sought only this far into a sheet.
constexpr uint64_t kSheetHeadSize = uint64_t{64} << 10;

class Survey {
 public:
  Survey(Layer& layer, ByteSource& whole, const ZipDirectory& directory)
      : layer_(layer),
        whole_(whole),
        directory_(directory),
        allowance_(kLeastAllowance + kAllowancePerByte * whole.seekable_size().value_or(0)) {}

  std::unique_ptr<SharedStrings> run() {
    for_each_part("xl/sharedStrings", [&](Input& part) {
      if (strings_) return;
      strings_ = std::make_unique<SharedStrings>();
      strings_->read(part);
    });
    if (!strings_) return nullptr;
    for_each_part("xl/worksheets/", [&](Input& part) { read_sheet(part); });
    if (strings_->has_titles() && (strings_->is_overfull() || allowance_ == 0)) {
      layer_.fail(
          {ErrorReason::limit, "the workbook is too large to match its cells with their titles; save it as CSV"});
    }
    return std::move(strings_);
  }

 private:
  template <typename Read>
  void for_each_part(std::string_view name_start, Read read) {
    for (const ZipDirectory::Listing& listing : directory_.listings()) {
      if (allowance_ == 0 || layer_.halted()) return;
      const std::optional<ZipEntry> entry = directory_.entry(listing);
      if (!entry || !entry->name.starts_with(name_start) || !entry->name.ends_with(".xml")) continue;
      const std::optional<ZipEntry> local = read_local_header(whole_, listing.header_offset);
      if (!local || ZipMember::obstacle(*entry)) continue;
      const uint64_t size = whole_.seekable_size().value_or(0);
      const uint64_t begin = std::min(size, listing.header_offset + local->record_size);
      const uint64_t end = begin + std::min(entry->stored_size, size - begin);
      ZipMember member(whole_, begin, end, *entry, false, layer_.budget());
      Input unbounded(member, layer_.budget(), Origin::counted);
      Part bounded(unbounded, allowance_);
      Input part(bounded, layer_.budget(), Origin::counted);
      read(part);
      allowance_ -= std::min(allowance_, unbounded.position() + member.used());
    }
  }

  // Extracting a sheet names its strings. The text is not needed yet.
  void read_sheet(Input& part) {
    const std::unique_ptr<Extractor> text = extract_office_text(part, "", strings_.get());
    std::array<char, 1024> discarded{};
    while (part.position() < kSheetHeadSize || strings_->has_titles()) {
      const ReadResult got = text->read(discarded);
      if (!got || *got == 0) return;
    }
  }

  Layer& layer_;
  ByteSource& whole_;
  const ZipDirectory& directory_;
  uint64_t allowance_;
  std::unique_ptr<SharedStrings> strings_;
};

}  // namespace

std::unique_ptr<SharedStrings> survey_workbook(Layer& layer, ByteSource& whole, const ZipDirectory& directory) {
  return Survey(layer, whole, directory).run();
}

}  // namespace uscan::unpack
