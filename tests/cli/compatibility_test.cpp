// What every release owes to the scripts and baselines made for an earlier one.
#include "shell.h"
#include "uscan/base/fields.h"
#include "uscan/cli/arguments.h"
#include "uscan/cli/flags.h"

namespace uscan::testing {
namespace {

using Compatibility = CliTest;

// Scripts depend on these. Add to the list, and never take from it.
constexpr std::string_view kReleasedFlags = R"(--exclude x,--include a,--gitignore,--follow-symlinks,--one-file-system
--max-file-size 1G,--binary,--files-from list,--files-from list0 -0,--files-from list0 --null,--stdin-name x,--shard 1/1
--cache cache
--no-archives,--max-archive-depth 2,--max-expanded-size 10M,--max-decode-depth 0
--git-history,--git-range HEAD~2..HEAD,--git-staged
--skip-context test,--min-confidence low,--min-confidence medium,--min-confidence high
--min-severity low,--min-severity medium,--min-severity high,--enable-rule github-pat,--disable-rule jwt
--config own.toml,--gitleaks-config theirs.toml,--baseline empty,--no-config
--format auto,--format jsonl,--format text,--format sarif,--format junit,--format github,--format gitleaks-json
-o -,--output /dev/stdout,--show-secrets,--events,--sort,--progress-interval 0.5
--color auto,--color always,--color never,-q,--quiet,--exit-code 1,--allow-incomplete
-j 2,--threads 1,--io-threads 2,--archive-threads 2,--backend auto,--backend blocking
--open-stat auto,--open-stat blocking,--resolve default,--chunk-size 4K,--chunk-size 4M,--ring-entries 64,--io-depth 4
--pool-buffers 512,--max-in-flight-files 512,--file-queue 4,--registered-buffers,--sqpoll,--pin-threads
--io-timeout 60,--stats)";

// These work only where the kernel allows, or need not find anything.
constexpr std::string_view kOtherReleasedFlags =
    "--backend=uring --open-stat=uring --resolve=no-symlinks --resolve=beneath --min-severity=critical --list-rules "
    "--check-rules --doctor --generate=man --generate=complete-bash --generate=complete-zsh --generate=complete-fish "
    "--version -V --help -h --forks --all-tags --all-versions --anonymous --trust-remote-config --list-targets "
    "--project=x "
    "--git-push --validate --validate-dry-run --from-report=- --format=html";

// These need --validate. They are only parsed here, since no test may reach an issuer.
constexpr std::string_view kReleasedValidationFlags =
    "--issuer=github --issuer-url=gitea=http://127.0.0.1:1 --only-active --skip-aws-account=123456789012 "
    "--validate-rate=5 --validate-timeout=2";

TEST_F(Compatibility, ReleasedFlagsKeepWorking) {
  plant("first");
  plant("second");
  dir_.write("list", "a\n");
  dir_.write("list0", std::string_view("a\0", 2));
  dir_.write("empty", "");
  dir_.write("own.toml", "");
  dir_.write("theirs.toml", "[extend]\nuseDefault = true\n");
  const Ending setup = run(R"(commit() { git -c user.name=t -c user.email=t@example.com commit -q --allow-empty -m m; }
    git init -q && commit && commit && mv first a && git add a && commit && mv second a && git add a)");
  ASSERT_EQ(setup.status, 0) << setup.err;

  for (const std::string_view line : split(kReleasedFlags, '\n')) {
    for (const std::string_view flags : split(line, ',')) {
      const Ending ending = run("exec uscan " + std::string(flags));
      EXPECT_EQ(ending.status, 1) << flags << ": " << ending.err;
      EXPECT_TRUE(holds(ending.out, "github-pat")) << flags;
    }
  }
  for (const std::string_view flag : split(kOtherReleasedFlags, ' ')) {
    EXPECT_TRUE(cli::parse_arguments({std::string(flag)})) << flag;
  }
  for (const std::string_view flag : split(kReleasedValidationFlags, ' ')) {
    EXPECT_TRUE(cli::parse_arguments({"--validate", std::string(flag)})) << flag;
  }
}

TEST_F(Compatibility, EachFlagIsListedAsReleasedAndDocumented) {
  const std::string released = std::string(kReleasedFlags).append(kOtherReleasedFlags).append(kReleasedValidationFlags);
  const std::string help = run("uscan --help").out;
  const std::string man = run(R"(uscan --generate man | tr -d '\\')").out;
  const std::string bash = run("uscan --generate complete-bash").out;
  const std::string zsh = run("uscan --generate complete-zsh").out;
  const std::string fish = run("uscan --generate complete-fish | sed 's/ -l / --/'").out;
  for (const cli::Flag* flag : cli::all_flags()) {
    for (const std::string* text : {&released, &help, &man, &bash, &zsh, &fish}) {
      EXPECT_TRUE(holds(*text, flag->spelling()));
    }
  }
  for (const std::string_view line : split(help, '\n')) EXPECT_LE(line.size(), 80U) << line;
}

// A whole line of release 0.1.0. This and the next may never change; the hashes were computed without uscan.
constexpr std::string_view kReleasedLine =
    R"({"type":"finding","rule":"github-pat","description":"GitHub token","severity":"critical",)"
    R"("confidence":"high","checksum":"valid","path":"src/plain","file":"src/plain","line":1,"column":1,)"
    R"("end_line":1,"end_column":41,"start":0,"end":40,"secret":"ghp_********",)"
    R"("secret_id":"ecc903320c82b5379282c9108560e34b","fingerprint":"3fe54e4f3777b3cf168423a81efdf140",)"
    R"("encodings":[]})";

constexpr std::string_view kReleasedFingerprints = R"(
{"path":"src/base64","fingerprint":"22b7091025135b6c53f8816386ebc6ff"}
{"path":"src/utf16","fingerprint":"3979be6d45b1e515785db9e01293125a"}
{"path":"src/log.gz","fingerprint":"0e3a93a1d2b3991b6f8143091050a535"}
{"path":"src/app.tar.gz!plain","fingerprint":"f811965bce68ed55bff0214455d79f6f"}
{"path":"src/crlf.pem","fingerprint":"088e23cc3e23413c0ba7a9af64e1b1e1"}
)";

