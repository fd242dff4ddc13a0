#include "image/blob.h"

#include "remote/download.h"
#include "remote/recollection.h"
#include "uscan/net/digest.h"
#include "uscan/unpack/file_tree.h"

namespace uscan::sources {
namespace {

constexpr size_t kDrainSize = size_t{64} << 10;

net::Digester digester_for(std::string_view digest) {
  using Algorithm = net::Digester::Algorithm;
  return net::Digester(digest.starts_with("sha512:") ? Algorithm::sha512 : Algorithm::sha256);
}

std::string_view hex_of(std::string_view digest) { return digest.substr(digest.find(':') + 1); }

// Hashes the bytes as they pass, and ends them once there are more than were promised.
class VerifiedBytes final : public ByteSource {
 public:
  VerifiedBytes(ByteSource& source, const ContentDescriptor& descriptor)
      : source_(source), descriptor_(descriptor), digester_(digester_for(descriptor.digest)) {}

  ReadResult read(std::span<char> into) override {
    if (failure_) return *failure_;
    if (ended_ || into.empty()) return size_t{0};
    ReadResult got = source_.read(into);
    if (!got) {
      failure_ = got.error();
      return got;
    }
    digester_.add({into.data(), *got});
    size_ += *got;
    ended_ = *got == 0 || size_ > descriptor_.size.value_or(UINT64_MAX);
    return got;
  }

  // Reads what the scan has left, since only the whole can be checked.
  std::optional<Failure> verify() {
    for (std::string rest(kDrainSize, '\0'); !ended_ && read(rest);) {
    }
    if (failure_) return failure_;
    if (digester_.finish() != hex_of(descriptor_.digest)) {
      return Failure{ErrorReason::corrupt, "the content does not match its digest, " + descriptor_.digest};
    }
    if (size_ != descriptor_.size.value_or(size_)) {
      return Failure{ErrorReason::corrupt, "the content does not have the size that its manifest gives"};
    }
    return std::nullopt;
  }

 private:
  ByteSource& source_;
  const ContentDescriptor& descriptor_;
  net::Digester digester_;
  uint64_t size_ = 0;
  bool ended_ = false;
  std::optional<Failure> failure_;
};

// Repeats each event for every image.
class EachImage final : public model::ForwardingSink {
 public:
  EachImage(model::EventSink& next, const std::vector<std::string_view>& images)
      : ForwardingSink(next), images_(images) {}

  void findings(std::span<model::Finding> batch) override {
    for (const std::string_view image : images_) {
      std::vector<model::Finding> copies(batch.begin(), batch.end());
      for (model::Finding& finding : copies) finding.source = image;
      ForwardingSink::findings(copies);
    }
  }

  void skip(const model::Location& location, SkipReason reason) override {
    for (const std::string_view image : images_) ForwardingSink::skip({location.path, image, location.layer}, reason);
  }

  void error(const model::Location& location, const Failure& failure) override {
    for (const std::string_view image : images_) ForwardingSink::error({location.path, image, location.layer}, failure);
  }

 private:
  const std::vector<std::string_view>& images_;
};

// A failure of the stream is the blob's to report, which knows the first cause. To the scanner the bytes just end.
class UpToFailure final : public ByteSource {
 public:
  explicit UpToFailure(ByteSource& source) : source_(source) {}

  ReadResult read(std::span<char> into) override {
    const ReadResult got = source_.read(into);
    return got ? *got : 0;
  }

 private:
  ByteSource& source_;
};

// For what is no file of the image.
std::string own_name(const Blob& blob) {
  if (blob.role == Blob::Role::config) return "IMAGE_CONFIG";
  if (blob.role == Blob::Role::manifest) return "IMAGE_MANIFEST";
  if (blob.descriptor.media_type.find("in-toto") != std::string::npos) return "IMAGE_ATTESTATION";
  return blob.descriptor.title.empty() ? blob.descriptor.digest : blob.descriptor.title;
}

std::string_view layer_of(const Blob& blob) {
  return blob.role == Blob::Role::layer ? std::string_view(blob.descriptor.digest) : "";
}

class BlobScan final : public unpack::TreeVisitor {
 public:
  BlobScan(const Blob& blob, Access& access, scan::ItemScanner& scanner, model::EventSink& sink,
           CleanWatch* watch = nullptr)
      : blob_(blob), access_(access), scanner_(scanner), sink_(sink), watch_(watch) {}

