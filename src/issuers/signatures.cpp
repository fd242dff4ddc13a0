#include "signatures.h"

#include <fmt/core.h>
#include <openssl/crypto.h>
#include <openssl/hmac.h>

#include <algorithm>
#include <array>
#include <random>

#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"
#include "uscan/base/fields.h"
#include "uscan/net/sigv4.h"

namespace uscan::issuers {
namespace {

constexpr const char* kHttpDate = "%a, %d %b %Y %H:%M:%S GMT";

std::string value_of(const Credential& credential, const std::string& name) {
  const auto found = credential.values.find(name);
  return found != credential.values.end() ? found->second : "";
}

std::string hmac_base64(const EVP_MD* hash, std::string_view key, std::string_view text) {
  // The system's configuration may load modules, which do not fit a library that is linked in.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG | OPENSSL_INIT_NO_ATEXIT, nullptr);
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
  unsigned size = 0;
  HMAC(hash, key.data(), static_cast<int>(key.size()), reinterpret_cast<const unsigned char*>(text.data()), text.size(),
       digest.data(), &size);
  return encode_base64({reinterpret_cast<const char*>(digest.data()), size});
}

std::string in_utc(std::time_t time, const char* format) {
  std::tm fields{};
  std::array<char, 40> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, ::gmtime_r(&time, &fields))};
}

// Version 1.0 of the signature of RPC requests, over the sorted query.
void sign_alibaba(const Credential& credential, std::time_t now, net::Request& request) {
  std::vector<std::string> pairs;
  for (const std::string_view pair : split(request.url.query(), '&')) pairs.emplace_back(pair);
  std::random_device random;
  pairs.insert(pairs.end(),
               {"AccessKeyId=" + net::percent_encode(value_of(credential, "key_id")), "SignatureMethod=HMAC-SHA1",
                "SignatureVersion=1.0", fmt::format("SignatureNonce={:08x}{:08x}", random(), random()),
                "Timestamp=" + net::percent_encode(in_utc(now, "%Y-%m-%dT%H:%M:%SZ"))});
  if (const std::string token = value_of(credential, "security_token"); !token.empty()) {
    pairs.push_back("SecurityToken=" + net::percent_encode(token));
  }
  std::ranges::sort(pairs);
  std::string query;
  for (const std::string& pair : pairs) query.append(query.empty() ? "" : "&").append(pair);
  const std::string signature =
      hmac_base64(EVP_sha1(), value_of(credential, "secret") + '&', "GET&%2F&" + net::percent_encode(query));
  request.url.target = fmt::format("{}?{}&Signature={}", request.url.path(), query, net::percent_encode(signature));
}

std::string azure_signature(const Credential& credential, std::string_view text) {
  return hmac_base64(EVP_sha256(), decode_base64(value_of(credential, "secret")).value_or(""), text);
}

// Shared Key, for a GET whose query is sorted and whose only other x-ms header is the version.
void sign_azure_storage(const Credential& credential, std::time_t now, net::Request& request) {
  constexpr size_t kStandardHeaders = 11;  // None of which such a request has.
  const std::string account = value_of(credential, "account_name");
  const std::string date = in_utc(now, kHttpDate);
  std::string text = fmt::format("GET\n{}x-ms-date:{}\nx-ms-version:{}\n/{}{}", std::string(kStandardHeaders, '\n'),
                                 date, net::find_header(request.headers, "x-ms-version"), account, request.url.path());
  for (std::string_view pair : split(request.url.query(), '&')) {
    text.append("\n").append(take_field(pair, '='));
    text.append(":").append(pair);
  }
  request.headers.push_back({"x-ms-date", date});
  request.headers.push_back({"Authorization", "SharedKey " + account + ':' + azure_signature(credential, text)});
}

// A master key's signature, for the list of databases.
void sign_azure_cosmos(const Credential& credential, std::time_t now, net::Request& request) {
  const std::string date = in_utc(now, kHttpDate);
  const std::string signature = azure_signature(credential, "get\ndbs\n\n" + lowered(date) + "\n\n");
  request.headers.push_back({"x-ms-date", date});
  request.headers.push_back({"Authorization", net::percent_encode("type=master&ver=1.0&sig=" + signature)});
}

}  // namespace

void sign(Signature kind, const Credential& credential, std::time_t now, net::Request& request) {
  switch (kind) {
    case Signature::aws:
      return net::sign_v4(
          request,
          {value_of(credential, "key_id"), value_of(credential, "secret"), value_of(credential, "session_token")},
          {"us-east-1", "sts"}, now);
    case Signature::alibaba:
      return sign_alibaba(credential, now, request);
    case Signature::azure_storage:
      return sign_azure_storage(credential, now, request);
    case Signature::azure_cosmos:
      return sign_azure_cosmos(credential, now, request);
    case Signature::none:
      break;
  }
}

}  // namespace uscan::issuers
