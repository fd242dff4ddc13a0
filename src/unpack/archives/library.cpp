// The formats that libarchive reads for us. Each handle is told exactly one format and no filter that it does not
// need, so it never guesses, stacks layers behind our back or starts a program.
#include <archive.h>
#include <archive_entry.h>
#include <lzma.h>

#include <cerrno>
#include <clocale>
#include <cstdio>
#include <memory>
#include <string>

#include "archives/readers.h"
#include "bytes.h"
#include "uscan/base/ascii.h"

namespace {
thread_local uint64_t last_dictionary_size = 0;
}  // namespace

// The linker routes libarchive's calls through here; see CMakeLists.txt.
extern "C" lzma_ret __real_lzma_raw_decoder(lzma_stream* stream, const lzma_filter* filters);
extern "C" lzma_ret __wrap_lzma_raw_decoder(lzma_stream* stream, const lzma_filter* filters) {
  const uint64_t size = lzma_raw_decoder_memusage(filters);
  if (size != UINT64_MAX) last_dictionary_size = size;
  return __real_lzma_raw_decoder(stream, filters);
}

namespace uscan::unpack {
namespace {

constexpr size_t kReadSize = size_t{64} << 10;

// libarchive converts names to the locale's character set and gives none if it cannot. This leaves other threads alone.
class Utf8Locale {
 public:
  Utf8Locale() : previous_(uselocale(utf8())) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(previous_); }

 private:
  static locale_t utf8() {
    static const locale_t kLocale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return kLocale;
  }

  locale_t previous_;
};

// Whether the header at the end of a 7z archive is there, and matches its checksum.
bool has_whole_header(ByteSource& whole) {
  const std::string start = read_range(whole, 0, 32);
  const uint64_t size = little_endian(start, 20, 8);
  if (size > 16 * kMiB || stated_size_of_seven_zip(start) > whole.seekable_size()) return false;
  return crc32_of(read_range(whole, stated_size_of_seven_zip(start) - size, size)) == little_endian(start, 28, 4);
}

// An open archive. As a source it gives the data of the current entry.
class Handle final : public ByteSource {
 public:
  Handle(Layer& layer, Format format)
      : whole_(format == Format::seven_zip || format == Format::iso ? &layer.seekable() : nullptr),
        input_(layer.input()),
        window_(layer.budget()),
        start_(whole_ != nullptr ? 0 : input_.position()),
        position_(start_),
        format_(format) {
    is_usable_ = archive_ && enable(format) == ARCHIVE_OK;
    if (!is_usable_) return;
    archive_read_set_callback_data(archive_.get(), this);
    archive_read_set_read_callback(archive_.get(), on_read);
    if (format == Format::seven_zip) archive_read_set_seek_callback(archive_.get(), on_seek);
    is_usable_ = was_opened_ = archive_read_open1(archive_.get()) == ARCHIVE_OK;
  }

  // Null at the end, or once the archive is not usable.
  archive_entry* next_entry() {
    if (!is_usable_) return nullptr;
    // A tar's names are bytes already. In a UTF-8 locale the library would normalise them.
    std::optional<Utf8Locale> locale;
    if (format_ != Format::tar) locale.emplace();
    archive_entry* entry = nullptr;
    is_in_entry_ = false;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (status == ARCHIVE_EOF) return nullptr;
    is_usable_ = status == ARCHIVE_OK || status == ARCHIVE_WARN;
    if (!is_usable_) return nullptr;
    has_warned_ = status == ARCHIVE_WARN;
    const char* name = archive_entry_pathname(entry);
    name_ = name != nullptr ? name : "(unreadable name)";
    is_in_entry_ = true;
    entry_begin_ = used();
    entry_size_ = 0;
    block_ = {};
    failure_.reset();
    return entry;
  }

  // The block call, unlike archive_read_data, delivers the data that comes with a warning.
  ReadResult read(std::span<char> into) override {
    while (block_.empty()) {
      if (failure_) return *failure_;
      if (!next_block()) return size_t{0};
    }
    const size_t size = block_.copy(into.data(), into.size());
    block_.remove_prefix(size);
    return size;
  }

  const std::string& name() const { return name_; }
  bool is_usable() const { return is_usable_; }

  // Whether the current entry's data lies before its directory, where the library does not go back.
  bool is_out_of_order() const { return has_warned_ && contains(said(), "out-of-order"); }
  uint64_t used() const { return was_opened_ ? std::max<la_int64_t>(archive_filter_bytes(archive_.get(), -1), 0) : 0; }

