#include "uscan/detect/password_detector.h"

#include <algorithm>

#include "finders.h"

namespace uscan::detect {
namespace {

using namespace passwords;

constexpr size_t kLongestName = 100;

struct Trigger {
  Literal literal;
  void (*find)(Search&, size_t);  // Null: the literal is part of a name.
};

constexpr Literal anywhere(std::string_view text) { return {text, true, Place::anywhere}; }
constexpr Literal before_value(std::string_view text) { return {text, true, Place::before_value}; }
constexpr Literal token_start(std::string_view text) { return {text, true, Place::token_start}; }

// A literal sought anywhere slows every scan, so only what may stand before a short value is.
constexpr Trigger kTriggers[] = {
    {anywhere("pass")},
    {anywhere("pwd")},
    {anywhere("_pw")},
    {anywhere("pw =")},
    {anywhere("secret")},
    {anywhere("token")},
    {anywhere("auth")},
    {anywhere("cred")},
    {anywhere("key ")},
    {anywhere("login(")},
    {anywhere("connect(")},
    {before_value("key")},
    {before_value("api")},
    {before_value("psk")},
    {before_value("pswd")},
    {before_value("pw ")},
    {before_value("pw=")},
    {before_value("pw:")},
    {before_value("_salt")},
    {before_value("pw\"")},
    {before_value("senha")},
    {before_value("kennwort")},
    {before_value("contrasena")},
    {before_value("wachtwoord")},
    {before_value("btoa(")},
    {before_value("sql.newinstance(")},
    {before_value("yagmail.smtp(")},
    {before_value("cookieparser(")},
    {before_value("connection(")},
    {before_value("dialer(")},
    {before_value("store.load(")},
    {before_value("createasync(")},
    {before_value("signwith(")},
    {before_value("hmac256(")},
    {before_value("hmac512(")},
    {before_value("aes.encrypt(")},
    {before_value("aes.decrypt(")},
    {before_value("directoryentry(")},
    {before_value("mysqli(")},
    {before_value("pdo(")},
    {before_value("sequelize(")},
    {before_value("_bind_s(")},
    {before_value("ldap_bind(")},
    {before_value("wifi.begin(")},
    {before_value("ftp(")},
    {before_value("create_user(")},
    {before_value("create_superuser(")},
    {before_value("certificate2(")},
    {before_value("bcrypt.")},
    {before_value("jwt.")},
    {before_value("createhmac(")},
    {before_value("hmac.new(")},
    {token_start("drivermanager.getconnection")},
    {anywhere("identified "), find_identified_by},
    {anywhere("://"), find_url_password},
    {anywhere("@tcp("), find_go_dsn},
    {token_start("jdbc:oracle:"), find_oracle_url},
    {before_value("sig="), find_url_signature},
    {before_value("signature="), find_url_signature},
    {anywhere("basic "), find_basic_credentials},
    {anywhere("bearer "), find_bearer_token},
    {before_value("cookie"), find_session_cookie},
    {anywhere(" -p"), find_short_option},

    {anywhere("curl "), find_user_option},
    {anywhere("redis-cli "), find_redis_option},
    {anywhere("sqlplus "), find_sqlplus_login},
    {token_start("convertto-securestring"), find_secure_string},
    {before_value("\"d\""), find_jwk_member},
    {before_value("\"k\""), find_jwk_member},
    {before_value("'d'"), find_jwk_member},
    {before_value("'k'"), find_jwk_member},
    {before_value(" d:"), find_jwk_member},
    {before_value(" k:"), find_jwk_member},
    {token_start("$1$"), find_account_hash},
    {token_start("$2a$"), find_account_hash},
    {token_start("$2b$"), find_account_hash},
    {token_start("$2y$"), find_account_hash},
    {token_start("$5$"), find_account_hash},
    {token_start("$6$"), find_account_hash},
    {token_start("$y$"), find_account_hash},
    {token_start("$apr1$"), find_account_hash},
};

// These are sought in a pass of their own, in scripts and settings only.
constexpr Trigger kScriptTriggers[] = {
    {anywhere("key=")},
    {anywhere("key:")},
    {anywhere("psk")},
    {anywhere("pw=")},
    {anywhere("pw:")},
    {anywhere("pswd")},
    {anywhere("senha")},
    {anywhere("kennwort")},
    {anywhere("contrasena")},
    {anywhere("wachtwoord")},
    {anywhere("密码"), find_after_chinese_label},
    {anywhere("@unix("), find_go_dsn},
    {anywhere("rootpw "), find_after_keyword},
    {anywhere("bindpw "), find_after_keyword},
    {anywhere("rocommunity "), find_after_keyword},
    {anywhere("rwcommunity "), find_after_keyword},
    {anywhere("-server community "), find_after_two_words},
    {anywhere("-server key "), find_after_two_words},
    {anywhere("isakmp key "), find_after_two_words},
    {anywhere("auth-pass "), find_after_two_words},
    {anywhere("createuser "), find_snmp_user},
    {anywhere(" on >"), find_redis_user},
    {{"sudo -S"}, find_piped_password},
    {{" -w "}, find_short_option},
    {{" -k "}, find_short_option},
    {anywhere(" /p"), find_short_option},
    {anywhere(" /rp "), find_short_option},
    {anywhere("add_user "), find_last_argument},
    {anywhere("smbclient "), find_user_option},
    {anywhere("lftp "), find_user_option},
    {anywhere("http -a "), find_user_option},
    {anywhere("expdp "), find_sqlplus_login},
    {anywhere("impdp "), find_sqlplus_login},
    {anywhere("sqlldr "), find_sqlplus_login},
    {anywhere("net use"), find_net_password},
};

template <size_t kCount>
constexpr auto literals_of(const Trigger (&triggers)[kCount]) {
  std::array<Literal, kCount> literals;
  std::ranges::transform(triggers, literals.begin(), &Trigger::literal);
  return literals;
}

constexpr auto kLiterals = literals_of(kTriggers);
constexpr auto kScriptLiterals = literals_of(kScriptTriggers);

// The name around `at`; empty if it is too long to be one.
Span name_at(const Source& text, size_t at) {
  Span name{text.skip_back(at, kNameChars, kLongestName), text.skip(at, kNameChars, kLongestName)};
  if (name.size() >= kLongestName) return {};
  if (text[name.begin - 1] == '\\' && name.begin < at && text[name.begin] == 'n') ++name.begin;
  return name;
}

void follow(Search& search, std::span<const Trigger> triggers, std::span<const Hit> hits) {
  size_t last_name_end = 0;
  for (const Hit& hit : hits) {
    if (const auto find = triggers[hit.literal].find) {
      find(search, hit.offset);
    } else if (hit.offset >= last_name_end) {
      const Span name = name_at(search.text, hit.offset);
      if (name.size() == 0) continue;
      last_name_end = name.end;
      find_named_value(search, name);
    }
  }
}

}  // namespace

struct PasswordDetector::State {
  RulesByKind rules{};
};

PasswordDetector::PasswordDetector(const rules::RuleSet& rules) : state_(std::make_unique<State>()) {
  for (const rules::Rule& rule : rules.rules) {
    if (rule.anchor != rules::Anchor::detector) continue;
    const auto* id = std::find(kKindIds.begin(), kKindIds.end(), rule.id);
    if (id != kKindIds.end()) state_->rules[id - kKindIds.begin()] = &rule;
  }
}

PasswordDetector::~PasswordDetector() = default;

std::span<const Literal> PasswordDetector::literals() { return kLiterals; }

void PasswordDetector::find(const Text& text, std::span<const Hit> hits, std::vector<Match>& out) const {
  Search search(text, state_->rules, out);
  find_by_file_name(search);
  for (const Field& field : text.fields) find_in_field(search, field);
  follow(search, kTriggers, hits);
  if (!search.file.may_be_script) return;
  static const Prefilter prefilter(kScriptLiterals);
  Candidates candidates;
  prefilter.find(text.bytes, candidates);
  follow(search, kScriptTriggers, candidates.hits);
}

}  // namespace uscan::detect
