#include "uscan/fs/walker.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <map>

#include "uscan/fs/directory.h"
#include "uscan/fs/gitignore_stack.h"
#include "uscan/fs/project_root.h"
#include "uscan/fs/system_calls.h"

namespace uscan::fs {
namespace {

using model::FileCounter;

constexpr size_t kListingSize = size_t{32} << 10;

// Links that fan out and meet again give exponentially many paths to one directory. By then it has been scanned.
constexpr unsigned kMaxVisitsThroughLinks = 16;

struct Child {
  std::string name;
  bool is_link = false;
};

// A directory on the way from the root to the one being listed.
struct Frame {
  Child self;
  size_t path_size = 0;  // Of its path with a final slash.
  FileId id{};
  std::shared_ptr<const Descriptor> descriptor;  // Null while closed to save descriptors.
  std::vector<Child> unvisited;
};

class Walk {
 public:
  Walk(const WalkRoot& root, const WalkOptions& options, const WalkLinks& links)
      : root_(root), options_(options), links_(links), path_(clean_path(root.path)) {
    root_size_ = path_.empty() || path_ == "/" ? path_.size() : path_.size() + 1;
  }

  void run() {
    if (options_.gitignore) read_ignore_files_above();
    enter({}, open_at(AT_FDCWD, root_.path.c_str(), make_open_how(O_RDONLY | O_DIRECTORY, Resolve::unrestricted)));
    while (!frames_.empty() && !links_.stop.raised()) {
      Frame& frame = frames_.back();
      if (frame.unvisited.empty()) {
        frames_.pop_back();
        continue;
      }
      Child child = std::move(frame.unvisited.back());
      frame.unvisited.pop_back();
      set_path(frame, child.name);
      int opened = frame.descriptor ? 0 : reopen_frames();
      if (opened == 0) opened = open_child(frame, child, path_.size(), O_RDONLY | O_DIRECTORY);
      enter(std::move(child), opened);
    }
  }

 private:
  void set_path(const Frame& parent, std::string_view name) {
    path_.resize(parent.path_size);
    path_ += name;
  }
  std::string_view shown_path() const { return path_.empty() ? std::string_view(".") : path_; }
  std::string_view below_root() const { return std::string_view(path_).substr(std::min(root_size_, path_.size())); }
  std::string project_path() const { return join_path(root_.project_prefix, below_root()); }

  // Under `beneath` a link may lead anywhere below the root, so it has to be resolved from there.
  bool opens_from_root(bool is_link) const { return is_link && options_.resolve == Resolve::beneath; }

  // The child's path is the first `path_size` bytes of the current one.
  int open_child(const Frame& parent, const Child& child, size_t path_size, int flags) const {
    const open_how how = make_open_how(flags | (child.is_link ? 0 : O_NOFOLLOW), options_.resolve);
    if (!opens_from_root(child.is_link)) return open_at(parent.descriptor->get(), child.name.c_str(), how);
    return open_at(frames_.front().descriptor->get(), path_.substr(root_size_, path_size - root_size_).c_str(), how);
  }

  // Keeps the root open, and the frames nearest to `index`.
  void close_far_frame(size_t index) {
    if (index >= options_.max_open_directories) frames_[index + 1 - options_.max_open_directories].descriptor.reset();
  }

  // Opens the way down again, since ".." is wrong after a link. Returns 0 or a negated errno.
  int reopen_frames() {
    size_t index = frames_.size() - 1;
    while (!frames_[index - 1].descriptor) --index;
    for (; index < frames_.size(); ++index) {
      Frame& frame = frames_[index];
      const int opened = open_child(frames_[index - 1], frame.self, frame.path_size - 1, O_PATH | O_DIRECTORY);
      if (opened < 0) return opened;
      auto descriptor = std::make_shared<const Descriptor>(opened);
      if (FileInfo info; stat_descriptor(opened, info) < 0 || info.id != frame.id) return -ESTALE;
      frame.descriptor = std::move(descriptor);
      close_far_frame(index);
    }
    return 0;
  }

  void enter(Child self, int opened) {
    if (opened < 0) return fail_directory(-opened);
    Frame frame{.self = std::move(self), .descriptor = std::make_shared<const Descriptor>(opened)};
    FileInfo info;
    if (const int result = stat_descriptor(opened, info); result < 0) return fail_directory(-result);
    frame.id = info.id;
    if (const auto reason = reason_to_stay_out(frame)) return skip_directory(frame.self.is_link, *reason);
    if (options_.gitignore) ignore_files_.enter(opened, project_path(), frames_.empty());
    if (!path_.empty() && path_.back() != '/') path_ += '/';
    frame.path_size = path_.size();
    frames_.push_back(std::move(frame));
    close_far_frame(frames_.size() - 1);
    list(frames_.back());
  }

  std::optional<SkipReason> reason_to_stay_out(const Frame& frame) {
    if (frames_.empty() || frame.id.device != frames_.back().id.device) {
      if (is_pseudo_filesystem(frame.descriptor->get())) return SkipReason::special;
      if (!frames_.empty() && options_.one_file_system) return SkipReason::excluded;
    }
    if (!options_.follow_symlinks) return std::nullopt;
    const bool is_loop = std::ranges::any_of(frames_, [&](const Frame& above) { return above.id == frame.id; });
    if (is_loop || (frame.self.is_link && ++visits_[frame.id] > kMaxVisitsThroughLinks)) return SkipReason::symlink;
    return std::nullopt;
  }

