#include "uscan/cli/flags.h"

#include <algorithm>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/cli/remote_flags.h"
#include "uscan/cli/triage_flags.h"
#include "uscan/cli/values.h"

namespace uscan::cli {
namespace {

using scan::GitMode;
using Value = std::string_view;

constexpr uint32_t kMaxThreads = 1024;
constexpr uint32_t kMaxRingEntries = 32768;  // The kernel's limit.
constexpr uint32_t kMaxQueued = uint32_t{1} << 20;

template <typename Field, typename Given>
Result<> set(Field& field, Given given) {
  field = Field(given);
  return {};
}

template <typename Field, typename Parsed>
Result<> set(Field& field, const Result<Parsed>& parsed) {
  if (!parsed) return parsed.error();
  field = *parsed;
  return {};
}

// For an enumeration whose values are in the order of `choices`. The parser has checked that `value` is one of them.
template <typename Enum>
Result<> choose(Enum& field, std::string_view choices, Value value) {
  const auto names = split(choices, '|');
  return set(field, std::find(names.begin(), names.end(), value) - names.begin());
}

Result<> add_ids(std::vector<std::string>& ids, Value list) {
  const auto given = split(list, ',');
  if (given.empty()) return Error{"expected the id of a rule"};
  ids.insert(ids.end(), given.begin(), given.end());
  return {};
}

Result<> add_contexts(std::vector<model::Context>& contexts, Value list) {
  const Error expected{"expected some of dependency, test, sample and main, separated by commas"};
  const auto given = split(list, ',');
  if (given.empty()) return expected;
  for (const std::string_view name : given) {
    const std::optional<model::Context> context = model::parse_context(trim(name));
    if (!context) return expected;
    contexts.push_back(*context);
  }
  return {};
}

Result<uint64_t> parse_chunk_size(Value text) {
  auto size = parse_size(text);
  if (size && (*size < (uint64_t{4} << 10) || *size > (uint64_t{4} << 20))) return Error{"expected 4K to 4M"};
  return size;
}

constexpr std::string_view kConfidences = "low|medium|high";
constexpr std::string_view kSeverities = "low|medium|high|critical";
constexpr std::string_view kColors = "auto|always|never";
constexpr std::string_view kIoChoices = "auto|uring|blocking";
constexpr std::string_view kResolves = "default|no-symlinks|beneath";
constexpr std::string_view kDocuments = "man|complete-bash|complete-zsh|complete-fish";

constexpr Flag kInputFlags[] = {
    {"exclude", "GLOB", "Skip what matches, in gitignore syntax, relative to PATH. Repeatable.",
     [](Settings& s, Value v) { return s.scan.filter.exclude.add(v); }},
    {"include", "GLOB", "Scan only what matches. Repeatable.",
     [](Settings& s, Value v) { return s.scan.filter.include.add(v); }},
    {"gitignore", "", "Skip what git would: files that .gitignore ignores and that are not tracked.",
     [](Settings& s, Value) { return set(s.scan.gitignore, true); }},
    {"follow-symlinks", "", "Follow symbolic links. Loops end.",
     [](Settings& s, Value) { return set(s.scan.follow_symlinks, true); }},
    {"one-file-system", "", "Stay on the filesystem of each PATH.",
     [](Settings& s, Value) { return set(s.scan.one_file_system, true); }},
    {"max-file-size", "SIZE", "Skip larger files. Default: no limit.",
     [](Settings& s, Value v) { return set(s.scan.max_file_size, parse_size(v)); }},
    {"binary", "", "Scan media, unknown bytes and the code of programs too.",
     [](Settings& s, Value) { return set(s.scan.limits.binary, true); }},
    {"files-from", "FILE", "Read PATHs from FILE, one a line, or from standard input if it is -.",
     [](Settings& s, Value v) { return set(s.files_from, v); }},
    {"null", "", "The list of --files-from is separated by NUL bytes.",
     [](Settings& s, Value) { return set(s.null_separated, true); }, '0'},
    {"stdin-name", "NAME", "Report standard input under this path.",
     [](Settings& s, Value v) { return set(s.scan.stdin_name, v); }},
    {"cache", "DIR", "Remember what was scanned whole and found clean, and do not read it next time.",
     [](Settings& s, Value v) { return set(s.scan.cache_directory, v); }},
    {"shard", "K/N", "Scan only the K-th of N disjoint parts, counting from 1.",
     [](Settings& s, Value v) { return set(s.scan.filter.shard, parse_shard(v)); }},
};

constexpr Flag kArchiveFlags[] = {
    {"no-archives", "", "Skip archives and compressed files.",
     [](Settings& s, Value) { return set(s.scan.limits.open_archives, false); }},
    {"max-archive-depth", "N", "Containers inside containers. Deeper is an error. Default: 8.",
     [](Settings& s, Value v) { return set(s.scan.limits.max_depth, parse_count(v, 0, 128)); }},
    {"max-expanded-size", "SIZE",
     "Bytes unpacked from one file. More is an error. Default: the larger of 1G and 200 times its size.",
     [](Settings& s, Value v) { return set(s.scan.limits.max_expanded_size, parse_size(v)); }},
    {"max-decode-depth", "N", "Layers of base64, hex, percent and escapes to remove. 0 turns decoding off. Default: 3.",
     [](Settings& s, Value v) { return set(s.scan.limits.max_decode_depth, parse_count(v, 0, 32)); }},
};

constexpr Flag kGitFlags[] = {
    {"git-history", "", "Scan every blob and commit message that any ref or stash reaches.",
     [](Settings& s, Value) { return set(s.scan.git, GitMode::history); }},
    {"git-range", "A..B", "Scan only what those commits introduce.",
     [](Settings& s, Value v) {
       s.scan.git = GitMode::range;
       return set(s.scan.git_range, v);
     }},
    {"git-staged", "", "Scan only what the index adds to HEAD.",
     [](Settings& s, Value) { return set(s.scan.git, GitMode::staged); }},
    {"git-push", "", "In a pre-push or pre-receive hook: read its standard input, and scan what the push adds.",
     [](Settings& s, Value) { return set(s.scan.git, GitMode::push); }},
};

constexpr Flag kRuleFlags[] = {
    {"min-confidence", kConfidences, "Report what is at least this likely to be real. Default: medium.",
     [](Settings& s, Value v) { return choose(s.scan.min_confidence, kConfidences, v); }},
    {"min-severity", kSeverities, "Report what is at least this harmful. Default: low.",
     [](Settings& s, Value v) { return choose(s.scan.min_severity, kSeverities, v); }},
    {"skip-context", "LIST", "Suppress the findings in these contexts: dependency, test, sample, main.",
     [](Settings& s, Value v) { return add_contexts(s.triage.skipped_contexts, v); }},
    {"enable-rule", "ID", "Use only these rules. Repeat it, or separate ids by commas.",
     [](Settings& s, Value v) { return add_ids(s.rules.enable, v); }},
    {"disable-rule", "ID", "Use all rules but these. Repeat it, or separate ids by commas.",
     [](Settings& s, Value v) { return add_ids(s.rules.disable, v); }},
    {"config", "FILE", "Read rules and allowlists. Default: .uscan.toml in the project root.",
     [](Settings& s, Value v) {
       return set(s.rules.config, rules::ConfigFile{std::string(v), rules::Dialect::uscan});
     }},
    {"gitleaks-config", "FILE", "Read them as gitleaks does. Default: .gitleaks.toml in the project root.",
     [](Settings& s, Value v) {
       return set(s.rules.config, rules::ConfigFile{std::string(v), rules::Dialect::gitleaks});
     }},
    {"baseline", "FILE",
     "Suppress the findings of an earlier JSONL report. Default: .uscan-baseline.jsonl in the project root.",
     [](Settings& s, Value v) { return set(s.triage.baseline, v); }},
    {"no-config", "", "Trust nothing in the scanned tree: no discovered file and no inline marker.",
     [](Settings& s, Value) {
       s.trust_tree = false;
       return set(s.scan.inline_markers, false);
     }},
};

constexpr Flag kOutputFlags[] = {
    {"format", "auto|jsonl|text|sarif|junit|github|gitleaks-json|html",
     "How to report. Default: text on a terminal, else jsonl.",
     [](Settings& s, Value v) { return set(s.format, report::parse_format(v)); }},
    {"output", "FILE", "Write the report there, replacing FILE only when it is whole. A .sarif name means SARIF.",
     [](Settings& s, Value v) { return set(s.output, v); }, 'o'},
    {"show-secrets", "", "Print secrets unmasked.",
     [](Settings& s, Value) { return set(s.report.show_secrets, true); }},
    {"events", "", "Also report skips, errors and a summary.",
     [](Settings& s, Value) { return set(s.report.events, true); }},
    {"sort", "", "Order findings by path and offset, so that two runs give the same bytes.",
     [](Settings& s, Value) { return set(s.report.sort, true); }},
    {"progress-interval", "SECONDS", "Report progress this often: as events with --events, else on standard error.",
     [](Settings& s, Value v) { return set(s.scan.progress_seconds, parse_seconds(v)); }},
    {"color", kColors, "When to use colour. Default: on a terminal, unless NO_COLOR is set.",
     [](Settings& s, Value v) { return choose(s.color, kColors, v); }},
    {"quiet", "", "Print only errors on standard error.", [](Settings& s, Value) { return set(s.quiet, true); }, 'q'},
    {"exit-code", "N", "Exit with N instead of 1 when there are findings.",
     [](Settings& s, Value v) { return set(s.findings_status, parse_count(v, 0, 255)); }},
    {"allow-incomplete", "", "Exit with 0 instead of 3 when something could not be scanned.",
     [](Settings& s, Value) { return set(s.allow_incomplete, true); }},
};

constexpr Flag kTuningFlags[] = {
    {"threads", "N", "Threads that scan. Default: the CPUs available.",
     [](Settings& s, Value v) { return set(s.scan.tuning.threads, parse_count(v, 1, kMaxThreads)); }, 'j'},
    {"io-threads", "N", "Threads that open and read files.",
     [](Settings& s, Value v) { return set(s.scan.tuning.io_threads, parse_count(v, 1, kMaxThreads)); }},
    {"archive-threads", "N", "Threads that unpack archives.",
     [](Settings& s, Value v) { return set(s.scan.tuning.archive_threads, parse_count(v, 1, kMaxThreads)); }},
    {"backend", kIoChoices, "How files are read. Default: io_uring, or blocking I/O where the kernel refuses it.",
     [](Settings& s, Value v) { return choose(s.scan.backend, kIoChoices, v); }},
    {"open-stat", kIoChoices, "Open and stat files on the ring: where that is supported and helps, always, or never.",
     [](Settings& s, Value v) { return choose(s.scan.open_stat, kIoChoices, v); }},
    {"resolve", kResolves, "Have the kernel refuse paths that cross a symbolic link, or that leave PATH.",
     [](Settings& s, Value v) { return choose(s.scan.resolve, kResolves, v); }},
    {"chunk-size", "SIZE", "Bytes read and scanned at a time, from 4K to 4M.",
     [](Settings& s, Value v) { return set(s.scan.tuning.chunk_size, parse_chunk_size(v)); }},
    {"ring-entries", "N", "Size of each ring.",
     [](Settings& s, Value v) { return set(s.scan.tuning.ring_entries, parse_count(v, 1, kMaxRingEntries)); }},
    {"io-depth", "N", "Operations in flight on each ring.",
     [](Settings& s, Value v) { return set(s.scan.tuning.io_depth, parse_count(v, 1, kMaxRingEntries)); }},
    {"pool-buffers", "N", "Chunk buffers in all.",
     [](Settings& s, Value v) { return set(s.scan.tuning.pool_buffers, parse_count(v, 1, kMaxQueued)); }},
    {"max-in-flight-files", "N", "Files found and not yet finished.",
     [](Settings& s, Value v) { return set(s.scan.tuning.max_in_flight_files, parse_count(v, 1, kMaxQueued)); }},
    {"file-queue", "N", "Files waiting to be opened.",
     [](Settings& s, Value v) { return set(s.scan.tuning.file_queue, parse_count(v, 1, kMaxQueued)); }},
    {"registered-buffers", "", "Register the buffers with the rings. Needs lockable memory.",
     [](Settings& s, Value) { return set(s.scan.registered_buffers, true); }},
    {"sqpoll", "", "Have a kernel thread poll for submissions.",
     [](Settings& s, Value) { return set(s.scan.sqpoll, true); }},
    {"pin-threads", "", "Keep each thread on one CPU.",
     [](Settings& s, Value) { return set(s.scan.pin_threads, true); }},
    {"io-timeout", "SECONDS", "Turn a ring operation, or a server's silence, that lasts longer into an error.",
     [](Settings& s, Value v) { return set(s.scan.io_timeout_seconds, parse_seconds(v)); }},
    {"stats", "", "Print counters, time per stage and the busiest rules on standard error.",
     [](Settings& s, Value) { return set(s.scan.collect_stats, true); }},
};

constexpr Flag kActionFlags[] = {
    {"list-rules", "", "List the rules, with those of the configuration.",
     [](Settings& s, Value) { return set(s.action, Action::list_rules); }},
    {"check-rules", "", "Run every rule on its own examples and counter-examples.",
     [](Settings& s, Value) {
       s.rules.with_examples = true;
       return set(s.action, Action::check_rules);
     }},
    {"doctor", "", "Show what this machine allows, and what to change.",
     [](Settings& s, Value) { return set(s.action, Action::doctor); }},
    {"generate", kDocuments, "Print the man page or a shell's completions.",
     [](Settings& s, Value v) {
       s.action = Action::generate;
       return choose(s.document, kDocuments, v);
     }},
    {"version", "", "Print the version.", [](Settings& s, Value) { return set(s.action, Action::version); }, 'V'},
    {"help", "", "Print this help.", [](Settings& s, Value) { return set(s.action, Action::help); }, 'h'},
};

const FlagGroup kGroups[] = {
    {"What to scan", kInputFlags},
    {"Archives and encodings", kArchiveFlags},
    {"Git", kGitFlags},
    remote_flags(),
    {"Rules and suppression", kRuleFlags},
    triage_flags(),
    {"Output", kOutputFlags},
    {"I/O and threads", kTuningFlags},
    {"Instead of scanning", kActionFlags},
};

}  // namespace

std::vector<std::string_view> Flag::choices() const {
  if (value.find('|') == std::string_view::npos) return {};
  return split(value, '|');
}

std::span<const FlagGroup> flag_groups() { return kGroups; }

std::vector<const Flag*> all_flags() {
  std::vector<const Flag*> flags;
  for (const FlagGroup& group : kGroups) {
    for (const Flag& flag : group.flags) flags.push_back(&flag);
  }
  return flags;
}

}  // namespace uscan::cli
