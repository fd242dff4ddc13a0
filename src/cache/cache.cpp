#include "uscan/cache/cache.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <ctime>
#include <filesystem>
#include <map>
#include <mutex>
#include <set>

#include "bucket.h"
#include "build_id.h"
#include "database.h"
#include "uscan/base/descriptor.h"
#include "uscan/model/hasher.h"

namespace uscan::cache {
namespace {

using Table = Database::Table;

constexpr std::string_view kFileName = "uscan-cache.sqlite";
constexpr uint64_t kMostNoteBytes = uint64_t{32} << 20;
constexpr time_t kSecondsPerDay = 86'400;

std::string_view bytes_of(const Key& key) { return {key.data(), key.size()}; }
std::string row_of(size_t bucket) { return std::to_string(bucket); }

// Whoever can write to it can hide a finding, and its skips name files.
Result<> make_private_file(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0600));
  struct stat status {};
  if (!file || ::fstat(file.get(), &status) != 0) return Error{errno_message(errno)};
  if (!S_ISREG(status.st_mode)) return Error{"it is not a regular file"};
  return {};
}

}  // namespace

struct Cache::State {
  struct Bucket {
    std::once_flag loading;
    std::vector<Entry> known;
    std::mutex mutex;
    std::vector<Entry> fresh;
  };

  State(std::string file_path, model::EventSink& warnings) : path(std::move(file_path)), sink(warnings) {}

  // With the mutex held, or before there are threads. A damaged store is made anew, once.
  void connect() {
    Result<Database, Fault> opened = Database::open(path);
    if (!opened) return give_up(opened.error());
    database.emplace(std::move(*opened));
  }

  void give_up(const Fault& fault) {
    database.reset();
    if (!fault.is_damage || std::exchange(was_made_anew, true)) {
      return sink.warning("the cache " + path + " cannot be used (" + fault.message + "); going on without it");
    }
    sink.warning("the cache " + path + " is damaged (" + fault.message + "), and is made anew");
    ::unlink((path + "-journal").c_str());
    ::unlink(path.c_str());
    if (make_private_file(path)) connect();
  }

  std::string read(Table table, std::string_view key) {
    const std::lock_guard lock(mutex);
    if (!database) return {};
    Result<std::string, Fault> value = database->get(table, key);
    if (!value) give_up(value.error());
    return value ? std::move(*value) : std::string();
  }

  void add(const Entry& entry) {
    Bucket& bucket = buckets[bucket_of(entry.key)];
    const std::lock_guard lock(bucket.mutex);
    if (bucket.fresh.size() < kMostEntriesPerBucket) bucket.fresh.push_back(entry);
  }

  // Each bucket is read again, since another run may have saved meanwhile.
  Result<void, Fault> write_bucket(size_t index) {
    std::vector<Entry>& fresh = buckets[index].fresh;
    std::erase_if(fresh, [&](const Entry& entry) { return spoiled.contains(entry.key); });
    if (fresh.empty()) return {};
    const Result<std::string, Fault> stored = database->get(Table::buckets, row_of(index));
    if (!stored) return stored.error();
    std::vector<Entry> entries = parse_bucket(*stored);
    for (const Entry& dropped : merge(entries, fresh)) {
      if (dropped.has_note == 0) continue;
      if (auto erased = database->erase(Table::notes, bytes_of(dropped.key)); !erased) return erased;
    }
    return database->put(Table::buckets, row_of(index), cache::bytes_of(entries));
  }

  Result<void, Fault> write_all() {
    if (auto begun = database->begin(); !begun) return begun;
    for (const auto& [key, note] : notes) {
      if (spoiled.contains(key)) continue;
      if (auto written = database->put(Table::notes, bytes_of(key), note); !written) return written;
    }
    for (size_t index = 0; index < kBucketCount; ++index) {
      if (auto written = write_bucket(index); !written) return written;
    }
    if (auto trimmed = notes.empty() ? Result<void, Fault>() : database->trim_notes(kMostNoteBytes); !trimmed)
      return trimmed;
    return database->commit();
  }

  const std::string path;
  model::EventSink& sink;
  const model::Hasher hasher{std::nullopt};
  const uint16_t today = static_cast<uint16_t>(::time(nullptr) / kSecondsPerDay);
  Key settings{};
  std::array<Bucket, kBucketCount> buckets;

  std::mutex mutex;  // Guards all that follows.
  std::optional<Database> database;
  bool was_made_anew = false;
  std::set<Key> spoiled;
  std::map<Key, std::string> notes;
  uint64_t note_bytes = 0;
};

Result<std::unique_ptr<Cache>> Cache::open(const std::string& directory, std::string_view settings,
                                           model::EventSink& sink) {
  std::error_code error;
  if (std::filesystem::create_directories(directory, error)) ::chmod(directory.c_str(), 0700);
  const std::filesystem::path real = error ? std::filesystem::path() : std::filesystem::canonical(directory, error);
  if (error) return Error{"--cache " + directory + ": " + error.message()};
  auto state = std::make_unique<State>(real / kFileName, sink);
  if (const Result<> made = make_private_file(state->path); !made) {
    return Error{"--cache " + state->path + ": " + made.error().message};
  }
  // Another user may not be allowed to read the same files.
  state->settings = state->hasher.hash({build_id(), std::to_string(::geteuid()), " ", settings});
  state->connect();
  return std::unique_ptr<Cache>(new Cache(std::move(state)));
}

Cache::Cache(std::unique_ptr<State> state) : state_(std::move(state)) {}
Cache::~Cache() = default;

Key Cache::key_of(std::initializer_list<std::string_view> parts) const {
  thread_local std::string joined;
  joined = bytes_of(state_->settings);
  for (const std::string_view part : parts) {
    const auto size = static_cast<uint32_t>(part.size());
    joined.append(reinterpret_cast<const char*>(&size), sizeof size).append(part);
  }
  return state_->hasher.hash({joined});
}

std::optional<Memory> Cache::recall(const Key& key) {
  State::Bucket& bucket = state_->buckets[bucket_of(key)];
  std::call_once(bucket.loading,
                 [&] { bucket.known = parse_bucket(state_->read(Table::buckets, row_of(bucket_of(key)))); });
  const Entry* entry = find(bucket.known, key);
  if (entry == nullptr) return std::nullopt;
  if (entry->day != state_->today) state_->add({key, state_->today, entry->has_note});
  return entry->has_note != 0 ? parse_note(state_->read(Table::notes, bytes_of(key))) : Memory();
}

void Cache::remember(const Key& key, const Memory& memory) {
  const bool has_note = !memory.skips.empty() || memory.files != 1;
  if (has_note) {
    std::string note = note_of(memory);
    const std::lock_guard lock(state_->mutex);
    if (state_->note_bytes + note.size() > kMostNoteBytes) return;
    state_->note_bytes += note.size();
    state_->notes[key] = std::move(note);
  }
  state_->add({key, state_->today, has_note ? uint16_t{1} : uint16_t{0}});
}

void Cache::spoil(const Key& key) {
  const std::lock_guard lock(state_->mutex);
  state_->spoiled.insert(key);
}

void Cache::save() {
  const auto has_news = [](const State::Bucket& bucket) { return !bucket.fresh.empty(); };
  if (std::ranges::none_of(state_->buckets, has_news)) return;
  // Each failure ends the store or makes it anew, and that only once.
  while (state_->database) {
    const Result<void, Fault> written = state_->write_all();
    if (written) return;
    state_->give_up(written.error());
  }
}

std::optional<FileId> Cache::file() const { return FileId::at(state_->path); }

}  // namespace uscan::cache
