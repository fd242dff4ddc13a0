#include <cstdlib>

#include "uscan/issuers/answer.h"
#include "uscan/issuers/catalogue.h"
#include "uscan/issuers/request.h"

// The first two bytes choose a check. The rest is an issuer's answer, and then a secret with the text around it.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace uscan;
  static const Result<std::vector<issuers::Check>> checks = issuers::load_checks();
  static const net::Url base = net::Url::parse("https://issuer.example/base").value_or(net::Url{});
  if (size < 2) return 0;
  const issuers::Check& check = (*checks)[(data[0] << 8 | data[1]) % checks->size()];
  const std::string text(reinterpret_cast<const char*>(data) + 2, size - 2);

  const std::string secrets[] = {"fuzzed-key"};
  for (const unsigned status : {200, 401, 403}) {
    const model::Validation validation = issuers::judge(check, {.status = status, .body = text}, secrets);
    if ((validation.identity + validation.reason).find(secrets[0]) != std::string::npos) std::abort();
  }

  const rules::Rule rule{.id = check.rules.front()};
  const size_t bar = std::min(text.find('|'), text.size());
  const model::Finding finding{
      .rule = &rule, .secret = text.substr(0, bar), .surroundings = {text.substr(bar), text.substr(bar)}};
  if (!issuers::applies_to(check, finding)) return 0;
  const Result<issuers::Credential> credential = issuers::assemble(check, finding);
  if (!credential) return 0;
  const std::optional<net::Url> url = net::Url::parse(issuers::make_request(check, *credential, base).url.text());
  if (!url || !url->same_origin(base) || !url->target.starts_with("/base/")) std::abort();
  return 0;
}
