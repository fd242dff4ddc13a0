#include "rig.h"

namespace uscan::records {
namespace {

using testing::repeat;

const Named kBoth = {"a→b25l", "b→dHdv"};

TEST(Kubernetes, KindBeforeOrAfterTheData) {
  const std::string data = "data:\n  a: b25l # one\n\n  \"b\": 'dHdv'\n";
  const std::string metadata = "metadata:\n  name: app\n  owner:\n    kind: Pod\n  note: " + repeat("x", 50'000) + "\n";
  EXPECT_EQ(fields_of("kind: Secret\n" + metadata + data), kBoth);
  EXPECT_EQ(fields_of(data + metadata + "kind: \"Secret\""), kBoth);
  EXPECT_EQ(fields_of("kind: secret\rdata:\r\ta: b25l\r  b: dHdv\r"), kBoth);
  EXPECT_EQ(fields_of("kind: ConfigMap\n" + data + "---\n" + data + "kind: ConfigMap\n---\n" + data), Named());
  EXPECT_EQ(fields_of(data + "---\nkind: Secret\n---\n" + data), Named());
}

TEST(Kubernetes, ListsInYaml) {
  EXPECT_EQ(fields_of("items:\r\n- data:\r\n    a: b25l\r\n  kind: Secret\r\n- data:\r\n    c: bm8=\r\n  kind: Pod\r\n"
                      "- kind: Secret\r\n  data:\r\n    b: dHdv\r\n- data:\r\n    c: bm8=\r\nkind: List\r\n"),
            kBoth);
  EXPECT_EQ(fields_of("kind: SecretList\nitems:\n- data:\n    a: b25l\n- data:\n    b: dHdv\n"), kBoth);
  EXPECT_EQ(fields_of("data:\n  inner:\n    kind: Secret\n    data: {a: b25l, b: \"dHdv\"}\n"), kBoth);
}

TEST(Kubernetes, InATemplateOrAGuide) {
  EXPECT_EQ(
      fields_of("Run:\n```\nkind: Secret\ndata:\n{{- if .x }}\n  a: |\n    b25l\n{{- end }}\n  b:\n    dHdv\n```\n"
                "data:\n  c: bm8=\n"),
      kBoth);
}

TEST(Kubernetes, StringDataThatIsAFileIsLeftToTheDetector) {
  EXPECT_EQ(fields_of("kind: Secret\nstringData:\n  a: |-\n    one\n  b: |\n    c: d\n    e: f\n  g: \"h\\\"i\"\n"),
            Named({"a→one", "g→h\"i"}));
}

TEST(Kubernetes, Json) {
  const std::string data = R"("data":{"a":"b25l","b":"dHdv"})";
  const std::string other = R"("metadata":{"kind":"Pod","note":")" + repeat("}\\\"", 20'000) + "\"}";
  EXPECT_EQ(fields_of(R"({"kind":"Secret",)" + other + "," + data + "}"), kBoth);
  EXPECT_EQ(fields_of("{\n  " + data + ",\n  " + other + ",\n  \"kind\": \"Secret\"\n}\n"), kBoth);
  EXPECT_EQ(fields_of("[{" + data + "},{\"kind\":\"Secret\"},{" + data + R"(,"kind":"ConfigMap"}])"), Named());
  EXPECT_EQ(fields_of(R"({"kind":"SecretList","items":[{"data":{"a":"b25l"}},{"data":{"b":"dHdv"}}]})"), kBoth);
  EXPECT_EQ(fields_of(R"({"data":{"inner":{)" + data + R"(,"kind":"Secret"}}})"), kBoth);
}

TEST(Kubernetes, DataTooLargeToWaitForIsJudgedByItsValues) {
  const std::string entries = repeat("  a: " + repeat("b25l", 250) + "\n", 2500);
  EXPECT_EQ(fields_of("data:\n" + entries + "kind: Secret\n").size(), 2500);
  EXPECT_EQ(fields_of("data:\n  b: plain text\n" + entries).size(), 0);
}

}  // namespace
}  // namespace uscan::records
