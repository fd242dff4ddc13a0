#include "cat_file.h"

#include <algorithm>

namespace uscan::git {
namespace {

Failure missing(const ObjectId& id) {
  return {ErrorReason::missing, "object " + id.hex() + " is not in the repository"};
}

// The content of one object in the output of cat-file.
class ObjectContent final : public ByteSource {
 public:
  ObjectContent(Process& process, const ObjectHeader& header) : process_(process), id_(header.id), left_(header.size) {}

  ReadResult read(std::span<char> into) override {
    if (into.empty()) return size_t{0};
    const std::string_view bytes = take(into.size());
    if (bytes.empty() && !ends_in_step()) return Failure{ErrorReason::corrupt, "object " + id_.hex() + " is damaged"};
    std::copy(bytes.begin(), bytes.end(), into.begin());
    return bytes.size();
  }

  // Moves on to the next header. A damaged object can be shorter or longer than its own header says.
  bool ends_in_step() {
    if (!in_step_) {
      while (!take(SIZE_MAX).empty()) {
      }
      in_step_ = left_ == 0 && process_.read(1) == "\n";
    }
    return *in_step_;
  }

 private:
  std::string_view take(size_t most) {
    if (left_ == 0) return {};
    const std::string_view bytes = process_.read(std::min<uint64_t>(left_, most));
    left_ -= bytes.size();
    return bytes;
  }

  Process& process_;
  const ObjectId id_;
  uint64_t left_;
  std::optional<bool> in_step_;
};

}  // namespace

void CatFile::read(std::span<const ObjectId> ids, const ObjectVisitor& visit) {
  for (size_t next = 0; next < ids.size() && !repository_.stop().raised();) next = read_until_failure(ids, next, visit);
}

// One process per call, with its input closed, can buffer its output and can never wait for us.
size_t CatFile::read_until_failure(std::span<const ObjectId> ids, size_t first, const ObjectVisitor& visit) {
  const bool knows_absent = dies_of_absence_.load();
  const auto is_absent = [&](const ObjectId& id) { return knows_absent && find(id) == nullptr; };
  std::string requests;
  for (const ObjectId& id : ids.subspan(first)) {
    if (!is_absent(id)) requests.append(id.hex()).push_back('\n');
  }
  const auto started = repository_.start({"cat-file", "--batch", "--buffer"}, std::move(requests));
  if (!started) {
    for (size_t i = first; i < ids.size(); ++i) visit(i, Failure{ErrorReason::read, started.error().message});
    return ids.size();
  }

  Process& process = **started;
  std::string line;
  for (size_t i = first; i < ids.size() && !repository_.stop().raised(); ++i) {
    if (is_absent(ids[i])) {
      visit(i, missing(ids[i]));
      continue;
    }
    const auto header = process.read_record('\n', line) ? parse_object_header(line) : std::nullopt;
    if (!header || header->id != ids[i]) {
      if (i > first) return i;  // The fault may be the last object's. A new process tells.
      const Failure failure = explain_failure(process, ids[i]);
      if (!repository_.stop().raised()) visit(i, failure);
      return i + 1;
    }
    if (header->type == ObjectType::missing) {
      visit(i, missing(ids[i]));
      continue;
    }
    ObjectContent content(process, *header);
    visit(i, Object{header->type, header->size, content});
    if (!content.ends_in_step()) return i + 1;
  }
  return ids.size();
}

// In a partial clone git dies of an object that it may not fetch. With the store listed, none is asked for again.
Failure CatFile::explain_failure(Process& process, const ObjectId& id) {
  const Result<> finished = process.finish();
  list_objects();
  if (listed_all_ && find(id) == nullptr) {
    dies_of_absence_ = true;
    return missing(id);
  }
  const std::string cause = finished ? "unexpected output" : finished.error().message;
  return {ErrorReason::corrupt, "git cannot read object " + id.hex() + ": " + cause};
}

uint32_t CatFile::position_of(const ObjectId& id) {
  list_objects();
  const Listed* listed = find(id);
  return listed != nullptr ? listed->position : UINT32_MAX;
}

void CatFile::list_objects() {
  std::call_once(listing_, [&] {
    const auto ran = repository_.for_each_record(
        {"cat-file", "--batch-all-objects", "--unordered", "--batch-check=%(objectname)", "--buffer"}, '\n',
        [&](std::string_view line) {
          if (const auto id = ObjectId::from_hex(line))
            listed_.push_back({id->prefix(), static_cast<uint32_t>(listed_.size())});
        });
    std::ranges::sort(listed_, {}, &Listed::prefix);
    listed_all_ = static_cast<bool>(ran);
  });
}

const CatFile::Listed* CatFile::find(const ObjectId& id) const {
  const auto found = std::ranges::lower_bound(listed_, id.prefix(), {}, &Listed::prefix);
  return found != listed_.end() && found->prefix == id.prefix() ? &*found : nullptr;
}

}  // namespace uscan::git
