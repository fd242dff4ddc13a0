#include "forge/git_remote.h"

#include <algorithm>
#include <array>

#include "forge/clone_directory.h"
#include "forge/token.h"
#include "remote/programs.h"
#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/git/repository.h"
#include "uscan/net/digest.h"
#include "uscan/net/environment.h"

namespace uscan::sources {
namespace {

// Git reports its progress, and the server's, every second or so.
constexpr std::chrono::seconds kLongestSilence{30};

// Those that a hook inherits would point git at another repository, and traces would hold the credentials.
constexpr std::array<std::string_view, 12> kDroppedVariables = {
    "GIT_DIR=",       "GIT_WORK_TREE=",        "GIT_COMMON_DIR=",   "GIT_INDEX_FILE=",
    "GIT_NAMESPACE=", "GIT_OBJECT_DIRECTORY=", "GIT_SHALLOW_FILE=", "GIT_ALTERNATE_OBJECT_DIRECTORIES=",
    "GIT_TRACE",      "GIT_QUARANTINE_PATH=",  "GIT_CURL_VERBOSE=", "LANGUAGE="};

constexpr std::array kFixedSettings = {
    "core.hooksPath=/dev/null", "core.fsmonitor=",         "core.fsync=none",           "gc.auto=0",
    "maintenance.auto=false",   "fetch.fsckObjects=false", "clone.rejectShallow=false", "core.deltaBaseCacheLimit=32m"};

constexpr std::string_view kHelper =
    R"(!f() { printf 'username=%s\npassword=%s\n' "$USCAN_GIT_USER" "$USCAN_GIT_LOGIN"; }; f)";

// The variables of one git, through which it gets its credentials too: arguments can be read by any user.
class Environment {
 public:
  Environment() : settings_(std::strtoul(net::first_variable({"GIT_CONFIG_COUNT"}).c_str(), nullptr, 10)) {
    for (const std::string_view start : kDroppedVariables) drop(start);
    set("LC_ALL", "C");
    set("GIT_TERMINAL_PROMPT", "0");
    set("GIT_NO_LAZY_FETCH", "1");
    // ssh would ask on a terminal that it cannot read from its own process group.
    if (net::first_variable({"SSH_ASKPASS"}).empty()) set("SSH_ASKPASS", "false");
    set("SSH_ASKPASS_REQUIRE", "force");
    const std::string roots = net::first_variable({"GIT_SSL_CAINFO", "SSL_CERT_FILE"});
    if (!roots.empty()) set("GIT_SSL_CAINFO", roots);
    const std::string more_roots = net::first_variable({"GIT_SSL_CAPATH", "SSL_CERT_DIR"});
    if (!more_roots.empty()) set("GIT_SSL_CAPATH", more_roots);
  }

  void set(const std::string& name, std::string_view value) {
    drop(name + '=');
    variables_.push_back((name + '=').append(value));
  }

  void configure(const std::string& key, std::string_view value) {
    set("GIT_CONFIG_KEY_" + std::to_string(settings_), key);
    set("GIT_CONFIG_VALUE_" + std::to_string(settings_), value);
    set("GIT_CONFIG_COUNT", std::to_string(++settings_));
  }

  // A helper that is tied to the origin, unlike a header, does not follow a redirect. With a password the user's own
  // helpers are left out, since one might store it.
  void log_in(const net::Url& url, std::string_view user, std::string_view password) {
    const std::string section = "credential." + url.origin();
    if (password.empty()) {
      configure(section + ".username", user);
    } else {
      configure(section + ".helper", "");
    }
    configure(section + ".helper", kHelper);
    set("USCAN_GIT_USER", user);
    set("USCAN_GIT_LOGIN", password);
  }

  const std::vector<std::string>& variables() const { return variables_; }

 private:
  void drop(std::string_view start) {
    std::erase_if(variables_, [&](const std::string& variable) { return variable.starts_with(start); });
  }

