#include "uscan/unpack/file_tree.h"

#include <archive.h>
#include <archive_entry.h>

#include <filesystem>
#include <memory>

#include "archives/decompressor.h"
#include "format.h"

namespace uscan::unpack {
namespace {

const Failure kDamaged{ErrorReason::corrupt, "the tar is damaged or cut short"};

// Tools that allow lazy pulling compress each file as a stream of its own.
class SuccessiveStreams final : public ByteSource {
 public:
  SuccessiveStreams(Input& input, Method method, std::string_view name) : input_(input), method_(method), name_(name) {}

  ReadResult read(std::span<char> into) override {
    while (stream_ || input_.skip_zeros()) {
      if (!stream_) stream_.emplace(input_, input_.budget(), method_, name_);
      ReadResult got = stream_->read(into);
      if (!got) return input_.failure().value_or(got.error());
      if (*got > 0) return got;
      stream_.reset();
    }
    return size_t{0};
  }

 private:
  Input& input_;
  Method method_;
  std::string_view name_;
  std::optional<Decompressor> stream_;
};

// As a source it gives the data of the current entry.
class TarReader final : public ByteSource {
 public:
  explicit TarReader(Input& input) : input_(input) {}

  // False if the tar is damaged. Leaves the input just after what was read of it.
  bool visit_entries(TreeVisitor& visitor) {
    if (!archive_ || archive_read_support_format_tar(archive_.get()) != ARCHIVE_OK ||
        archive_read_open(archive_.get(), this, nullptr, on_read, nullptr) != ARCHIVE_OK) {
      return false;
    }
    archive_entry* entry = nullptr;
    int status = ARCHIVE_OK;
    while (!input_.budget().halted()) {
      status = archive_read_next_header(archive_.get(), &entry);
      if (status != ARCHIVE_OK && status != ARCHIVE_WARN) break;
      input_.budget().spend_member();
      block_ = {};
      visit(entry, visitor);
    }
    const auto used = static_cast<uint64_t>(archive_filter_bytes(archive_.get(), -1));
    if (used > input_.position()) input_.skip(used - input_.position());
    return status == ARCHIVE_EOF;
  }

  ReadResult read(std::span<char> into) override {
    while (block_.empty()) {
      const void* data = nullptr;
      size_t size = 0;
      la_int64_t offset = 0;
      const int status = archive_read_data_block(archive_.get(), &data, &size, &offset);
      if (status == ARCHIVE_EOF) return size_t{0};
      if (status != ARCHIVE_OK) return cause_of_failure();
      block_ = {static_cast<const char*>(data), size};
    }
    const size_t size = block_.copy(into.data(), into.size());
    block_.remove_prefix(size);
    return size;
  }

 private:
  void visit(archive_entry* entry, TreeVisitor& visitor) {
    const char* const name = archive_entry_pathname(entry);
    const std::filesystem::path from_root = std::string("/") + (name != nullptr ? name : "(unreadable name)");
    const std::string path = from_root.lexically_normal().relative_path();
    const auto size = static_cast<uint64_t>(archive_entry_size(entry));
    const auto type = archive_entry_filetype(entry);
    if (type == AE_IFDIR || (archive_entry_hardlink(entry) != nullptr && size == 0)) return;
    if (type == AE_IFREG || type == 0) return visitor.file(path, size, *this);
    visitor.skipped(path, type == AE_IFLNK ? SkipReason::symlink : SkipReason::special);
  }

  Failure cause_of_failure() const {
    return input_.budget().exhaustion().value_or(input_.failure().value_or(kDamaged));
  }

  // The last piece is consumed only now, so that what the tar leaves of it is still there.
  static la_ssize_t on_read(archive* /*unused*/, void* data, const void** bytes) {
    auto& self = *static_cast<TarReader*>(data);
    self.input_.skip(self.given_ - self.input_.position());
    std::string_view piece = self.input_.peek(kTarBlockSize);
    if (piece.size() > kTarBlockSize) piece.remove_suffix(piece.size() % kTarBlockSize);
    self.given_ += piece.size();
    *bytes = piece.data();
    return static_cast<la_ssize_t>(piece.size());
  }

  Input& input_;
  uint64_t given_ = 0;
  std::string_view block_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(), archive_read_free};
};

std::optional<Failure> read_plain(Input& input, TreeVisitor& visitor) {
  input.read_in_bulk();
  const bool is_tar = is_tar_header(input.peek(kTarBlockSize).substr(0, kTarBlockSize));
  const bool is_damaged = is_tar && !TarReader(input).visit_entries(visitor);
  const bool starts_with_end_marker = input.peek(kTarBlockSize).starts_with(std::string(kTarBlockSize, '\0'));
  const bool has_more = is_tar || starts_with_end_marker ? input.skip_zeros() : !input.peek(1).empty();
  if (has_more && !input.budget().halted()) visitor.remainder(input);
  input.skip(UINT64_MAX);
  if (input.failure()) return input.failure();
  return is_damaged ? std::optional(kDamaged) : std::nullopt;
}

}  // namespace

std::optional<Failure> read_file_tree(ByteSource& source, const Limits& limits, const StopFlag& stop,
                                      TreeVisitor& visitor) {
  Budget budget(limits, stop, 0);
  Input outer(source, budget, Origin::outermost);
  outer.read_in_bulk();
  const std::optional<Signature> signature = identify(outer.peek(kSniffSize).substr(0, kSniffSize));
  std::optional<Failure> failure;
  if (signature && (signature->format == Format::gzip || signature->format == Format::zstd)) {
    SuccessiveStreams streams(outer, signature->format == Format::gzip ? Method::gzip : Method::zstd, signature->name);
    Input plain(streams, budget, Origin::expanded);
    failure = read_plain(plain, visitor);
  } else {
    failure = read_plain(outer, visitor);
  }
  // The outermost cause is the true one.
  if (budget.exhaustion()) return budget.exhaustion();
  return outer.failure() ? outer.failure() : failure;
}

}  // namespace uscan::unpack
