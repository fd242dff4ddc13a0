#include "version_scan.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <optional>

#include "plain_text.h"
#include "uscan/fs/descriptor_bytes.h"
#include "uscan/git/encoding.h"
#include "uscan/scan/item_scanner.h"
#include "uscan/scan/match_memo.h"
#include "uscan/scan/rescans.h"

namespace uscan::sources {
namespace {

// A streamed blob with several names is kept in memory up to this size. A larger one is read again for each.
constexpr uint64_t kLargestHeldBlob = uint64_t{8} << 20;
constexpr size_t kMostMemosPerBlob = 8;
// A survey with a candidate in fewer bytes would take more memory than its blob, and is not kept.
constexpr size_t kLeastBytesPerCandidate = 8;

using Versions = std::span<const Version>;  // Of one object.

// What the deltas against a blob learn of it.
struct Note {
  bool is_plain_text = false;
  std::optional<detect::Survey> survey;
  std::vector<scan::MatchMemo> memos;  // One for each of its names.
};

const git::ObjectId& id_of(Versions versions) { return versions.front().front().object; }
const std::string& path_of(Version version) { return *version.front().path; }

class VersionSink final : public model::ForwardingSink {
 public:
  VersionSink(EventSink& outer, const git::ChangeSet& set, const VersionPass& pass, Version version)
      : ForwardingSink(outer), set_(set), pass_(pass), version_(version) {}

  Needs needs() const override { return pass_.needs; }
  void findings(std::span<model::Finding> batch) override { pass_.findings(version_, batch); }
  void skip(const model::Location& location, SkipReason reason) override {
    if (!pass_.repeated) ForwardingSink::skip(location, reason);
  }
  void error(const model::Location& location, const Failure& failure) override {
    if (!pass_.repeated) ForwardingSink::error(location, set_.located(failure, version_.front().age));
  }
  void warning(std::string_view message) override {
    if (!pass_.repeated) ForwardingSink::warning(message);
  }

 private:
  const git::ChangeSet& set_;
  const VersionPass& pass_;
  const Version version_;
};

// Nothing if the blob is no delta, or its base was not scanned.
const Note* note_on_base(const git::Derivation* derivation) {
  return derivation != nullptr ? std::any_cast<Note>(&derivation->base_note) : nullptr;
}

void take_over(const Note& base, std::span<const Copy> copies, scan::MatchMemo& memo) {
  for (const scan::MatchMemo& other : base.memos) {
    for (const Copy& copy : copies) memo.take_over(other, copy.from, copy.to, copy.size);
  }
}

// Empty unless a cache is to be asked about the version. A repeated pass reads only what is known to hold a secret.
std::string content_id_of(Version version, const scan::Context& context, const VersionPass& pass) {
  if (context.cache == nullptr || pass.repeated) return "";
  return (version.front().is_message ? "message " : "blob ") + version.front().object.hex();
}

std::vector<Version> without_the_known(std::span<const Version> versions, scan::Context& context,
                                       const VersionStore& store, const VersionPass& pass) {
  std::vector<Version> unknown;
  model::Provenance provenance{.source = store.label};
  for (const Version version : versions) {
    provenance.file = path_of(version);
    const std::optional<cache::Key> key =
        scan::cache_key_of(context, provenance, content_id_of(version, context, pass));
    if (scan::recall(context, key, provenance, context.main_tally, context.sink)) {
      context.main_tally.add(model::FileCounter::seen);
    } else {
      unknown.push_back(version);
    }
  }
  return unknown;
}

// One thread's share of a pass.
class ObjectScanner {
 public:
  ObjectScanner(scan::Context& context, const VersionStore& store, const VersionPass& pass, scan::ItemScanner& scanner)
      : context_(context), store_(store), pass_(pass), scanner_(scanner) {}

  Note scan(Versions versions, const git::ObjectResult& object) {
    if (!object) {
      fail(versions, object.error());
    } else if (versions.front().front().is_message) {
      scan_messages(versions, *object);
    } else if (object->type != git::ObjectType::blob) {
      fail(versions, {ErrorReason::corrupt, "object " + id_of(versions).hex() + " is not a blob"});
    } else if (context_.options.is_too_large(object->size)) {
      for (const Version version : versions) scan_item(version, path_of(version), object->content, object->size);
    } else if (object->held) {
      return scan_held(versions, *object->held, object->derivation);
    } else {
      scan_streamed(versions, *object);
    }
    return {};
  }

