#include "uscan/net/sigv4.h"

#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>

#include <array>
#include <map>
#include <set>

#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"
#include "uscan/base/fields.h"
#include "uscan/net/digest.h"

namespace uscan::net {
namespace {

constexpr std::string_view kAlgorithm = "AWS4-HMAC-SHA256";

std::string hmac(std::string_view key, std::string_view text) {
  // The system's configuration may load modules, which do not fit a library that is linked in.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG | OPENSSL_INIT_NO_ATEXIT, nullptr);
  std::string code(SHA256_DIGEST_LENGTH, '\0');
  HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()), reinterpret_cast<const unsigned char*>(text.data()),
       text.size(), reinterpret_cast<unsigned char*>(code.data()), nullptr);
  return code;
}

std::string timestamp(std::time_t now) {
  std::tm parts{};
  gmtime_r(&now, &parts);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%Y%m%dT%H%M%SZ", &parts)};
}

std::string canonical_query(std::string_view query) {
  std::multiset<std::pair<std::string, std::string>> parameters;
  while (!query.empty()) {
    std::string_view value = take_field(query, '&');
    const std::string_view name = take_field(value, '=');
    if (!name.empty()) parameters.emplace(percent_encode(percent_decode(name)), percent_encode(percent_decode(value)));
  }
  std::string canonical;
  for (const auto& [name, value] : parameters) {
    if (!canonical.empty()) canonical += '&';
    canonical.append(name).append("=").append(value);
  }
  return canonical;
}

// Lower-case names in order, each with its values trimmed, their runs of spaces made one, and joined by commas.
std::map<std::string, std::string> canonical_headers(const Request& request) {
  std::map<std::string, std::string> headers{{"host", request.url.authority()}};
  for (const Header& header : request.headers) {
    std::string& value = headers[lowered(header.name)];
    if (!value.empty()) value += ',';
    for (const char c : trim(header.value)) {
      if (c != ' ' || !value.ends_with(' ')) value += c;
    }
  }
  return headers;
}

}  // namespace

void sign_v4(Request& request, const AwsCredentials& credentials, const AwsScope& scope, std::time_t now) {
  const bool is_s3 = scope.service == "s3";
  const std::string time = timestamp(now);
  const std::string day = time.substr(0, 8);
  const std::string body_hash = sha256_hex(request.body);
  request.headers.push_back({"X-Amz-Date", time});
  if (is_s3) request.headers.push_back({"X-Amz-Content-Sha256", body_hash});
  if (!credentials.session_token.empty())
    request.headers.push_back({"X-Amz-Security-Token", credentials.session_token});

  std::string names;
  std::string lines;
  for (const auto& [name, value] : canonical_headers(request)) {
    if (!names.empty()) names += ';';
    names += name;
    lines.append(name).append(":").append(value).append("\n");
  }
  // Every service but S3 wants the path encoded a second time.
  const std::string path = is_s3 ? std::string(request.url.path()) : percent_encode(request.url.path(), "/");
  const std::string canonical = request.method + '\n' + path + '\n' + canonical_query(request.url.query()) + '\n' +
                                lines + '\n' + names + '\n' + body_hash;

  const std::string reach = day + '/' + scope.region + '/' + scope.service + "/aws4_request";
  const std::string key =
      hmac(hmac(hmac(hmac("AWS4" + credentials.secret, day), scope.region), scope.service), "aws4_request");
  const std::string signature =
      encode_hex(hmac(key, std::string(kAlgorithm) + '\n' + time + '\n' + reach + '\n' + sha256_hex(canonical)));
  request.headers.push_back({"Authorization", std::string(kAlgorithm) + " Credential=" + credentials.key_id + '/' +
                                                  reach + ", SignedHeaders=" + names + ", Signature=" + signature});
}

}  // namespace uscan::net
