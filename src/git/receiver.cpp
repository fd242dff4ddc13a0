#include "receiver.h"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "uscan/base/fields.h"

namespace uscan::git {
namespace {

constexpr std::string_view kTrackingPrefix = "refs/remotes/";
constexpr std::string_view kBranchPrefix = "refs/heads/";
constexpr unsigned kMostProcessesBelowGit = 8;  // Hook managers run scripts from scripts.

using Names = std::vector<std::string>;

// The names of the remotes, by each name and URL that they go by.
std::map<std::string, std::string> list_remotes(const Repository& repository) {
  std::map<std::string, std::string> remotes;
  const auto add = [&](std::string_view record) {
    std::string_view key = take_field(record, '\n');  // "remote.NAME.url"
    take_field(key, '.');
    const std::string name(key.substr(0, key.rfind('.')));
    remotes[name] = name;
    remotes.emplace(record, name);
  };
  // It fails if there is none.
  std::ignore = repository.for_each_record({"config", "-z", "--get-regexp", R"(^remote\..*\.url$)"}, '\0', add);
  return remotes;
}

// The arguments after "push" of the git that this process descends from.
Names arguments_of_git_push() {
  pid_t pid = getppid();
  for (unsigned level = 0; level <= kMostProcessesBelowGit && pid > 1; ++level) {
    const std::string directory = "/proc/" + std::to_string(pid);
    std::string status;  // "PID (NAME) STATE PARENT ..."
    std::getline(std::ifstream(directory + "/stat"), status);
    if (status.find(" (git) ") != std::string::npos) {
      std::ifstream command(directory + "/cmdline");
      std::string word;
      while (std::getline(command, word, '\0') && word != "push") {
      }
      Names words;
      while (std::getline(command, word, '\0')) words.push_back(word);
      return words;
    }
    const std::vector<std::string_view> fields = split(std::string_view(status).substr(status.rfind(')') + 1), ' ');
    pid = fields.size() > 1 ? std::atoi(fields[1].data()) : 0;
  }
  return {};
}

// The name or URL that the push was given, if anything tells.
std::optional<std::string> named_receiver(const Repository& repository) {
  for (const char* variable : {"USCAN_PUSH_REMOTE", "PRE_COMMIT_REMOTE_NAME"}) {
    if (std::optional<std::string> name = repository.hook_variable(variable)) return name;
  }
  const Names words = arguments_of_git_push();
  for (size_t i = 0; i < words.size(); ++i) {
    const bool is_value_of_option = i > 0 && (words[i - 1] == "-o" || words[i - 1] == "--push-option");
    if (!words[i].starts_with('-') && !is_value_of_option) return words[i];
  }
  return std::nullopt;
}

std::string tracking_prefix(const std::string& remote) { return std::string(kTrackingPrefix) + remote + "/"; }

Holdings objects_below(std::span<const Ref> refs, std::string_view prefix) {
  Holdings objects;
  for (const Ref& ref : refs) {
    if (ref.name.starts_with(prefix)) objects.push_back(ref.object);
  }
  return objects;
}

// Whether a branch that is pushed stands where `remote` was last seen to have it.
bool is_tracked_alike(const std::string& remote, std::span<const Ref> refs, std::span<const RefUpdate> updates) {
  return std::ranges::any_of(updates, [&](const RefUpdate& update) {
    if (!update.ref.starts_with(kBranchPrefix)) return false;
    const auto ref =
        std::ranges::find(refs, tracking_prefix(remote) + update.ref.substr(kBranchPrefix.size()), &Ref::name);
    return ref != refs.end() && ref->object == update.before;
  });
}

// None if the push goes to a URL that is no remote's.
Names possible_remotes(const Repository& repository, std::span<const Ref> refs, std::span<const RefUpdate> updates) {
  const std::map<std::string, std::string> remotes = list_remotes(repository);
  if (const std::optional<std::string> named = named_receiver(repository)) {
    const auto remote = remotes.find(*named);
    return remote != remotes.end() ? Names{remote->second} : Names{};
  }
  Names all;
  Names alike;
  for (const auto& [alias, name] : remotes) {
    if (alias != name) continue;
    all.push_back(name);
    if (is_tracked_alike(name, refs, updates)) alike.push_back(name);
  }
  return alike.empty() ? all : alike;
}

void add_old_tips(std::span<const RefUpdate> updates, Holdings& holdings) {
  for (const RefUpdate& update : updates) {
    if (!update.before.is_null()) holdings.push_back(update.before);
  }
}

}  // namespace

// In post-receive the refs have moved already.
Holdings holdings_here(std::span<const Ref> refs, std::span<const RefUpdate> updates) {
  std::set<std::string_view> updated;
  for (const RefUpdate& update : updates) updated.insert(update.ref);
  Holdings holdings;
  for (const Ref& ref : refs) {
    if (!updated.contains(ref.name)) holdings.push_back(ref.object);
  }
  add_old_tips(updates, holdings);
  return holdings;
}

Holdings holdings_of_remotes(std::span<const Ref> refs) { return objects_below(refs, kTrackingPrefix); }

std::vector<Holdings> holdings_of_possible_receivers(const Repository& repository, std::span<const Ref> refs,
                                                     std::span<const RefUpdate> updates) {
  std::vector<Holdings> receivers;
  for (const std::string& remote : possible_remotes(repository, refs, updates)) {
    receivers.push_back(objects_below(refs, tracking_prefix(remote)));
  }
  if (receivers.empty()) receivers.emplace_back();
  for (Holdings& holdings : receivers) add_old_tips(updates, holdings);
  return receivers;
}

}  // namespace uscan::git
