#include <algorithm>
#include <condition_variable>

#include "bucket/bucket.h"
#include "remote/download.h"
#include "uscan/base/channel.h"
#include "uscan/base/thread_group.h"
#include "uscan/scan/rescans.h"

namespace uscan::sources {
namespace {

constexpr size_t kListedAhead = 2000;
constexpr size_t kSmallObject = size_t{256} << 10;
constexpr size_t kLeastLargeAtOnce = 4;

// Lets so many threads in at a time.
class Gate {
 public:
  explicit Gate(size_t places) : free_(places) {}

  void pass(const std::function<void()>& work) {
    std::unique_lock lock(mutex_);
    freed_.wait(lock, [&] { return free_ > 0; });
    --free_;
    lock.unlock();
    work();
    lock.lock();
    ++free_;
    freed_.notify_one();
  }

 private:
  std::mutex mutex_;
  std::condition_variable freed_;
  size_t free_;
};

std::string_view unquoted(std::string_view etag) {
  return etag.size() >= 2 && etag.starts_with('"') ? etag.substr(1, etag.size() - 2) : etag;
}

// Consoles show these as folders.
bool is_folder_marker(const BucketObject& object) { return object.size == 0 && object.key.ends_with('/'); }

// What globs see of a key: as on disk, the part below the PATH.
std::string_view below_prefix(std::string_view key, std::string_view prefix) {
  if (!key.starts_with(prefix)) return key;
  if (!prefix.empty() && key.substr(prefix.size()).starts_with('/')) return key.substr(prefix.size() + 1);
  return key.substr(prefix.rfind('/') + 1);
}

// One thread lists while many fetch. Most of them only wait for the server: scanning takes memory, since any object may
// be an archive, so few at a time do that.
class PrefixScan {
 public:
  PrefixScan(Scheduler& scheduler, Access& access, const AwsSettings& settings, const BucketTarget& target,
             std::string_view source)
      : scheduler_(scheduler),
        tuning_(scheduler.context().tuning),
        access_(access),
        bucket_(access, settings, target.bucket),
        store_(settings.endpoint ? settings.endpoint->text() : "aws"),
        target_(target),
        source_(source) {}

  Result<> run() {
    ThreadGroup lister(1, [this](size_t /*thread*/) { list(); });
    if (!lister.grow()) return Error{"cannot start a thread to list a bucket with"};
    if (!objects_.wait()) return {};
    const size_t threads = std::min<size_t>(kMostDownloads, tuning_.max_in_flight_files);
    scheduler_.run(threads, Scheduler::Pass::first, [this](scan::ItemScanner& scanner) {
      for (std::vector<BucketObject> taken; objects_.wait(); taken.clear()) {
        objects_.take(taken, 1);
        if (!taken.empty() && !access_.stop().raised()) scan_object(taken.front(), scanner);
      }
    });
    return {};
  }

 private:
  void list() {
    bool is_empty = true;
    Reached<> listed = bucket_.list(target_.prefix, [&](std::vector<BucketObject>& page) {
      std::erase_if(page, is_folder_marker);
      is_empty = is_empty && page.empty();
      objects_.push(page);
    });
    if (listed && is_empty) listed = Failure{ErrorReason::missing, "there is no object in it"};
    if (!listed) access_.fail(target_.text(), source_, listed.error());
    objects_.close();
  }

  // An ETag says nothing outside its own store, and with some stores nothing outside its own key, which the cache adds.
  std::string content_id_of(const BucketObject& object) const {
    if (object.etag.empty() || !object.size) return {};
    return "etag " + store_ + ' ' + target_.bucket + ' ' + object.etag + ' ' + std::to_string(*object.size);
  }