 private:
  void scan_messages(Versions versions, const git::Object& object) {
    Result<std::string, Failure> bytes = object.read_whole();
    if (!bytes) return fail(versions, bytes.error());
    const std::string text = git::commit_in_utf8(std::move(*bytes));
    const git::Revision revision = git::parse_revision(text);
    for (const Version version : versions) {
      // The tags of a merge are items of their own, which a cache would drop with it.
      scan_message(version, path_of(version), revision.message,
                   revision.merged_tags.empty() ? content_id(version) : "");
      if (!context_.options.filter.admits(git::kTagMessagePath)) continue;
      for (const std::string& tag : revision.merged_tags) {
        scanner_.tally().add(model::FileCounter::announced);
        scan_message(version, git::kTagMessagePath, git::parse_revision(tag).message, "");
      }
    }
  }

  Note scan_held(Versions versions, std::string_view bytes, const git::Derivation* derivation) {
    if (const std::optional<git::LfsPointer> pointer = git::parse_lfs_pointer(bytes)) {
      for (const Version version : versions) scan_lfs_content(version, *pointer);
      return {};
    }
    const Note* base = note_on_base(derivation);
    const std::optional<unpack::Content> plain =
        base != nullptr && base->is_plain_text ? as_plain_text(bytes, derivation->copies) : as_plain_text(bytes);
    // An excerpt masks the neighbours of a secret too, which a memo leaves out.
    const bool is_worth_a_memo = bytes.size() > detect::kRightContext && !pass_.needs.excerpt;
    Note note{.is_plain_text = plain.has_value()};
    if (plain) note.survey = survey_of(bytes, derivation);
    for (const Version version : versions) {
      if (context_.stop.raised()) break;
      scan::MatchMemo* memo = nullptr;
      if (is_worth_a_memo && note.memos.size() < kMostMemosPerBlob) {
        memo = &note.memos.emplace_back(path_of(version), bytes);
        if (base != nullptr) take_over(*base, derivation->copies, *memo);
      }
      scanner_.chunk_scanner().search_through(memo, note.survey ? &*note.survey : nullptr);
      scan_text(version, path_of(version), bytes, plain, content_id(version));
      scanner_.chunk_scanner().search_through(nullptr, nullptr);
    }
    if (note.survey && note.survey->candidate_count() * kLeastBytesPerCandidate > bytes.size()) note.survey.reset();
    return note;
  }

  detect::Survey survey_of(std::string_view bytes, const git::Derivation* derivation) const {
    const scan::Statistics::Timer timer(context_.statistics, scan::Stage::detect);
    const Note* base = note_on_base(derivation);
    if (base == nullptr || !base->survey) return {context_.engine.prefilter(), bytes};
    return {context_.engine.prefilter(), bytes, &*base->survey, derivation->copies};
  }

  void scan_streamed(Versions versions, const git::Object& object) {
    const uint64_t largest_held = versions.size() > 1 ? kLargestHeldBlob : git::kLargestLfsPointer;
    if (object.size <= largest_held) return hold_and_scan(versions, object);
    scan_item(versions.front(), path_of(versions.front()), object.content, {}, content_id(versions.front()));
    const std::vector<git::ObjectId> again(versions.size() - 1, id_of(versions));
    store_.objects.read(
        again, [&](size_t index, const git::ObjectResult& copy) { scan(versions.subspan(index + 1, 1), copy); });
  }

  void hold_and_scan(Versions versions, const git::Object& object) {
    std::string bytes(object.size + 1, '\0');  // One more, so that the end is read and checked.
    const Filled filled = fill(object.content, bytes);
    bytes.resize(filled.size);
    if (!filled.failure) {
      scan_held(versions, bytes, nullptr);
      return;
    }
    for (const Version version : versions) {
      MemorySource nothing({});
      ReplaySource damaged(bytes, nothing, filled.failure);
      scan_item(version, path_of(version), damaged);
    }
  }