  // The library's own words are not passed on, since some quote the archive.
  Failure describe_failure() const {
    const std::string said = this->said();
    if (contains(said, "encrypt")) return {ErrorReason::encrypted, "the archive is encrypted"};
    if (!archive_ || archive_errno(archive_.get()) == ENOMEM) return {ErrorReason::limit, "out of memory"};
    if (contains(said, "support") || contains(said, "codec") || contains(said, "filter")) {
      return {ErrorReason::unsupported, "the archive uses a method or feature that cannot be read"};
    }
    if (!is_surely_damage(said))
      return {ErrorReason::unsupported,
              "the archive cannot be read, and may be valid all the same; unpack it and scan the result"};
    return corrupt(contains(said, "crc") ? "the data does not match its checksum" : "the data is damaged or cut short");
  }

  // Leaves the input just after what the library has used of it.
  void give_back_unused() {
    const uint64_t end = start_ + used();
    if (whole_ == nullptr && end > input_.position()) input_.skip(end - input_.position());
  }

 private:
  std::string said() const {
    const char* words = archive_ ? archive_error_string(archive_.get()) : nullptr;
    return lowered(words != nullptr ? words : "");
  }

  // The library fails on some valid RAR and cab files, whose decoders are its own, and on rare fields of a 7z header.
  bool is_surely_damage(std::string_view said) const {
    if (format_ == Format::seven_zip) return is_in_entry_ || !has_whole_header(*whole_);
    if (format_ != Format::rar && format_ != Format::cab) return true;
    if (has_run_out_ && !contains(said, "crc")) return true;
    if (!is_in_entry_) return contains(said, "crc");
    const bool is_stored = used() - entry_begin_ == entry_size_ || (used() == entry_begin_ && entry_size_ == 0);
    return is_stored || contains(said, "checksum error cfdata");
  }

  int enable(Format format) {
    archive* handle = archive_.get();
    switch (format) {
      case Format::tar:
        return archive_read_support_format_tar(handle);
      case Format::seven_zip:
        return archive_read_support_format_7zip(handle);
      case Format::rar:
        return std::min(archive_read_support_format_rar(handle), archive_read_support_format_rar5(handle));
      case Format::cab:
        return archive_read_support_format_cab(handle);
      case Format::iso:
        return archive_read_support_format_iso9660(handle);
      case Format::cpio:
        return archive_read_support_format_cpio(handle);
      case Format::ar:
        return archive_read_support_format_ar(handle);
      case Format::lz4_legacy:
        return std::min(archive_read_support_filter_lz4(handle), archive_read_support_format_raw(handle));
      default:
        return std::min(archive_read_support_filter_compress(handle), archive_read_support_format_raw(handle));
    }
  }

  bool next_block() {
    const void* data = nullptr;
    size_t size = 0;
    la_int64_t offset = 0;
    last_dictionary_size = dictionary_size_;
    const int status = archive_read_data_block(archive_.get(), &data, &size, &offset);
    dictionary_size_ = last_dictionary_size;
    if (status == ARCHIVE_EOF) return false;
    if (status >= ARCHIVE_WARN && data != nullptr) block_ = {static_cast<const char*>(data), size};
    entry_size_ += block_.size();
    failure_ = status == ARCHIVE_OK ? window_.fill(dictionary_size_, size) : describe_failure();
    if (failure_ && (status == ARCHIVE_OK || status == ARCHIVE_FATAL)) is_usable_ = false;
    return true;
  }

  static la_ssize_t on_read(archive* /*unused*/, void* data, const void** bytes) {
    auto& self = *static_cast<Handle*>(data);
    std::string_view piece;
    if (self.whole_ != nullptr) {
      self.buffer_ = read_range(*self.whole_, self.position_, kReadSize);
      piece = self.buffer_;
    } else {
      // The last piece is consumed only now, so that what the archive leaves of it is still there.
      self.input_.skip(self.position_ - self.input_.position());
      self.input_.need(1);
      piece = self.input_.peek(kTarBlockSize);
      // Whole blocks, or looking ahead at one could take the start of it out of the input.
      if (piece.size() > kTarBlockSize) piece.remove_suffix(piece.size() % kTarBlockSize);
    }
    self.has_run_out_ = piece.empty();
    self.position_ += piece.size();
    *bytes = piece.data();
    return static_cast<la_ssize_t>(piece.size());
  }

  static la_int64_t on_seek(archive* /*unused*/, void* data, la_int64_t offset, int whence) {
    auto& self = *static_cast<Handle*>(data);
    if (whence == SEEK_SET) self.position_ = 0;
    if (whence == SEEK_END) self.position_ = self.whole_->seekable_size().value_or(0);
    self.position_ += static_cast<uint64_t>(offset);
    return self.position_ > INT64_MAX ? ARCHIVE_FATAL : static_cast<la_int64_t>(self.position_);
  }

