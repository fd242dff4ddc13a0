#include "uscan/triage/context.h"

#include <gtest/gtest.h>

#include "report/rig.h"

namespace uscan::triage {
namespace {

using model::Context;

void expect_context(Context context, std::initializer_list<std::string> paths) {
  for (const std::string& path : paths) {
    const size_t members = std::min(path.find('!'), path.size());
    const std::string file = path.substr(0, members);
    EXPECT_EQ(name_of(context_of({.file = file, .project_file = file, .members = path.substr(members)})),
              name_of(context))
        << path;
  }
}

TEST(Context, GoesByWholeComponents) {
  expect_context(Context::main, {"src/a.py", "latest/a.env", "contest/attestation.go", "docker/.env", "vendor.go",
                                 "protest.py", "config/test.yml", "k8s/pods/db.yaml", "dist/app.js", "resample/a.c",
                                 "src/main/java/com/example/demo/App.java", "app.jar!com/example/App.class"});
  expect_context(Context::test, {"tests/a.env", "src/test/resources/a.yml", "pkg/a_test.go", "web/a.spec.ts",
                                 "test_login.py", "LoginTest.java", "App.Tests/a.json", "a.zip!testdata/k.pem"});
  expect_context(Context::sample, {"docs/setup.md", "README.md", "examples/a.py", ".env.example", "app.sample.yml",
                                   "wp-config-sample.php", "parameters.yml.dist"});
  expect_context(Context::dependency,
                 {"node_modules/a/test/k.pem", "venv/lib/python3.11/site-packages/a.py", "vendor/a/docs/b.md",
                  "usr/lib/python3.11/test/k.pem", "image.tar!layer.tar!app/node_modules/a/b.js",
                  "app.jar!BOOT-INF/lib/a.jar!a.properties", "ios/Pods/A/a.m"});
}

TEST(Context, IgnoresWhereACheckoutLiesUnlessAPackageManagerPutItThere) {
  EXPECT_EQ(context_of({.file = "/srv/tests/vendor/app/a.py", .project_file = "a.py"}), Context::main);
  EXPECT_EQ(context_of({.file = "/usr/lib/python3/dist-packages/a.py", .project_file = "a.py"}), Context::dependency);
}

TEST(Context, CanBeSuppressedAndIsCounted) {
  report::Rig rig;
  rig.options.events = true;
  rig.triage_options.skipped_contexts = {Context::sample};
  const std::string text = rig.report({rig.finding("a", "one"), rig.finding("tests/a", "one"),
                                       rig.finding("tests/a", "two"), rig.finding("docs/a", "three")});
  EXPECT_EQ(report::count_of(R"("context":"test")", text), 2);
  EXPECT_TRUE(report::holds(text, R"("findings":3,"suppressed":1)"));
  EXPECT_TRUE(report::holds(text, R"("distinct_secrets":2,"contexts":{"main":1,"test":2,"sample":0,"dependency":0})"));
}

}  // namespace
}  // namespace uscan::triage
