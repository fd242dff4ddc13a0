// The same bytes give the same findings, however they reach the scanner.
#include <map>
#include <nlohmann/json.hpp>

#include "shell.h"
#include "uscan/base/fields.h"

namespace uscan::testing {
namespace {

using Findings = std::map<std::string, std::string>;  // By sample: all that must not depend on the way in.

class WaysIn : public CliTest {
 protected:
  // Each way names a sample by a path that ends in "=NAME", and perhaps a suffix.
  Findings scan(const std::string& script) {
    const Ending ending = run(R"(scan() { uscan -q --sort --show-secrets "$@"; }; )" + script);
    EXPECT_EQ(ending.err, "") << script;
    Findings findings;
    for (const std::string_view line : split(ending.out, '\n')) {
      nlohmann::json finding = nlohmann::json::parse(line);
      std::string path = finding["path"];
      path.erase(0, path.find('=') + 1);
      finding["path"] = path.substr(std::min(path.find('!'), path.size()));
      for (const char* key : {"file", "fingerprint", "source", "commit", "in_head"}) finding.erase(key);
      findings[path.substr(0, path.find_first_of(".!"))] += finding.dump();
    }
    return findings;
  }
};

TEST_F(WaysIn, EveryFormatGivesItsSecretOnceByEveryWay) {
  for (const std::string seed : {"1", "2"}) {
    const std::string token = random_.github_token();
    const Ending made =
        run(std::string("rm -rf *; python3 " USCAN_SAMPLES " made ").append(token + " ").append(seed) + R"( &&
      mkdir plain jar && cd made && for name in *; do cp $name ../plain/=$name; cp $name ../jar/=$name.jar; done; ls)");
    ASSERT_EQ(made.status, 0) << made.err;

    const Findings expected = scan("scan plain");
    for (const std::string_view name : split(made.out, '\n')) {
      const auto found = expected.find(std::string(name));
      ASSERT_NE(found, expected.end()) << name << " with seed " << seed;
      ASSERT_TRUE(nlohmann::json::accept(found->second)) << "more than one finding in " << name;
      EXPECT_EQ(nlohmann::json::parse(found->second)["secret"], token) << name;
    }
    for (const char* way : {"scan --chunk-size 4K plain", "scan --backend blocking --chunk-size 20K plain", "scan jar",
                            "for file in plain/*; do cat $file | scan --stdin-name $file -; done",
                            "tar cz plain | scan -", "cd plain && git init -q && git add . && scan --git-staged"}) {
      EXPECT_EQ(scan(way), expected) << way << " with seed " << seed;
    }
  }
}

TEST_F(WaysIn, WhatWasReportedBeforeATextTurnedOutToCarryMoreIsNotRepeated) {
  std::string text;
  for (int part = 0; part < 20; ++part) text += repeat(kFiller, 200) + random_.github_token() + "\n";
  dir_.write("a", text + '\0' + text);
  const Ending ending = run("uscan --events --chunk-size 4K a");
  EXPECT_EQ(count_lines(ending.out), 40 + 1);
  EXPECT_TRUE(holds(ending.out, R"("files_scanned":1,)"));
  EXPECT_TRUE(holds(ending.out, R"("bytes_scanned":)" + std::to_string(2 * text.size() + 1) + ","));
}

TEST_F(WaysIn, OnlyItsNameGivesBrotliAway) {
  plant("a");
  dir_.write("messages.br", "Demat! " + random_.github_token());
  const Ending ending = run("(yes | head -999; cat a) | brotli >a.br && tar cf a.tar a.br && rm a && uscan");
  EXPECT_EQ(count_lines(ending.out), 3) << ending.err;
}

TEST_F(WaysIn, AFindingInBase64StandsAtItsRun) {
  plant("a");
  const Ending ending = run(R"(printf 'a: 1\nb: %s\n' $(gzip <a | base64 -w0) | uscan -)");
  EXPECT_TRUE(holds(ending.out, R"("line":2,"column":4,"end_line":2,)"));
  EXPECT_TRUE(holds(ending.out, R"("encodings":["base64"])"));
  EXPECT_EQ(run("gzip <a | base64 | uscan --max-decode-depth 0 -").status, 0);
}

}  // namespace
}  // namespace uscan::testing