  std::vector<std::string> variables_ = inherited_environment();
  unsigned long settings_;
};

Environment environment_for(Access& access, const RepositoryTarget& target) {
  Environment environment;
  const std::optional<net::Url> url = net::Url::parse(target.url);
  const ForgeToken token = target.forge ? token_for(*target.forge) : ForgeToken{};
  if (url && !target.user_info.empty()) {
    std::string_view rest = target.user_info;
    const std::string user = net::percent_decode(take_field(rest, ':'));
    const std::string password = net::percent_decode(rest);
    access.hide(password.empty() ? user : password);
    environment.log_in(*url, user, password);
  } else if (url && !token.value.empty()) {
    access.hide(token.value);
    environment.log_in(*url, token.git_user, token.value);
  }
  return environment;
}

// The lines that say what went wrong: git's, ssh's and the server's, without progress and general advice.
std::string complaint_in(std::string_view diagnostics) {
  std::string complaint;
  for (std::string_view line : split(diagnostics, '\n')) {
    line = trim(line);
    const bool is_progress = line.find('\r') != std::string_view::npos || line.ends_with("done.") ||
                             line.starts_with("remote: Total ") || line.starts_with("Cloning into ");
    if (is_progress) line = line.substr(std::min({line.find("fatal: "), line.find("error: "), line.size()}));
    const bool is_advice = line.starts_with("Please make sure") || line.starts_with("and the repository exists") ||
                           line.starts_with("hint:") || line.starts_with("error: unable to read askpass") ||
                           line.starts_with("warning:");
    if (line.starts_with("fatal: ")) line.remove_prefix(line.find(' ') + 1);
    if (!line.empty() && !is_advice) complaint.append(complaint.empty() ? "" : "; ").append(line);
  }
  return complaint;
}

struct Symptom {
  std::string_view words;  // In lower case.
  ErrorReason reason;
  bool may_pass = false;
};

// Git's status says nothing, so its words decide. The first that fits counts; any other trouble may pass.
constexpr Symptom kSymptoms[] = {
    {"rate limit", ErrorReason::network, true},
    {"too many requests", ErrorReason::network, true},
    {"no space left", ErrorReason::limit},
    {"quota exceeded", ErrorReason::limit},
    {"authentication failed", ErrorReason::denied},
    {"could not read username", ErrorReason::denied},
    {"could not read password", ErrorReason::denied},
    {"permission denied", ErrorReason::denied},
    {"dubious ownership", ErrorReason::denied},
    {"returned error: 401", ErrorReason::denied},
    {"returned error: 403", ErrorReason::denied},
    {"returned error: 451", ErrorReason::denied},
    {"returned error: 404", ErrorReason::missing},
    {"returned error: 410", ErrorReason::missing},
    {"' not found", ErrorReason::missing},
    {"repository not found", ErrorReason::missing},
    {"could not be found", ErrorReason::missing},
    {"does not appear to be a git repository", ErrorReason::missing},
    {"is this a git repository?", ErrorReason::missing},
    {"corrupt", ErrorReason::corrupt},
    {"certificate", ErrorReason::network},
    {"host key verification", ErrorReason::network},
    {"could not resolve", ErrorReason::network},
};

// A repository's name must not pass for a symptom, and the message need not repeat it.
std::string without_url(std::string text, const std::string& url) {
  for (size_t at = text.find(url); at != std::string::npos; at = text.find(url, at + 1)) {
    text.replace(at, url.size() + (text.compare(at + url.size(), 1, "/") == 0 ? 1 : 0), "...");
  }
  return text;
}

Symptom diagnose(const std::string& complaint, std::string_view url) {
  // For a wiki that was never made, Gitea sends a whole reply that offers nothing. A broken transfer draws more words.
  if (url.starts_with("http") && complaint == "Could not read from remote repository.")
    return {"", ErrorReason::missing};
  const std::string words = lowered(complaint);
  for (const Symptom& symptom : kSymptoms) {
    if (words.find(symptom.words) != std::string::npos) return symptom;
  }
  return {"", ErrorReason::network, true};
}

std::string origin_of(const std::string& url) { return url.substr(0, url.find('/', url.find("://") + 3)); }

// Gives a hash of the output. `directory` is what the command makes, if anything.
Reached<std::string> run_git(Access& access, const RepositoryTarget& target, const std::vector<std::string>& arguments,
                             const Environment& environment, const std::string& directory) {
  git::Command command{.arguments = {git::find_git().value_or("/usr/bin/git")},
                       .environment = environment.variables(),
                       .longest_silence = access.stall_timeout(kLongestSilence)};
  for (const char* setting : kFixedSettings) command.arguments.insert(command.arguments.end(), {"-c", setting});
  command.arguments.insert(command.arguments.end(), arguments.begin(), arguments.end());

  using Kind = net::Fault::Kind;
  ErrorReason reason = ErrorReason::network;
  std::string hash;
  const net::Outcome<> ending = access.retrier().repeat(origin_of(target.url), [&]() -> net::Outcome<> {
    if (!directory.empty()) remove_tree(directory.c_str());
    const auto started = git::Process::start(command, access.stop());
    if (!started) return net::Fault{Kind::rejected, started.error().message};
    git::Process& process = **started;
    const RunningClone running(process.pid());
    net::Digester output;
    for (std::string_view piece; !(piece = process.read(SIZE_MAX)).empty();) output.add(piece);
    hash = output.finish();
    const Result<> finished = process.finish();
    if (finished) return {};
    if (process.fell_silent()) return net::Fault{Kind::stalled, "timed out waiting for " + origin_of(target.url)};
    const std::string complaint = without_url(complaint_in(process.diagnostics()), target.url);
    const Symptom symptom = diagnose(complaint, target.url);
    reason = symptom.reason;
    return net::Fault{symptom.may_pass && !target.url.starts_with("file:") ? Kind::cut : Kind::rejected,
                      access.quote(complaint.empty() ? finished.error().message : complaint)};
  });
  if (ending) return hash;
  return Failure{reason,
                 (reason == ErrorReason::denied ? "access denied: " : "cannot fetch it: ") + ending.error().message};
}

}  // namespace

Reached<> clone_mirror(Access& access, const RepositoryTarget& target, const std::string& directory) {
  const Reached<std::string> ran =
      run_git(access, target, {"clone", "--mirror", "--progress", "--template=", "--", target.url, directory},
              environment_for(access, target), directory);
  if (!ran) return ran.error();
  return {};
}

Reached<std::string> hash_refs(Access& access, const RepositoryTarget& target) {
  Environment environment = environment_for(access, target);
  environment.set("GIT_DIR",
                  "/dev/null");  // Unlike clone, this would obey the repository around the working directory.
  return run_git(access, target, {"ls-remote", "--", target.url}, environment, "");
}

}  // namespace uscan::sources
