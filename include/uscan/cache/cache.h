#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/base/file_id.h"
#include "uscan/base/result.h"
#include "uscan/model/events.h"

namespace uscan::cache {

// Stands for some content under some name, as this build scans it with these settings.
using Key = model::Digest;

// Something in a clean item that its scan passed over, and that a rescan must pass over too.
struct Skip {
  std::string path;  // What follows the item's own.
  SkipReason reason;
};

// What is known of an item that was scanned whole and found clean.
struct Memory {
  std::vector<Skip> skips;
  uint32_t files = 1;  // How many it counted as scanned.
};

// Remembers clean items from one run to the next. It holds only keys and skips, and losing it loses nothing else.
// Any thread may call all but save().
class Cache {
 public:
  // Makes the directory if need be. `settings` is all that findings depend on besides the build. Warnings go to `sink`.
  static Result<std::unique_ptr<Cache>> open(const std::string& directory, std::string_view settings,
                                             model::EventSink& sink);
  ~Cache();

  // The parts say what kind of thing it is, what content, and under which name.
  Key key_of(std::initializer_list<std::string_view> parts) const;

  // What an earlier run remembered.
  std::optional<Memory> recall(const Key& key);

  // An item's last chunks may still be with the CPU pool, so one that is spoiled at any time is not kept.
  void remember(const Key& key, const Memory& memory = {});
  void spoil(const Key& key);

  // Once every chunk is scanned. All of it is kept or none.
  void save();

  // The store on disk, which a scan should not read.
  std::optional<FileId> file() const;

 private:
  struct State;
  explicit Cache(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace uscan::cache
