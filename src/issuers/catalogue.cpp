#include "uscan/issuers/catalogue.h"

#include <algorithm>

#include "packed_issuers.h"
#include "uscan/base/fields.h"
#include "uscan/issuers/check_reader.h"

namespace uscan::issuers {

Result<std::vector<Check>> load_checks() {
  std::vector<Check> checks;
  for (std::string_view rest = packed_files(); !rest.empty();) {
    const std::string name(take_field(rest, '\f'));
    Result<IssuerFile> file = read_issuer_file(take_field(rest, '\f'), name);
    if (!file) return file.error();
    std::ranges::move(file->checks, std::back_inserter(checks));
  }
  return checks;
}

Listing listing_of(std::string_view rule_id) {
  static const std::vector<std::string_view> lines = split(packed_index(), '\n');
  const auto rule_of = [](std::string_view line) { return take_field(line, '\t'); };
  const auto found = std::ranges::lower_bound(lines, rule_id, {}, rule_of);
  std::string_view line = found != lines.end() ? *found : "";
  if (take_field(line, '\t') != rule_id) return {};
  const std::string_view issuer = take_field(line, '\t');
  return {issuer, line};
}

}  // namespace uscan::issuers
