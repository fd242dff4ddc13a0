#include "uscan/sources/remote_target.h"

#include <gtest/gtest.h>

namespace uscan::sources {
namespace {

template <typename Target>
Target parse(const std::string& path) {
  const Result<RemoteTarget> target = parse_remote_target(path);
  if (!target) throw std::runtime_error(target.error().message);
  return std::get<Target>(*target);
}

std::string place_of(const std::string& path) {
  const auto image = parse<ImageTarget>(path);
  return image.registry.text() + image.repository + ' ' + image.reference;
}

TEST(RemoteTarget, NamesImagesAsDockerDoes) {
  const std::string digest = "sha256:" + std::string(64, 'a');
  EXPECT_EQ(place_of("docker://alpine"), "https://registry-1.docker.io/library/alpine latest");
  EXPECT_EQ(place_of("docker://app:1"), "https://registry-1.docker.io/library/app 1");
  EXPECT_EQ(place_of("docker://docker.io/alpine:3"), "https://registry-1.docker.io/library/alpine 3");
  EXPECT_EQ(place_of("docker://team/app"), "https://registry-1.docker.io/team/app latest");
  EXPECT_EQ(place_of("docker://localhost/app"), "https://localhost/app latest");
  EXPECT_EQ(place_of("docker+http://[::1]:5000/a/b:v1@" + digest), "http://[::1]:5000/a/b " + digest);
}

TEST(RemoteTarget, NamesOwners) {
  EXPECT_EQ(parse<OwnerTarget>("github://acme/").forge.site.text(), "https://github.com/");
  EXPECT_EQ(parse<OwnerTarget>("gitlab://top/sub").owner, "top/sub");
  const auto below_a_path = parse<OwnerTarget>("gitea+http://a.test:3000/git/acme");
  EXPECT_EQ(below_a_path.forge.site.text() + ' ' + below_a_path.owner, "http://a.test:3000/git/ acme");
}

TEST(RemoteTarget, KnowsWhoseTokenOpensARepository) {
  EXPECT_EQ(parse<RepositoryTarget>("https://github.com/a/b").forge.value().kind, Forge::Kind::github);
  for (const char* url : {"http://github.com/a/b", "https://github.com:444/a/b", "https://github.com@a.test/a/b"}) {
    EXPECT_FALSE(parse<RepositoryTarget>(url).forge) << url;
  }
  const auto named = parse<RepositoryTarget>("gitea+https://a.test/a/b.git");
  EXPECT_EQ(named.url, "https://a.test/a/b.git");
  EXPECT_EQ(named.text(), "gitea+https://a.test/a/b.git");
}

TEST(RemoteTarget, KeepsPasswordsOutOfNamesAndErrors) {
  const std::string login = std::string("me:") + "hidden@";
  EXPECT_EQ(parse<RepositoryTarget>("https://" + login + "a.test/b").text(), "https://a.test/b");
  EXPECT_EQ(parse<RepositoryTarget>("ssh://" + login + "a.test:22/b").text(), "ssh://me@a.test:22/b");
  for (const std::string scheme : {"github+https", "docker", "s3", "ftp"}) {
    EXPECT_EQ(parse_remote_target(scheme + "://" + login + "a.test/b").error().message.find("hidden"),
              std::string::npos);
  }
}

TEST(RemoteTarget, RefusesWhatIsMalformed) {
  for (const char* path : {"https://",
                           "https://a.test",
                           "https://a.test/b?c",
                           "ssh://-oX/b",
                           "ssh://a.test",
                           "file://relative",
                           "github://",
                           "github://a/b",
                           "github://..",
                           "gitea://acme",
                           "gitlab+https://a.test",
                           "gitlab://a//b",
                           "github+ftp://a.test/b",
                           "docker://",
                           "docker://App",
                           "docker://a:",
                           "docker://a@sha256:1",
                           "docker://a.test/../b",
                           "docker+http://app",
                           "s3://",
                           "s3:///key",
                           "s3://a b"}) {
    EXPECT_FALSE(parse_remote_target(path)) << path;
  }
}

}  // namespace
}  // namespace uscan::sources
