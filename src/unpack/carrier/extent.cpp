#include "carrier/extent.h"

#include "archives/readers.h"
#include "archives/zip_directory.h"
#include "bytes.h"
#include "spool.h"

namespace uscan::unpack {
namespace {

// What has been consumed of an input since some point: a copy, unless the input can seek.
class Taken {
 public:
  explicit Taken(Input& input) : input_(input), begin_(input.position()) {
    if (!input.seekable_size()) spool_ = std::make_unique<Spool>(input.budget());
  }

  void take(uint64_t size) {
    for (std::string_view bytes; size > 0 && !(bytes = input_.need(1).substr(0, size)).empty(); size -= bytes.size()) {
      if (spool_ && !failure_) failure_ = spool_->append(bytes);
      input_.consume(bytes.size());
    }
  }

  bool ends_own_zip() {
    Range range(input_, begin_, input_.position());
    return is_one_whole_zip(spool_ ? static_cast<ByteSource&>(*spool_) : range);
  }

  Result<std::unique_ptr<ByteSource>, Failure> finish() {
    if (failure_) return *failure_;
    if (spool_) return std::unique_ptr<ByteSource>(std::move(spool_));
    return std::unique_ptr<ByteSource>(std::make_unique<Range>(input_, begin_, input_.position()));
  }

 private:
  Input& input_;
  uint64_t begin_;
  std::unique_ptr<Spool> spool_;
  std::optional<Failure> failure_;
};

// A zip that is stored inside this one has an end record too.
void take_zip(Input& input, Taken& taken) {
  for (std::string_view bytes = input.need(kZipEndSize); bytes.size() >= kZipEndSize; bytes = input.need(kZipEndSize)) {
    const size_t at = bytes.find(kZipEndMagic);
    if (at != 0) {
      taken.take(std::min(at, bytes.size() - kZipEndMagic.size() + 1));
      continue;
    }
    const uint64_t comment_size = little_endian(bytes, 20, 2);
    taken.take(kZipEndSize);
    if (taken.ends_own_zip()) return taken.take(comment_size);
  }
  taken.take(UINT64_MAX);
}

}  // namespace

Result<std::unique_ptr<ByteSource>, Failure> take_archive(Input& input, Format format) {
  Taken taken(input);
  if (format == Format::zip) {
    take_zip(input, taken);
  } else {
    taken.take(stated_size_of_seven_zip(input.peek(kSniffSize)));
  }
  return taken.finish();
}

}  // namespace uscan::unpack
