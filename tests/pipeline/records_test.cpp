#include <algorithm>
#include <functional>

#include "scan_fixture.h"
#include "uscan/base/base64.h"

namespace uscan::pipeline {
namespace {

class Records : public ScanFixture {
 protected:
  // Lines that each hold a new secret, which the scan must find in that place.
  void add_rows(size_t count, const std::function<std::string(const std::string&)>& row, bool is_encoded = false) {
    for (size_t index = 0; index < count; ++index) {
      const std::string secret = is_encoded ? encode_base64(random.password()) : random.password();
      const std::string line = row(secret);
      expected.push_back(std::to_string(text.size() + line.find(secret)) + " " + secret);
      text += line;
    }
  }

  void expect_rows_at_any_chunk_size(const std::string& name) {
    scratch.write(name, text);
    std::ranges::sort(expected);
    std::vector<std::string> whole;
    for (size_t round = 0; round < 2 * kIoModes; ++round) {
      use_io_mode(round % kIoModes);
      options.tuning.chunk_size = round == 0 ? 4 << 20 : 4096 + random.below(round % 2 == 0 ? 100'000 : 100);
      options.tuning.threads = 1 + random.below(4);
      run();
      std::vector<std::string> found;
      for (const model::Finding& each : sink->found) {
        found.push_back(std::to_string(each.start.offset) + " " + each.secret);
      }
      std::ranges::sort(found);
      ASSERT_EQ(found, expected) << "round " << round;
      if (round == 0) whole = sink->described();
      ASSERT_EQ(sink->described(), whole) << "round " << round;
    }
  }

  std::string text;
  std::vector<std::string> expected;
};

TEST_F(Records, EveryRowOfAnExport) {
  text = "\uFEFFname,note,password\r\n";
  add_rows(1500, [&](const std::string& secret) {
    return "é,\"" + testing::repeat("a,\n", random.below(random.below(200) == 0 ? 9000 : 30)) + "\"," + secret + "\r\n";
  });
  expect_rows_at_any_chunk_size("export");
}

TEST_F(Records, EveryRowOfADump) {
  text = "CREATE TABLE u (id int, password text);\n" + testing::repeat("-- a remark\n", 9000) + "COPY u FROM stdin;\n";
  add_rows(1500, [](const std::string& secret) { return "1\t" + secret + "\n"; });
  text += "\\.\n";
  add_rows(1500, [](const std::string& secret) { return "INSERT INTO u VALUES (1, '" + secret + "');\n"; });
  expect_rows_at_any_chunk_size("dump");
}

TEST_F(Records, ChunksWaitForTheKindOfAKubernetesObject) {
  for (int object = 0; object < 8; ++object) {
    const size_t found_before = expected.size();
    text += "- data:\n";
    add_rows(
        random.below(2500), [](const std::string& secret) { return "    item: " + secret + " # é\n"; }, true);
    const bool is_secret = object % 3 != 1;
    text += is_secret ? "  kind: Secret\n" : "  kind: ConfigMap\n";
    if (!is_secret) expected.resize(found_before);
  }
  expect_rows_at_any_chunk_size("list.yaml");
}

}  // namespace
}  // namespace uscan::pipeline