  uint64_t files = 0;
  uint64_t skipped_files = 0;  // Counted only with a watch.

  void run() {
    const ContentDescriptor& descriptor = blob_.descriptor;
    const auto open = [&](const net::Headers& headers) {
      return blob_.registry->open_blob(descriptor.digest, headers);
    };
    Download download(access_, open, Download::Identity::digest, descriptor.size);
    MemorySource inline_data(descriptor.data ? std::string_view(*descriptor.data) : "");
    VerifiedBytes bytes(descriptor.data ? static_cast<ByteSource&>(inline_data) : download, descriptor);

    std::optional<Failure> failure;
    if (blob_.role == Blob::Role::layer) {
      failure = unpack::read_file_tree(bytes, access_.options().limits, access_.stop(), *this);
    } else {
      remainder(bytes);
    }
    const bool was_cut_off = failure && failure->reason == ErrorReason::limit;
    if (const std::optional<Failure> unverified = was_cut_off ? std::nullopt : bytes.verify()) failure = unverified;
    if (!failure) return;
    if (failure->reason == ErrorReason::missing && descriptor.is_foreign) {
      failure->message = "it is a foreign layer, which the registry lacks and no other host is asked for";
    }
    scanner_.fail(provenance_of(own_name(blob_)).location(), *failure, sink_);
  }

  void file(const std::string& path, uint64_t size, ByteSource& bytes) override { scan_item(path, size, bytes); }

  void skipped(const std::string& path, SkipReason reason) override {
    ++files;
    ++skipped_files;
    scanner_.tally().pass_over(sink_, provenance_of(path).location(), reason);
  }

  void remainder(ByteSource& bytes) override {
    UpToFailure quiet(bytes);
    scan_item(own_name(blob_), std::nullopt, quiet);
  }

 private:
  model::Provenance provenance_of(const std::string& path) const {
    return {.file = path, .source = blob_.images.front(), .layer = layer_of(blob_)};
  }

  void scan_item(const std::string& path, std::optional<uint64_t> size, ByteSource& bytes) {
    if (!access_.options().filter.selects(path, path)) return skipped(path, SkipReason::excluded);
    scanner_.scan({.provenance = provenance_of(path), .bytes = bytes, .size = size}, sink_);
    ++files;
    if (watch_ != nullptr && watch_->last_skipped(path)) ++skipped_files;
  }

  const Blob& blob_;
  Access& access_;
  scan::ItemScanner& scanner_;
  model::EventSink& sink_;
  CleanWatch* watch_;
};

}  // namespace

bool has_digest(std::string_view bytes, std::string_view digest) {
  net::Digester digester = digester_for(digest);
  digester.add(bytes);
  return digester.finish() == hex_of(digest);
}

void scan_blob(const Blob& blob, Access& access, scan::ItemScanner& scanner, cache::Cache* cache) {
  const scan::ScanOptions& options = access.options();
  // Only the scan's own sink lets idle CPUs take chunks.
  EachImage each_image(access.sink(), blob.images);
  model::EventSink& sink = blob.images.size() == 1 ? access.sink() : each_image;
  if (cache == nullptr || !options.filter.empty()) return BlobScan(blob, access, scanner, sink).run();

  const ContentDescriptor& descriptor = blob.descriptor;
  const cache::Key key =
      cache->key_of({"blob", descriptor.digest, own_name(blob), std::to_string(descriptor.size.value_or(0)),
                     std::to_string(options.max_file_size.value_or(UINT64_MAX))});
  if (const std::optional<cache::Memory> memory = cache->recall(key)) {
    return replay(*memory, {.source = blob.images.front(), .layer = layer_of(blob)}, scanner.tally(), sink);
  }
  CleanWatch watch(sink);
  BlobScan blob_scan(blob, access, scanner, watch, &watch);
  blob_scan.run();
  if (!access.stop().raised())
    watch.remember(*cache, key, blob_scan.files - blob_scan.skipped_files, blob_scan.skipped_files);
}

}  // namespace uscan::sources