  void scan_object(const BucketObject& object, scan::ItemScanner& scanner) {
    const model::Provenance provenance{.file = object.key, .source = source_, .version = object.version};
    // The CPU pool takes chunks only for the scan's own sink, and would outlive the version's text.
    model::ForwardingSink on_this_thread(access_.sink());
    model::EventSink& sink = object.version.empty() ? access_.sink() : on_this_thread;
    if (!access_.options().filter.selects(below_prefix(object.key, target_.prefix), object.key)) {
      return scanner.tally().pass_over(sink, provenance.location(), SkipReason::excluded);
    }
    const std::string id = content_id_of(object);
    const auto scan = [&](ByteSource& bytes) { scanner.scan({provenance, bytes, object.size, id}, sink); };
    if (object.size == 0 || access_.options().is_too_large(object.size.value_or(0))) {
      MemorySource nothing("");
      return scan(nothing);
    }

    const scan::Context& context = scheduler_.context();
    const std::optional<cache::Key> key = scan::cache_key_of(context, provenance, id);
    if (scan::recall(context, key, provenance, scanner.tally(), sink))
      return scanner.tally().add(model::FileCounter::seen);

    const auto open = [&](const net::Headers& headers) {
      Reached<net::Response> response = bucket_.open(object, headers);
      // What came may be newer than what was listed.
      if (key && response && unquoted(response->header("etag")) != unquoted(object.etag)) context.cache->spoil(*key);
      return response;
    };
    Download download(access_, open, Download::Identity::etag, object.size);
    if (object.size.value_or(UINT64_MAX) > kSmallObject) return large_objects_.pass([&] { scan(download); });
    // It may have grown since it was listed.
    std::string head(object.size.value_or(0) + 1, '\0');
    const Filled filled = fill(download, head);
    head.resize(filled.size);
    MemorySource whole(head);
    ReplaySource started(head, download, filled.failure);
    const bool is_whole = !filled.failure && filled.size <= object.size;
    small_objects_.pass([&] { scan(is_whole ? static_cast<ByteSource&>(whole) : started); });
  }

  Scheduler& scheduler_;
  const scan::Tuning& tuning_;
  Access& access_;
  Bucket bucket_;
  const std::string store_;
  const BucketTarget& target_;
  const std::string_view source_;
  Channel<BucketObject> objects_{kListedAhead};
  Gate small_objects_{tuning_.threads};
  Gate large_objects_{std::max<size_t>(tuning_.archive_threads, kLeastLargeAtOnce)};
};

class BucketSource final : public RemoteSource {
 public:
  BucketSource(std::vector<BucketTarget> targets, const Run& run) : run_(run) {
    std::set<std::string> seen;
    for (BucketTarget& target : targets) {
      if (seen.insert(target.text()).second) targets_.push_back(std::move(target));
    }
  }

  Result<> yield(Scheduler& scheduler) override {
    const Reached<AwsSettings> settings = load_aws_settings(run_.options.remote.anonymous, run_.stop);
    Access access(run_, settings ? settings->ca_bundle : "");
    if (settings && settings->credentials) {
      const auto& [key_id, secret, session_token] = *settings->credentials;
      for (const std::string& credential : {key_id, secret, session_token}) access.hide(credential);
    }
    for (const BucketTarget& target : targets_) {
      const std::string& source = *sources_.insert(target.source()).first;
      if (!settings) {
        access.fail(target.text(), source, settings.error());
      } else if (Result<> scanned = PrefixScan(scheduler, access, *settings, target, source).run(); !scanned) {
        return scanned;
      }
    }
    return {};
  }

  // A prefix stands for itself, so what keeps its size from being known is left for its scan to report.
  void list(const TargetVisitor& visit) override {
    const Reached<AwsSettings> settings = load_aws_settings(run_.options.remote.anonymous, run_.stop);
    Access access(run_, settings ? settings->ca_bundle : "");
    for (const BucketTarget& target : targets_) {
      visit({target.text(),
             settings ? Bucket(access, *settings, target.bucket).size_if_small(target.prefix) : std::nullopt});
    }
  }

 private:
  const Run run_;
  std::vector<BucketTarget> targets_;
  std::set<std::string> sources_;  // Chunks that are still being scanned point to these.
};

}  // namespace

std::unique_ptr<RemoteSource> make_bucket_source(std::vector<BucketTarget> targets, const Run& run) {
  return std::make_unique<BucketSource>(std::move(targets), run);
}

}  // namespace uscan::sources
