#include "uscan/triage/baseline.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "uscan/base/text_file.h"
#include "uscan/base/unicode.h"

namespace uscan::triage {
namespace {

constexpr size_t kMaxFileSize = size_t{512} << 20;

// Picks "type" and "fingerprint" out of one JSON object, and builds no tree.
class EventFields final : public nlohmann::json::json_sax_t {
 public:
  std::optional<std::string> type;
  std::optional<std::string> fingerprint;

  bool key(std::string& name) override {
    wanted_ = depth_ != 1 ? nullptr : name == "type" ? &type : name == "fingerprint" ? &fingerprint : nullptr;
    return true;
  }
  bool string(std::string& value) override {
    if (wanted_ != nullptr) *wanted_ = value;
    return true;
  }
  bool start_object(size_t) override { return nest(1); }
  bool end_object() override { return nest(-1); }
  bool start_array(size_t) override { return nest(1); }
  bool end_array() override { return nest(-1); }
  bool null() override { return true; }
  bool boolean(bool) override { return true; }
  bool number_integer(number_integer_t) override { return true; }
  bool number_unsigned(number_unsigned_t) override { return true; }
  bool number_float(number_float_t, const std::string&) override { return true; }
  bool binary(binary_t&) override { return true; }
  bool parse_error(size_t, const std::string&, const nlohmann::json::exception&) override { return false; }

 private:
  bool nest(int step) {
    depth_ += step;
    wanted_ = nullptr;
    return true;
  }

  int depth_ = 0;
  std::optional<std::string>* wanted_ = nullptr;
};

// Nothing for an event that is no finding.
Result<std::optional<model::Digest>> fingerprint_in(std::string_view line) {
  if (line.starts_with('[')) return Error{"a JSON array, as in a gitleaks report, where JSON Lines are needed"};
  if (!is_valid_utf8(line)) return Error{"not UTF-8"};
  EventFields fields;
  // The parser takes a NUL for the end of its input.
  if (!line.starts_with('{') || line.find('\0') != std::string_view::npos || !nlohmann::json::sax_parse(line, &fields))
    return Error{"not a JSON object on one line"};
  if (fields.type && fields.type != "finding") return std::optional<model::Digest>();
  if (!fields.fingerprint) return Error{"no \"fingerprint\""};
  const std::optional<model::Digest> digest = model::parse_digest(*fields.fingerprint);
  if (!digest) return Error{"\"fingerprint\" is not 32 hex digits"};
  return digest;
}

}  // namespace

Result<Baseline> Baseline::load(const std::string& path) {
  Baseline baseline;
  const Result<> read = for_each_line(path, kMaxFileSize, [&](std::string_view line, size_t /*number*/) -> Result<> {
    const Result<std::optional<model::Digest>> found = fingerprint_in(line);
    if (!found) return Error{found.error().message + "; a baseline is the output of uscan --format jsonl"};
    if (const std::optional<model::Digest>& digest = *found) baseline.fingerprints_.push_back(*digest);
    return {};
  });
  if (!read) return read.error();
  std::sort(baseline.fingerprints_.begin(), baseline.fingerprints_.end());
  return baseline;
}

bool Baseline::has(const model::Digest& fingerprint) const {
  return std::binary_search(fingerprints_.begin(), fingerprints_.end(), fingerprint);
}

}  // namespace uscan::triage
