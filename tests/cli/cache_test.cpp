#include <nlohmann/json.hpp>

#include "shell.h"
#include "uscan/base/fields.h"

namespace uscan::testing {
namespace {

class Rescans : public CliTest {
 protected:
  struct Scan {
    std::string events;  // All but the summary.
    nlohmann::json summary;
    std::string err;
  };

  // It first lets the clock tick, so that the files' times are settled.
  Scan scan(const std::string& flags) const {
    const Ending ending = run("sleep 0.03; uscan --events --sort " + flags);
    const size_t last = ending.out.rfind('\n', ending.out.size() - 2) + 1;
    return {ending.out.substr(0, last), nlohmann::json::parse(ending.out.substr(last)), ending.err};
  }

  int cached(const std::string& flags) const { return scan("--cache cache " + flags).summary["files_cached"]; }
};

TEST_F(Rescans, OnlyWhatWasWholeAndCleanIsRemembered) {
  dir_.write("t/clean", kFiller);
  plant("t/secret");
  dir_.write("t/allowed", random_.github_token() + " uscan:allow");
  dir_.write("t/large", repeat(kFiller, 30'000) + random_.github_token());
  dir_.write("picture", std::string("\x89PNG\0", 5));
  ASSERT_EQ(run("tar czf t/a.tgz picture && head -c 40 t/a.tgz >t/cut.gz").status, 0);
  const Scan first = scan("--cache cache t");
  EXPECT_EQ(first.summary["files_cached"], 0);
  for (const char* backend : {"auto", "blocking"}) {
    const Scan again = scan(std::string("--cache cache t --backend ") + backend);
    EXPECT_EQ(again.events, first.events);
    EXPECT_EQ(again.summary["files_cached"], 2);
    for (const char* counter : {"files_scanned", "files_failed", "findings", "suppressed"}) {
      EXPECT_EQ(again.summary[counter], first.summary[counter]) << counter;
    }
  }
  EXPECT_TRUE(holds(first.events, "a.tgz!picture"));
}

TEST_F(Rescans, WhatChangesFindingsMissesIt) {
  dir_.write("t/a", kFiller);
  dir_.write("own.toml", "[[rules]]\nid = \"own\"\nregex = 'own_[a-z]{9}'\n");
  EXPECT_EQ(cached("t"), 0);
  for (const char* flags :
       {"--min-confidence low", "--disable-rule jwt", "--config own.toml", "--binary", "--max-decode-depth 1"}) {
    EXPECT_EQ(cached(std::string("t ") + flags), 0) << flags;
  }
  EXPECT_EQ(cached("./t/ --chunk-size 4K -j1"), 1);
}

TEST_F(Rescans, EditsRenamesAndRevertsGiveWhatAScanWithoutItGives) {
  const std::string harmless = std::string(40, 'x') + "\n";
  const auto any_file = [&] {
    return "t/" + std::to_string(random_.below(5)) + (random_.below(2) == 0 ? ".env" : ".c");
  };
  int remembered = 0;
  dir_.write("t/first", harmless);
  for (int round = 0; round < 12; ++round) {
    for (int change = 0; change < 3; ++change) {
      const std::string file = any_file();
      // Same size and same modification time: only the change time tells.
      dir_.write("next", random_.below(3) == 0 ? random_.github_token() + "\n" : harmless);
      const std::string edit = "cat next >" + file + " && touch -d 2020-01-01 " + file;
      run(random_.below(3) == 0 ? "mv " + file + " " + any_file() : edit);
    }
    const Scan with = scan("--cache cache t");
    ASSERT_EQ(with.events, scan("t").events) << "round " << round;
    remembered += with.summary["files_cached"].get<int>();
  }
  EXPECT_GT(remembered, 12);
}

TEST_F(Rescans, ADamagedOneIsMadeAnew) {
  for (int file = 0; file < 300; ++file) dir_.write("t/" + std::to_string(file), kFiller);
  for (const char* damage : {"echo rubbish >$file", "truncate -s 9000 $file",
                             "head -c 8000 /dev/zero | tr '\\0' x | dd of=$file bs=1 seek=13000 conv=notrunc"}) {
    cached("t");
    ASSERT_EQ(run(std::string("file=$(echo cache/*); ") + damage).status, 0);
    const Scan damaged = scan("--cache cache t");
    EXPECT_TRUE(holds(damaged.err, "is damaged")) << damage;
    EXPECT_EQ(damaged.summary["files_scanned"], 300);
    cached("t");
    EXPECT_EQ(cached("t"), 300) << damage;
  }
}

TEST_F(Rescans, RunsAtTheSameTimeAllLeaveWhatTheyLearned) {
  for (int file = 0; file < 80; ++file) dir_.write("t/" + std::to_string(file), kFiller);
  EXPECT_EQ(
      run("sleep 0.03; for k in 1 2 3 4; do uscan --cache cache --shard $k/4 t 2>&1 & done | grep -c warning").out,
      "0\n");
  EXPECT_EQ(cached("t"), 80);
}

TEST_F(Rescans, OneInTheTreeIsNotScannedAndNeedsTrust) {
  dir_.write("t/a", kFiller);
  EXPECT_TRUE(holds(scan("--cache t/.cache t").events, "own-output"));
  expect_refused("uscan --no-config --cache t/.cache t", "--cache");
  expect_refused("mkdir other; ln -s ../other t/link; uscan --no-config --cache t/link/c t", "--cache");
  expect_refused("uscan --cache t/a t", "--cache");
  EXPECT_EQ(run("uscan --no-config --cache t2 t").status, 0);
}

}  // namespace
}  // namespace uscan::testing