  void scan_lfs_content(Version version, const git::LfsPointer& pointer) {
    const std::string stored = store_.lfs.path_of(pointer);
    const Descriptor file(::open(stored.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
    const int error = errno;
    if (!file && (error == ENOENT || error == ENOTDIR)) {
      VersionSink sink(context_.sink, store_.set, pass_, version);
      return scanner_.tally().pass_over(sink, {path_of(version), store_.label}, SkipReason::lfs);
    }
    const std::string name = "its content in the LFS store, " + std::string(pointer.sha256);
    if (!file) return fail({&version, 1}, {ErrorReason::open, "cannot open " + name + ": " + errno_message(error)});
    struct stat info {};
    if (::fstat(file.get(), &info) != 0 || !S_ISREG(info.st_mode) ||
        static_cast<uint64_t>(info.st_size) != pointer.size) {
      return fail({&version, 1}, {ErrorReason::corrupt, name + ", is not a file of the size that the pointer gives"});
    }
    fs::FileBytes bytes(file.get(), pointer.size);
    scan_item(version, path_of(version), bytes, pointer.size);
  }

  std::string content_id(Version version) const { return content_id_of(version, context_, pass_); }

  void scan_message(Version version, std::string_view path, std::string_view message, std::string_view id) {
    scan_text(version, path, message, as_plain_text(message), id);
  }

  void scan_text(Version version, std::string_view path, std::string_view text,
                 const std::optional<unpack::Content>& plain, std::string_view id) {
    if (!plain || unpack::is_named_like_archive(path)) {
      MemorySource bytes(text);
      return scan_item(version, path, bytes, {}, id);
    }
    VersionSink sink(context_.sink, store_.set, pass_, version);
    const model::Provenance provenance{.file = std::string(path), .source = store_.label};
    const scan::Leaf leaf{provenance, "", *plain, sink, 0, scan::cache_key_of(context_, provenance, id)};
    scanner_.tally().add(model::FileCounter::seen);
    scanner_.chunk_scanner().scan_name(leaf, text);
    scanner_.scan_whole(leaf, text, nullptr);
    scanner_.tally().add(model::FileCounter::scanned);
    if (leaf.cache_key) context_.cache->remember(*leaf.cache_key);
  }

  void scan_item(Version version, std::string_view path, ByteSource& bytes, std::optional<uint64_t> size = {},
                 std::string_view id = {}) {
    VersionSink sink(context_.sink, store_.set, pass_, version);
    scanner_.scan({{.file = std::string(path), .source = store_.label}, bytes, size, id}, sink);
  }

  void fail(Versions versions, const Failure& failure) {
    for (const Version version : versions) {
      VersionSink sink(context_.sink, store_.set, pass_, version);
      scanner_.fail({path_of(version), store_.label}, failure, sink);
    }
  }

  scan::Context& context_;
  const VersionStore& store_;
  const VersionPass& pass_;
  scan::ItemScanner& scanner_;
};

}  // namespace

void scan_versions(Scheduler& scheduler, const VersionStore& store, std::span<const Version> versions,
                   const VersionPass& pass) {
  if (versions.empty()) return;
  scan::Context& context = scheduler.context();
  if (!pass.repeated) context.main_tally.add(model::FileCounter::announced, versions.size());
  const std::vector<Version> unknown = without_the_known(versions, context, store, pass);
  if (unknown.empty()) return;
  const std::vector<Versions> objects = group_by_object(unknown);
  std::vector<git::ObjectId> ids(objects.size());
  std::ranges::transform(objects, ids.begin(), id_of);
  git::ParallelRead read(store.objects, ids, context.tuning.git_threads,
                         context.options.max_file_size.value_or(UINT64_MAX));
  const Scheduler::Pass reading = pass.repeated ? Scheduler::Pass::repeated : Scheduler::Pass::first;
  scheduler.run(read.threads(), reading, [&](scan::ItemScanner& item_scanner) {
    ObjectScanner scanner(context, store, pass, item_scanner);
    read.run(
        [&](size_t index, const git::ObjectResult& object) { return std::any(scanner.scan(objects[index], object)); });
  });
}

}  // namespace uscan::sources
