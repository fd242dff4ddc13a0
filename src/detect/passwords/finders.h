#pragma once

#include "knowledge.h"
#include "names.h"
#include "search.h"
#include "shape.h"

// A finder knows one family of syntax. `at` is where the prefilter saw the finder's literal.
namespace uscan::detect::passwords {

// A value that merely follows its name in a sentence has at least this many characters.
inline constexpr size_t kShortestMention = 20;

// leads.cpp: a quick test that spares most names the finders.
bool may_lead_to_value(const Search& search, Span name);

// named_values.cpp: whatever follows a key-like name, by handing it to the finders below.
void find_name(Search& search, size_t at);
void find_foreign_name(Search& search, size_t at);
// As find_name. Returns where the name ends.
size_t find_name_around(Search& search, size_t at);

// Each returns whether the syntax was its own.
bool find_in_page_text(Search& search, Span name, Meaning meaning);  // pages.cpp
bool find_comparison(Search& search, Span name, Meaning meaning);    // comparisons.cpp
bool find_assignment(Search& search, Span name, Meaning meaning);    // assignments.cpp
bool find_in_markup(Search& search, Span name, Meaning meaning);     // markup.cpp
bool find_in_call(Search& search, Span name, Meaning meaning);       // calls.cpp
bool find_directive(Search& search, Span name, Meaning meaning);     // directives.cpp

// comparisons.cpp: whether "..." == stands before the name.
bool follows_compared_string(const Haystack& text, Span name);

// values.cpp: the value that starts at `at`, after an operator.
void find_value(Search& search, const Clue& clue, size_t at);
// Offers `value`, or the part of it that is secret.
void offer_literal(Search& search, Clue clue, Span value);

// defaults.cpp: the string after the expression at `at` and a sign that means "or else". Returns whether there is one.
bool find_fallback(Search& search, const Clue& clue, size_t at);
// `clue.value` as ${NAME:-DEFAULT} or {{ name | default("DEFAULT") }}, if it is that.
bool find_template_default(Search& search, Clue clue);

// logins.cpp: whether a login's password is there only for the form, as when its user is a key.
bool is_filler_password(std::string_view password);
// `clue.value` as USER:PASSWORD, if it is that.
bool find_plain_login(Search& search, const Clue& clue);
// The one argument of btoa("USER:PASSWORD") or of Oracle's connect("USER/PASSWORD@HOST").
bool find_joined_login(Search& search, Span name, Span value);
// {username: "KEY", password: ""}. `at` is the first member.
bool find_key_as_user_member(Search& search, const Clue& clue, size_t at);
// The calls after `"Basic " +`.
void find_login_to_encode(Search& search, Span name, size_t at);

// bare_values.cpp
void find_bare_value(Search& search, Clue clue, size_t at);

// markup.cpp: a field called "value" or the like, among those from `at` to at most `end`.
bool find_value_field(Search& search, const Clue& clue, size_t at, size_t end);
// Where a name starts that ends a path from the root, as a store of secrets has them: /prod/db/password.
size_t start_of_store_path(const Haystack& text, Span name);

// known_calls.cpp
bool find_in_known_call(Search& search, Span name);

// sql.cpp
bool is_in_user_statement(const Haystack& text, size_t at);
void find_identified_by(Search& search, size_t at);
bool find_in_sql(Search& search, Span name);

// urls.cpp
void find_in_url(Search& search, size_t at);
void find_go_dsn(Search& search, size_t at);
void find_oracle_url(Search& search, size_t at);
void find_url_signature(Search& search, size_t at);

// key_urls.cpp: a key that a provider takes in the path or under a vague name. `host` is a URL's.
void find_key_in_url(Search& search, Span host);
void find_app_id(Search& search, size_t at);

// headers.cpp
void find_basic_credentials(Search& search, size_t at);
void find_bearer_token(Search& search, size_t at);
bool is_session_cookie(std::string_view name);
void find_session_cookie(Search& search, size_t at);
// The value of an Authorization header, if it starts with a scheme.
bool find_after_scheme(Search& search, Span name, size_t at);
// `clue.value` as USER:PASSWORD in base64, if it is that.
bool find_encoded_login(Search& search, Clue clue);

// commands.cpp
void find_short_option(Search& search, size_t at);
void find_login_option(Search& search, size_t at);
void find_sqlplus_login(Search& search, size_t at);
void find_secure_string(Search& search, size_t at);
void find_piped_password(Search& search, size_t at);
void find_last_argument(Search& search, size_t at);
void find_net_password(Search& search, size_t at);
bool find_expected_prompt(Search& search, Span name);

// services.cpp
void find_setting_line(Search& search, size_t at);
void find_redis_user(Search& search, size_t at);

// documents.cpp
void find_kubernetes_secret(Search& search, size_t at);
void find_jwk_member(Search& search, size_t at);
void find_service_account_key(Search& search, size_t at);
void find_jenkins_password(Search& search, size_t at);

// account_files.cpp
void find_account_hash(Search& search, size_t at);

// fields.cpp
void find_in_field(Search& search, const Field& field);

// known_files.cpp: files whose name is the sign of what they hold.
void find_by_file_name(Search& search);

}  // namespace uscan::detect::passwords