  ByteSource* whole_;
  Input& input_;
  Window window_;
  uint64_t start_;
  uint64_t position_;
  Format format_;
  bool is_in_entry_ = false;
  bool has_run_out_ = false;
  uint64_t entry_begin_ = 0;
  uint64_t entry_size_ = 0;
  uint64_t dictionary_size_ = 0;
  std::string buffer_;
  std::string name_;
  std::string_view block_;
  std::optional<Failure> failure_;
  bool was_opened_ = false;
  bool has_warned_ = false;
  bool is_usable_ = false;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(), archive_read_free};
};

// Members of GNU ar archives have no type, so this asks what an entry is not.
bool has_content(archive_entry* entry, Format format, std::string_view name) {
  if (format == Format::ar) return name != "/" && name != "//" && name != "/SYM64/" && !name.starts_with("__.SYMDEF");
  if (archive_entry_hardlink(entry) != nullptr && archive_entry_size(entry) == 0) return false;
  return archive_entry_filetype(entry) == AE_IFREG || archive_entry_filetype(entry) == 0;
}

void read_entry(Layer& layer, Handle& handle, archive_entry* entry, Format format) {
  const bool is_stored = format == Format::tar || format == Format::cpio || format == Format::ar;
  const Origin origin = is_stored && layer.input().origin() != Origin::outermost ? Origin::counted : Origin::expanded;
  if (!has_content(entry, format, handle.name())) {
    layer.budget().spend_member();
  } else if (archive_entry_is_data_encrypted(entry) != 0) {
    layer.fail_member(handle.name(), {ErrorReason::encrypted, "the member is encrypted"});
  } else {
    layer.open_member(handle.name(), handle, origin);
  }
}

bool is_rar_volume(std::string_view head) {
  if (byte_at(head, 6) == 0) return (byte_at(head, 10) & 1) != 0;
  // After the checksum: the header's size, type and flags, the size of its extra area if any, then the archive's flags.
  size_t at = 12;
  const auto next_number = [&] {
    const uint8_t low = byte_at(head, at);
    while (byte_at(head, at++) >= 0x80) {
    }
    return low;
  };
  next_number();
  if (next_number() != 1) return false;
  if ((next_number() & 1) != 0) next_number();
  return (next_number() & 1) != 0;
}

bool is_one_part(Layer& layer, Format format) {
  const std::string_view head = layer.input().peek(kTarBlockSize);
  if (format == Format::rar) return is_rar_volume(head);
  if (format == Format::cab) return (byte_at(head, 30) & 3) != 0;
  if (format != Format::seven_zip || !layer.name().ends_with(".001")) return false;
  const uint64_t stated_size = stated_size_of_seven_zip(head);
  return layer.seekable().seekable_size() < stated_size;
}

void read_entries(Layer& layer, Handle& handle, Format format) {
  while (archive_entry* entry = handle.next_entry()) {
    if (is_compression(format)) return layer.open_decompressed(handle);
    read_entry(layer, handle, entry, format);
    if (layer.halted() || !handle.is_usable()) return;
  }
  if (!handle.is_usable()) layer.fail(handle.describe_failure());
}

}  // namespace

uint64_t stated_size_of_seven_zip(std::string_view head) {
  constexpr uint64_t kStartSize = 32;
  constexpr uint64_t kLargest = UINT64_MAX / 4;
  return kStartSize + std::min(little_endian(head, 12, 8), kLargest) + std::min(little_endian(head, 20, 8), kLargest);
}

void read_iso_members(Layer& layer, const std::function<void(uint64_t begin, uint64_t end)>& note) {
  Handle handle(layer, Format::iso);
  while (archive_entry* entry = handle.next_entry()) {
    if (handle.is_out_of_order()) {
      layer.fail({ErrorReason::unsupported, "the image has files of an earlier session; mount it and scan the files"});
    } else {
      const uint64_t begin = handle.used();
      read_entry(layer, handle, entry, Format::iso);
      if (has_content(entry, Format::iso, handle.name())) note(begin, handle.used());
    }
    if (layer.halted() || !handle.is_usable()) break;
  }
  if (handle.is_usable()) return;
  layer.fail({ErrorReason::unsupported, "the image's directory cannot be read; mount it and scan the files"});
}

void read_with_library(Layer& layer, const Signature& signature) {
  // First, since a layer has one error, and to the library a part looks damaged.
  if (is_one_part(layer, signature.format)) {
    layer.fail({ErrorReason::unsupported, "this is one part of a split archive; unpack it and scan the result"});
    layer.expect_damage();
  }
  Handle handle(layer, signature.format);
  read_entries(layer, handle, signature.format);
  handle.give_back_unused();
  // An initramfs is several archives in a row.
  if (signature.format == Format::cpio) layer.open_stray(layer.input());
}

}  // namespace uscan::unpack
