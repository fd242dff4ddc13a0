#include <gtest/gtest.h>

#include "rig.h"
#include "support/fixtures.h"

namespace uscan::detect::passwords {
namespace {

using rules::Confidence;
using testing::Random;

constexpr Sample kLive{"app/db.py", "password = '§'"};

std::optional<Confidence> confidence_in(std::string_view path, std::string_view value) {
  const std::span<Match> matches = matches_in(path, kLive.with(value));
  return matches.empty() ? std::nullopt : std::optional(matches.front().confidence);
}

TEST(PasswordValues, PeopleChooseInManyWays) {
  for (const char* value : {"Summer2024!",
                            "hunter2",
                            "Tr0ub4dor&3",
                            "P@ssw0rd!",
                            "Welcome#2023",
                            "admin123",
                            "Acme_2019",
                            "acme-prod-2021",
                            "Fußball2006",
                            "Liverpool!",
                            "19870412",
                            "Pa$$w0rd",
                            "$ummer2024!",
                            "ILoveMyDog#1",
                            "Test@1234",
                            "Sec(ret)77x",
                            "correct horse battery staple",
                            "purple-monkey-dishwasher",
                            "maple-river-stone",
                            "BlueElephantDances",
                            "Winter 2024!",
                            "100%Secure",
                            "john.smith1984",
                            "Dragon*99",
                            "Chang3M3!Now",
                            "Exchange2016!",
                            "Qwerty123!",
                            "Enter2020!",
                            "jan_novak77",
                            "Tulip1987.net",
                            "1.Tulip!1987",
                            "onyx!1987X",
                            "$Tulip1987",
                            "#Tulip87#",
                            "Tulip(1987)",
                            "amber_otter_lagoon_mango"}) {
    EXPECT_EQ(secrets_in(kLive.path, kLive.with(value)), Secrets{value});
  }
}

TEST(PasswordValues, GeneratedOnesAreSeldomMistakenForAnythingElse) {
  constexpr size_t kTries = 300;
  const std::string letters(testing::kBase62);
  Random random;
  for (const std::string& alphabet : {letters, letters.substr(36), letters.substr(0, 16), letters + "+/",
                                      letters + "-_", letters + "!#$%&()*+,-./:;<=>?@[]^_{|}~"}) {
    for (const Sample& sample : {kLive, Sample{"a.py", "api_key = '§'"}}) {
      size_t found = 0;
      for (size_t count = 0; count < kTries; ++count) {
        const std::string value = random.text(16 + random.below(32), alphabet);
        found += secrets_in(sample.path, sample.with(value)) == Secrets{value} ? 1 : 0;
      }
      EXPECT_GE(found, kTries * 98 / 100) << sample.text << " " << alphabet;
    }
  }
}

TEST(PasswordValues, AFewRandomLettersAreKnownByTheirCase) {
  constexpr size_t kTries = 300;
  const Sample setting{"tests/a.conf", "pass = §"};
  Random random;
  size_t found = 0;
  for (size_t count = 0; count < kTries; ++count) {
    const std::string value = random.text(10, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    found += secrets_in(setting.path, setting.with(value)) == Secrets{value} ? 1 : 0;
  }
  EXPECT_GE(found, kTries * 90 / 100);
  for (const char* name : {"getUserById", "isOnByIp", "toXmlDoc"}) {
    EXPECT_EQ(secrets_in(setting.path, setting.with(name)), Secrets{}) << name;
  }
}

TEST(PasswordValues, InAUrlMayHoldWhatShouldHaveBeenEscaped) {
  const std::string generated = Random().text(20, testing::kBase62);
  for (const Sample& url : {Sample{".env", "DB=postgres://app:§@db:5432/shop"}, {"a.py", "get('redis://:§@cache')"}}) {
    for (const size_t at : {0, 1, 9, 20}) {
      for (const char* sign : {"/", ",", "/+/"}) {
        const std::string value = std::string(generated).insert(at, sign) + "=";
        EXPECT_EQ(secrets_in(url.path, url.with(value)), Secrets{value});
      }
    }
  }
  for (const char* url : {"http://mail:8025/§@corp.io", "http://host:port/users/ann@corp.io/§", "file://C:/Users/a@b/§",
                          "https://registry:${PORT}/§@1.2", "ssh://host:/srv/git/tools@main?§"}) {
    EXPECT_EQ(secrets_in("a.txt", Sample{"", url}.with(generated)), Secrets{}) << url;
  }
}

TEST(PasswordValues, CountBareInCodeIfNoNameIsSpeltSo) {
  const Sample settings{"a.go", "conf := `\n  users: [{user: ann, password: §}]\n`"};
  for (const std::string& value : {std::string("tulip1987"), "7" + Random().text(11, testing::kBase62)}) {
    EXPECT_EQ(secrets_in(settings.path, settings.with(value)), Secrets{value});
  }
  for (const char* name : {"rfc2617", "hash256", "input1"}) {
    EXPECT_EQ(secrets_in(settings.path, settings.with(name)), Secrets{}) << name;
  }
}

TEST(PasswordValues, StockOnesAreOfLowConfidence) {
  for (const char* value :
       {"secret", "password", "changeme", "my_password", "fakepassword", "postgres", "123456", "your-password"}) {
    EXPECT_EQ(confidence_in("app/db.py", value), Confidence::low) << value;
  }
}

TEST(PasswordValues, CountForLessInTestsAndTranslations) {
  const std::string generated = Random().password();
  EXPECT_EQ(confidence_in("app/db.py", generated), Confidence::high);
  EXPECT_EQ(confidence_in("tests/db.py", generated), Confidence::medium);
  EXPECT_EQ(confidence_in("app/db.py", "admin123"), Confidence::medium);
  EXPECT_EQ(confidence_in("tests/db.py", "admin123"), Confidence::low);
  EXPECT_EQ(confidence_in("app/db.py", "salasana"), Confidence::medium);
  EXPECT_EQ(confidence_in("locales/fi.py", "salasana"), std::nullopt);
}

TEST(PasswordValues, APlainWordNeedsTheRestOfALoginOrAClearName) {
  const Sample login{"a.py", "connect(user='ann', password='§')"};
  EXPECT_EQ(secrets_in(login.path, login.with("tulip")), Secrets{"tulip"});
  EXPECT_EQ(secrets_in(login.path, login.with("tulippassword")), Secrets{"tulippassword"});
  EXPECT_EQ(secrets_in(login.path, login.with("tulipPassword")), Secrets{});
  EXPECT_EQ(secrets_in(kLive.path, kLive.with("tulip")), Secrets{"tulip"});
  EXPECT_EQ(secrets_in("docs/db.py", kLive.with("tulip")), Secrets{});
  EXPECT_EQ(secrets_in(kLive.path, "pass = 'tulip'"), Secrets{});
}

TEST(PasswordValues, LookAlikesAreNotReported) {
  for (const char* value : {"%(db_password)s",
                            "#{password}",
                            "{0}",
                            "%s",
                            "$(cat pw)",
                            "%DB_PASSWORD%",
                            "###DB_PWD###",
                            "@db.password@",
                            "<Your DB password>",
                            "ENC(a1B2c3D4)",
                            "vault:kv/db1#pw",
                            "/run/secrets/db1",
                            "C:\\keys\\db1",
                            "db1.key",
                            "^[a-z0-9]{8,}$",
                            "required|min:8",
                            "Passwort:",
                            "Enter a password (8+)",
                            "sha256_password",
                            "utf-8",
                            "1.2.3",
                            "input[type=password]",
                            "#login-password2",
                            "xxxxxxxx",
                            "read_password(1)",
                            "CHANGE_ME_123",
                            "enterpasswordhere",
                            "myexamplevalue456",
                            "N/A",
                            "#ff00aa",
                            "0x%016llx",
                            "(?:[a-z]|%s)9"}) {
    EXPECT_EQ(secrets_in(kLive.path, kLive.with(value)), Secrets{});
  }
}

TEST(PasswordNames, ThatDescribeASecretHoldNone) {
  Random random;
  for (const std::string name : {"password_hash", "public_key", "author", "nextPageToken", "cacheKey", "secret_id",
                                 "bypass", "token_sha256", "encrypted_key", "src/auth.js", "keyboard", "PublicKeyToken",
                                 "X-Amz-Credential", "AWS::IAM::AccessKey", "tmpw"}) {
    EXPECT_EQ(secrets_in("a.json", "{\"" + name + "\": \"" + random.password() + "\"}"), Secrets{}) << name;
  }
}

TEST(PasswordNames, NoWordSilencesAGeneratedPassword) {
  Random random;
  for (const std::string word :
       {"msg", "error", "first", "public", "sha", "hashed", "file", "id", "encrypted", "user"}) {
    for (const std::string& name : {word + "_pass", word + "_db_password", "password_" + word}) {
      const std::string value = random.password();
      EXPECT_EQ(secrets_in("locales/fi.py", name + " = '" + value + "'", Confidence::low), Secrets{value}) << name;
    }
  }
}

TEST(PasswordNames, OfFilesAndRevisionsHoldDigests) {
  const std::string digest = Random().text(40, "0123456789abcdef");
  for (const char* name : {"SRCREV_libsecret", "src/token.rs", "lib/auth/secret", "checksum/secret", "auth_rev",
                           "SHA1_LIBSECRET", "hashes\": {\"token", "token.js"}) {
    EXPECT_EQ(secrets_in("a.json", Sample{"", "{\"§\": \""}.with(name) + digest + "\"}"), Secrets{}) << name;
  }
  EXPECT_EQ(secrets_in("a.json", "{\"commit_token\": \"" + digest + "\"}"), Secrets{digest});
}

TEST(PasswordValues, ThatCountAreTestVectors) {
  for (const char* value :
       {"000102030405060708090a0b0c0d0e0f", "F0F1F2F3F4F5F6F7F8F9FAFBFCFDFEFF", "0f0e0d0c0b0a09080706050403020100",
        "00112233445566778899aabbccddeeff", "00:01:02:03:04:05:06:07:08:09:0a:0b", "AAECAwQFBgcICQoLDA0ODw=="}) {
    EXPECT_EQ(secrets_in("a.py", Sample{"", "secret_key = '§'"}.with(value)), Secrets{}) << value;
  }
}

TEST(PasswordValues, EscapedLettersAreJudgedAsWhatTheySpell) {
  const Sample setting{"a.properties", "secret.key=§\n"};
  for (const char* text : {R"({0}\u79D8\u5BC6\u30AD\u30FC\u3092)", R"(Cl\u00E9 secr\u00E8te {0} cr\u00E9\u00E9e)",
                           R"(\u041a\u043b\u044e\u0447-1)"}) {
    EXPECT_EQ(secrets_in(setting.path, setting.with(text)), Secrets{}) << text;
  }
  const std::string chosen = R"(Fu\u00dfball2006)";
  EXPECT_EQ(secrets_in(setting.path, setting.with(chosen)), Secrets{chosen});
}

TEST(PasswordSyntax, ExpressionsAndNeighboursAreNotValues) {
  constexpr Sample kSamples[] = {
      {"a.py", "password = §"},
      {"a.py", "form['password'] = §['password']"},
      {"a.py", "password = input('§')"},
      {"a.js", "url = 'password=' + § + '&'"},
      {"a.js", "type = hidden ? 'password' : '§'"},
      {"a.js", "e.password=§,e.token=t.§||''"},
      {"a.js", "parts = {password: 'password=', other: §}"},
      {"a.js", "fields = ['password', '§', 'email']"},
      {"a.go", "exec(`ALTER USER a PASSWORD '` + § + `'`)"},
      {"a.yml", "- DB_PASSWORD=\n- §\n"},
      {"a.yml", "password:\nhost: §\n"},
      {"a.yml", "password:\n  type: string\nport:\n  default: §\n"},
      {"a.sh", "DB_PASSWORD= §"},
      {"a.sh", "mysql -u root -p §"},
      {"a.yml", "- name: HOST\n  value: §\n- name: DB_PASSWORD\n  valueFrom: {}\n"},
      {"a.json", "[{\"value\": \"§\"}, {\"name\": \"password\"}]"},
      {"a.unknown", "password: §;"},
      {"a.sh", "echo \"PASS: §\""},
      {"a.sh", "mkdir -p §"},
      {"a.py", "log('pass `§` to force it')"},
      {"a.csv", "name,text\npassword,Password\n§,Other\n"},
      {"a.1", "\\-\\-password=\\fI§\\fR"},
      {"a.sh", "${DB_PASSWORD:?§}"},
      {"a.md", "https://ci.internal/badge.svg?branch=a&secret=§"},
  };
  for (const Sample& sample : kSamples) {
    EXPECT_EQ(secrets_in(sample.path, sample.with("tulip1987")), Secrets{}) << sample.text;
  }
}

}  // namespace
}  // namespace uscan::detect::passwords