// The tree that they describe.
constexpr const char* kMakeReleasedTree = R"sh(set -e; mkdir -p app/src; cd app/src
  printf 'ghp_%s\n' Zq3vK8mW1xR7tY5uB2nC9dF4gH6jL02IYJZX >plain
  base64 -w0 plain >base64
  iconv -t UTF-16 plain >utf16
  gzip <plain >log.gz
  tar czf app.tar.gz ./plain
  der=302e020100300506032b657004220420$(sha256sum </dev/null | head -c 64)
  label='PRIVATE KEY-----'
  printf '%s\r\n' "-----BEGIN $label" "$(basenc --base16 -d <<<"${der^^}" | base64)" "-----END $label" >crlf.pem
  cd ..; git init -q; git add .; git -c user.name=t -c user.email=t@example.com commit -qm m)sh";

TEST_F(Compatibility, AReleasedBaselineSuppressesAllThatItDid) {
  ASSERT_EQ(run(kMakeReleasedTree).err, "");
  dir_.write("baseline", std::string(kReleasedLine) + std::string(kReleasedFingerprints));
  for (const std::string scan : {"uscan app", "uscan \"$PWD/app/./src/\"", "cd app/src; uscan *",
                                 "cd app; uscan --git-history", "mv app moved; uscan moved"}) {
    const Ending ending = run(scan + " --baseline " + dir_.path("baseline"));
    EXPECT_EQ(ending.status, 0) << scan << ": " << ending.out;
    EXPECT_TRUE(holds(ending.err, "; 6 suppressed")) << scan;
  }
}

TEST_F(Compatibility, AFindingKeepsItsReleasedFields) {
  ASSERT_EQ(run(kMakeReleasedTree).err, "");
  const std::string line = run("cd app; uscan src/plain").out;
  for (const std::string_view field : split(kReleasedLine.substr(1, kReleasedLine.size() - 2), ',')) {
    const bool may_be_revised = field.starts_with("\"description\"") || field.starts_with("\"severity\"");
    EXPECT_TRUE(holds(line, may_be_revised ? field.substr(0, field.find(':')) : field));
  }
}

}  // namespace
}  // namespace uscan::testing
