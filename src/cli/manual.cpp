#include "uscan/cli/manual.h"

#include <fmt/core.h>

#include <span>

#include "uscan/base/ascii.h"
#include "uscan/base/fields.h"
#include "uscan/cli/completions.h"
#include "uscan/cli/flags.h"

namespace uscan::cli {
namespace {

constexpr size_t kWidth = 80;
constexpr size_t kHelpColumn = 28;

struct Entry {
  std::string_view term;
  std::string_view meaning;
};

struct Section {
  std::string_view title;
  std::span<const Entry> entries;
};

constexpr std::string_view kPurpose = "find credentials in files, archives and git history";
constexpr std::string_view kSynopsis = "[OPTIONS] [PATH...]";
constexpr std::string_view kDescription =
    "Scans each PATH, or . if there is none; - is standard input. Every regular file is scanned, hidden and "
    "git-ignored ones too, and so is what archives, documents and encoded text hold. Findings go to standard output "
    "with their secrets masked: as text on a terminal, else as JSON Lines. A SIZE takes K, M or G (powers of 1024). "
    "A PATH may also be one of the remote targets below. Only those and --validate use the network.";

constexpr Entry kExamples[] = {
    {"uscan", "Scan the current directory."},
    {"uscan --git-staged", "Check what you are about to commit."},
    {"uscan --git-history", "Scan everything that was ever committed."},
    {"uscan -o report.sarif", "Write a report for a code scanning service."},
    {"uscan -o .uscan-baseline.jsonl", "Accept today's findings, and report only new ones from now on."},
    {"uscan | jq -r .path", "List where the findings are."},
    {"docker save IMAGE | uscan -", "Scan every layer of an image."},
};

constexpr Entry kRemoteTargets[] = {
    {"https://HOST/REPO", "A repository's whole history; also http, ssh and file. Git's own credentials apply."},
    {"github://OWNER", "Every repository and wiki; also gitlab://GROUP. Reads GH_TOKEN or GITLAB_TOKEN."},
    {"gitea+https://HOST/OWNER",
     "The same on your own host; also github+ and gitlab+, and http. Reads GITEA_TOKEN, GH_ENTERPRISE_TOKEN or "
     "GITLAB_TOKEN."},
    {"docker://REFERENCE", "An image in a registry; docker+http:// without TLS. Reads Docker's logins."},
    {"s3://BUCKET/PREFIX", "Every object. Reads the AWS_* variables and profiles."},
};

constexpr Entry kStatuses[] = {
    {"0", "Everything was scanned, and nothing was found."},
    {"1", "There is at least one finding."},
    {"2", "The run itself failed: a bad flag, configuration, PATH or revision, or unwritable output."},
    {"3", "No finding, but something could not be scanned."},
};

constexpr Entry kEnvironment[] = {
    {"USCAN_HASH_KEY",
     "Makes secret_id and fingerprint HMACs under this key, so that they give away no weak password."},
    {"NO_COLOR", "Turns colour off, unless --color is always."},
    {"TMPDIR", "Where temporary files and clones go. Default: /tmp."},
};

constexpr Entry kFiles[] = {
    {".uscan.toml",
     "Rules and allowlists. This file and the next three are read from the project root: the nearest "
     "directory at or above the first PATH that holds .git, else that PATH's own directory."},
    {".gitleaks.toml", "The same with the meaning that gitleaks gives it, if there is no .uscan.toml."},
    {".uscan-baseline.jsonl", "An earlier report, whose findings are suppressed."},
    {".gitleaksignore", "Fingerprints from gitleaks, which are suppressed."},
};

constexpr Section kClosingSections[] = {
    {"Remote PATHs", kRemoteTargets}, {"Exit status", kStatuses}, {"Files", kFiles}, {"Environment", kEnvironment}};

// For text that starts at column `indent`, as do its later lines.
std::string wrapped(std::string_view text, size_t indent) {
  std::string lines;
  size_t column = indent;
  for (const std::string_view word : split(text, ' ')) {
    if (column > indent && column + 1 + word.size() > kWidth) {
      lines += "\n" + std::string(indent, ' ');
      column = indent;
    }
    const std::string_view gap = column > indent ? " " : "";
    lines.append(gap).append(word);
    column += gap.size() + word.size();
  }
  return lines + "\n";
}

std::string help_row(std::string_view term, std::string_view meaning, size_t column) {
  const size_t used = 2 + term.size();
  const std::string gap = used + 2 <= column ? std::string(column - used, ' ') : "\n" + std::string(column, ' ');
  return fmt::format("  {}{}{}", term, gap, wrapped(meaning, column));
}

std::string help_section(const Section& section, const Painter& paint) {
  size_t column = 0;
  for (const Entry& entry : section.entries) column = std::max(column, entry.term.size() + 4);
  std::string text = fmt::format("\n{}:\n", paint(Tone::strong, section.title));
  for (const Entry& entry : section.entries) text += help_row(entry.term, entry.meaning, column);
  return text;
}

std::string usage_of(const Flag& flag) {
  const std::string letter = flag.letter != '\0' ? fmt::format("-{}, ", flag.letter) : "";
  return fmt::format("{}--{}{}{}", letter, flag.name, flag.takes_value() ? " " : "", flag.value);
}

// "\&" keeps a leading dot from being read as a request.
std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    if (c == '-') escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string man_row(std::string_view term, std::string_view meaning) {
  return fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(term), roff(meaning));
}

std::string man_section(const Section& section) {
  std::string text = ".SH ";
  for (const char c : section.title) text += is_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
  text += '\n';
  for (const Entry& entry : section.entries) text += man_row(entry.term, entry.meaning);
  return text;
}

std::string man_page() {
  std::string page = fmt::format(".TH USCAN 1 \"\" \"uscan {}\" \"User Commands\"\n.nh\n.ad l\n", version());
  page += fmt::format(".SH NAME\nuscan \\- {}\n.SH SYNOPSIS\n.B uscan\n{}\n", kPurpose, kSynopsis);
  page += fmt::format(".SH DESCRIPTION\n{}\n.SH OPTIONS\n", roff(kDescription));
  for (const FlagGroup& group : flag_groups()) {
    page += fmt::format(".SS {}\n", group.title);
    for (const Flag& flag : group.flags) page += man_row(usage_of(flag), flag.help);
  }
  for (const Section& section : kClosingSections) page += man_section(section);
  return page + man_section({"Examples", kExamples});
}

}  // namespace

std::string version() { return USCAN_VERSION; }

std::string help_text(const Painter& paint) {
  std::string text = fmt::format("uscan {}: {}\n\n{} uscan {}\n\n{}", version(), kPurpose,
                                 paint(Tone::strong, "Usage:"), kSynopsis, wrapped(kDescription, 0));
  text += help_section({"Examples", kExamples}, paint);
  for (const FlagGroup& group : flag_groups()) {
    text += fmt::format("\n{}:\n", paint(Tone::strong, group.title));
    for (const Flag& flag : group.flags) text += help_row(usage_of(flag), flag.help, kHelpColumn);
  }
  for (const Section& section : kClosingSections) text += help_section(section, paint);
  return text;
}

std::string generate(Document document) {
  switch (document) {
    case Document::bash_completion:
      return bash_completion();
    case Document::zsh_completion:
      return zsh_completion();
    case Document::fish_completion:
      return fish_completion();
    case Document::man_page:
      break;
  }
  return man_page();
}

}  // namespace uscan::cli
