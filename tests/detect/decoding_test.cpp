#include <gtest/gtest.h>

#include <algorithm>

#include "engine_fixture.h"
#include "support/fixtures.h"
#include "uscan/base/base64.h"

namespace uscan::detect {
namespace {

using testing::repeat;
using Layers = std::vector<Encoding>;
using Strings = std::vector<std::string>;
using enum Encoding;

// Each byte as `prefix` and two hex digits.
std::string spelled(std::string_view prefix, std::string_view bytes) {
  std::string text;
  for (const char& byte : bytes) text.append(prefix).append(encode_hex({&byte, 1}));
  return text;
}

std::string wrapped(std::string_view digits, size_t width, std::string_view separator) {
  std::string text;
  for (size_t at = 0; at < digits.size(); at += width) text.append(digits.substr(at, width)).append(separator);
  return text;
}

std::string with(std::string text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

class Decoding : public ::testing::Test {
 protected:
  void expect_only(const std::string& secret, const std::string& text, const Layers& layers) {
    const std::vector<Match> matches = engine.matches(text);
    ASSERT_EQ(matches.size(), 1) << text;
    EXPECT_EQ(matches[0].secret, secret) << text;
    EXPECT_EQ(matches[0].encodings, layers) << text;
  }

  EngineFixture engine{rules::builtin_rules()};
  testing::Random random;
  const std::string token = random.github_token();
};

TEST_F(Decoding, Base64InAnyAlignmentAndAlphabet) {
  for (size_t shift = 0; shift < 3; ++shift) {
    const std::string digits = encode_base64(std::string(shift, '.') + "??? >>> " + token);
    for (const char* glued : {"", "a", "v1", "id_"}) expect_only(token, glued + digits, {base64});
    expect_only(token, with(with(with(digits, "+", "-"), "/", "_"), "=", ""), {base64});
  }
}

TEST_F(Decoding, TheSpanIsThatOfTheSecretsOwnDigits) {
  const Match match = engine.matches("a " + encode_base64("12345 " + token + " and more")).at(0);
  EXPECT_EQ(std::pair(match.begin, match.end), std::pair(size_t{2 + 8}, 2 + 8 + (token.size() * 4 + 2) / 3));
}

TEST_F(Decoding, Base64WrappedAnywhere) {
  for (const size_t width : {32, 60, 64, 76}) {
    for (size_t shift = 0; shift < width; shift += 5) {
      const std::string digits = encode_base64(std::string(shift, '.') + " " + token);
      for (const char* separator : {"\n", "\r\n", "\n    ", "\"\n  \"", "\n# "}) {
        expect_only(token, wrapped(digits, width, separator), {base64});
      }
    }
  }
}

TEST_F(Decoding, LinesThatAreEachAValue) {
  const std::string second = random.github_token();
  EXPECT_EQ(engine.secrets(encode_base64("a " + token) + "\n" + encode_base64(second + " b") + "\n"),
            Strings({token, second}));
}

TEST_F(Decoding, ALineOfAWrappedValueDoesNotCutASecretShort) {
  EngineFixture own({rules::Rule{.id = "cut", .regex = "acme-\\d{40}\\b", .keywords = {"acme"}, .in_gitleaks = true},
                     rules::Rule{.id = "whole", .regex = "acme-\\d+!", .keywords = {"acme"}}});
  const std::string secret = "acme-" + repeat("1234567890", 6) + "!";
  EXPECT_EQ(own.secrets(wrapped(encode_base64(secret), 60, "\n")), Strings{secret});
}

TEST_F(Decoding, ATokenThatMarkupCutsAnywhere) {
  for (size_t cut = 1; cut < token.size(); ++cut) {
    const std::string head = token.substr(0, cut);
    for (const char* tags : {"<wbr>", "</b><span class=\"s\">", "</w:t></w:r><w:r><w:rPr><w:b/></w:rPr><w:t>"}) {
      expect_only(token, "<p>" + (head + tags).append(token, cut) + "</p>", {escape});
    }
    expect_only(token, (head + spelled("&#x", token.substr(cut, 1)) + ";").append(token, cut + 1), {escape});
  }
}

TEST_F(Decoding, TextInOtherCellsOrParagraphsIsNotJoined) {
  for (const char* tags : {"</td><td>", "<br>", "</w:t></w:r></w:p><w:p><w:r><w:t>"}) {
    EXPECT_EQ(engine.secrets(token.substr(0, 20) + tags + token.substr(20)), Strings{}) << tags;
  }
}

TEST_F(Decoding, APasswordInHighlightedCode) {
  const std::string value = std::string("Tulip") + "1987";
  const std::string name = std::string("db_pass") + "word";
  const std::string page = R"(<span class="n">)" + name + R"(</span> <span class="o">=</span> <span class="s">&quot;)";
  EXPECT_EQ(engine.secrets(page + value + "&amp;x&quot;</span>\n"), Strings{value + "&x"});
  EXPECT_EQ(engine.secrets(name + " = \"" + value + "&amp;x\"\n"), Strings{value + "&amp;x"}) << "as it stands";
}

TEST_F(Decoding, TheDigitsOfAnEscapeAreNotPartOfAToken) {
  EngineFixture own({rules::Rule{.anchor = rules::Anchor::inside, .regex = "\\d+:AA\\w+", .keywords = {":AA"}}});
  EXPECT_EQ(own.secrets("to%20123456:AAbbccddeeff"), Strings{"123456:AAbbccddeeff"});
}

TEST_F(Decoding, TextAmidOtherBytes) {
  expect_only(token, encode_base64(random.bytes(300) + " " + token + " " + random.bytes(300)), {base64});
  expect_only(token, encode_base64("пароль: " + token + " — ключ"), {base64});
}

TEST_F(Decoding, Base64OfUtf16) {
  std::string wide;
  for (const char c : "$t = '" + token + "'") wide += {c, '\0'};
  expect_only(token, "pwsh -EncodedCommand " + encode_base64(wide), {base64, utf16});
  expect_only(token, encode_base64('\0' + wide.substr(0, wide.size() - 1)), {base64, utf16});
}

TEST_F(Decoding, Hex) {
  for (const char* glued : {"", "0x", "a"}) expect_only(token, glued + encode_hex("k " + token), {hex});
  expect_only(token, wrapped(encode_hex(token), 60, "\n"), {hex});
}

TEST_F(Decoding, Escapes) {
  expect_only(token, spelled("%", token), {percent});
  expect_only(token, with(token, "_", "%5f"), {percent});
  for (const char* prefix : {"\\x", "\\u00", "\\U000000"}) expect_only(token, spelled(prefix, token), {escape});
  for (const char* underscore : {"\\137", "\\u{5f}"}) expect_only(token, with(token, "_", underscore), {escape});
}

TEST_F(Decoding, AnEscapeBesideATokenIsNoEncodingOfIt) {
  for (const char* before : {"a\\n", "a\\t", "a\\\\n", "t%3D", "t%253D", "a\\u0020", "\x1b[32m", "\x1b[1;31m",
                             "\x1b[01m\x1b[K", "\\u001b[0m"}) {
    const std::string text = before + token;
    expect_only(token, text, {});
    EXPECT_EQ(engine.matches(text).at(0).begin, text.size() - token.size());
  }
}

TEST_F(Decoding, AKeyInAJsonStringIsTheSameKey) {
  const std::string key = random.private_key();
  const std::string json = "{\"pem\": \"" + with(with(key, "\n", "\\n"), "/", "\\/") + "\\n\"}";
  expect_only(key, json, {escape});
  expect_only(key, with(json, "\\n", "\\r\\n"), {escape});
  expect_only(key, with(with(json, "\\", "\\\\"), "\"", "\\\""), {escape, escape});
  expect_only(key, encode_base64(json), {base64, escape});
  expect_only(key, wrapped(encode_base64(key + "\n"), 76, "\n"), {base64});
}

TEST_F(Decoding, LayersAreListedOutermostFirstUpToTheLimit) {
  const std::string text = spelled("%", encode_base64(encode_hex(token)));
  expect_only(token, text, {percent, base64, hex});
  EXPECT_EQ(EngineFixture(rules::builtin_rules(), {2}).secrets(text), Strings{});
  EXPECT_EQ(engine.secrets(encode_base64(text)), Strings{});
  EXPECT_EQ(EngineFixture(rules::builtin_rules(), {4}).secrets(encode_base64(text)), Strings{token});
}

TEST_F(Decoding, NeighboursStayApartUnderEveryLayer) {
  const std::string second = random.github_token();
  for (size_t shift = 0; shift < 27; ++shift) {
    std::string text = std::string(shift, ' ') + token + " " + second;
    for (int depth = 1; depth <= 3; ++depth) {
      text = encode_base64(text);
      EXPECT_EQ(engine.secrets(text), Strings({token, second})) << shift << " " << depth;
    }
  }
}

TEST_F(Decoding, AUsersRuleSeesDecodedText) {
  EngineFixture own({rules::Rule{.id = "acme", .regex = "acme-(\\d{8})", .keywords = {"acme"}}});
  EXPECT_EQ(own.secrets(encode_base64("the acme-12345678 key") + " acme%2D87654321"),
            Strings({"12345678", "87654321"}));
}

// Each order of the two would be a chain of its own.
TEST_F(Decoding, TwoKindsOfEscapeDoNotMultiplyTheWork) {
  EngineFixture deep(rules::builtin_rules(), {32});
  EXPECT_EQ(deep.secrets(token + " %" + repeat("25", 60) + " \\" + repeat("x5c", 60)), Strings{token});
  EXPECT_LT(deep.scanner().stats().at(0).hits, 2000);
}

}  // namespace
}  // namespace uscan::detect