  void list(Frame& frame) {
    DirectoryReader reader(frame.descriptor->get(), listing_);
    while (const std::optional<Entry> entry = reader.next()) {
      if (links_.stop.raised()) return;
      set_path(frame, entry->name);
      const bool is_link = entry->type == EntryType::link;
      const EntryType type = is_link ? type_behind_link(frame, entry->name) : entry->type;
      if (type != EntryType::directory) {
        meet_file(frame, type, is_link);
      } else if (is_excluded_directory(frame, entry->name)) {
        skip_directory(is_link, SkipReason::excluded);
      } else {
        frame.unvisited.push_back({std::string(entry->name), is_link});
      }
    }
    if (reader.error() == 0) return;
    path_.resize(frame.path_size);
    path_ = clean_path(path_);
    fail_directory(reader.error());
  }

  // Still a link if it is not to be followed or leads nowhere.
  EntryType type_behind_link(const Frame& frame, std::string_view name) const {
    if (!options_.follow_symlinks) return EntryType::link;
    const int opened = open_child(frame, {std::string(name), true}, path_.size(), O_PATH);
    if (opened == -ENOENT || opened == -ENOTDIR || opened == -ELOOP || opened == -EXDEV) return EntryType::link;
    const Descriptor target(opened);
    struct stat status {};
    if (!target || ::fstat(opened, &status) != 0) return EntryType::file;  // Its reader will name the cause.
    if (status.st_dev != frame.id.device && S_ISREG(status.st_mode)) {
      if (options_.one_file_system) return EntryType::link;
      if (is_pseudo_filesystem(opened)) return EntryType::special;
    }
    return type_of_mode(status.st_mode);
  }

  bool is_excluded_directory(const Frame& parent, std::string_view name) {
    return (name == "objects" && is_object_store(parent)) || options_.filter.prunes(below_root()) ||
           (options_.gitignore && ignore_files_.ignores(project_path(), true));
  }

  // That of a checkout, or of one of its submodules.
  bool is_object_store(const Frame& parent) const {
    const std::string path = "/" + project_path();
    if (path.ends_with("/.git/objects")) return true;
    return path.find("/.git/modules/") != std::string::npos &&
           ::faccessat(parent.descriptor->get(), "HEAD", F_OK, 0) == 0;
  }

  bool is_excluded_file() {
    if (!options_.filter.empty() && !options_.filter.selects(below_root(), project_path())) return true;
    return options_.gitignore && ignore_files_.ignores(project_path(), false);
  }

  void meet_file(const Frame& frame, EntryType type, bool is_link) {
    if (is_excluded_file()) return skip_file(SkipReason::excluded);
    if (type != EntryType::file) return skip_file(type == EntryType::link ? SkipReason::symlink : SkipReason::special);
    links_.tally.add(FileCounter::seen);
    const Frame& base = opens_from_root(is_link) ? frames_.front() : frame;
    links_.outlet.send({.permit = links_.outlet.admit(),
                        .provenance = {path_, root_size_, root_.project_prefix},
                        .directory = base.descriptor,
                        .name_offset = base.path_size,
                        .follow = is_link,
                        .resolve = options_.resolve});
  }

  void skip_file(SkipReason reason) { links_.tally.pass_over(links_.sink, {path_}, reason); }

  // A link is counted as a file, wherever it leads.
  void skip_directory(bool is_link, SkipReason reason) {
    if (is_link) return skip_file(reason);
    links_.sink.skip({shown_path()}, reason);
  }

  void fail_directory(int error) {
    links_.tally.add(model::IoCounter::walk_errors);
    links_.sink.error({shown_path()}, {ErrorReason::walk, errno_message(error)});
  }

  void read_ignore_files_above() {
    const std::string_view prefix = root_.project_prefix;
    for (size_t end = 0; end < prefix.size(); end = prefix.find('/', end + 1)) {
      const std::string path = join_path(root_.project_root, prefix.substr(0, end));
      const Descriptor directory(open_at(AT_FDCWD, path.c_str(), make_open_how(O_PATH, Resolve::unrestricted)));
      if (directory) ignore_files_.enter(directory.get(), prefix.substr(0, end), true);
    }
  }

  const WalkRoot& root_;
  const WalkOptions& options_;
  const WalkLinks& links_;
  std::string path_;  // Of the entry at hand, as reported.
  size_t root_size_;
  std::vector<Frame> frames_;
  std::vector<char> listing_ = std::vector<char>(kListingSize);
  GitignoreStack ignore_files_{root_.project_root,
                               [this](const std::string& message) { links_.sink.warning(message); }};
  std::map<FileId, unsigned> visits_;
};

}  // namespace

void walk(const WalkRoot& root, const WalkOptions& options, const WalkLinks& links) {
  Walk(root, options, links).run();
}

}  // namespace uscan::fs
