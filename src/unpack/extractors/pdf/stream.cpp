#include "extractors/pdf/stream.h"

#include <algorithm>
#include <span>

#include "extractors/pdf/filters.h"

namespace uscan::unpack::pdf {
namespace {

constexpr size_t kMaxFilters = 8;

std::span<const Value> as_list(const Value& value) {
  return value.is(Value::Type::array) ? std::span(value.items) : std::span(&value, value ? 1 : 0);
}

// Predictors are meant for images and cross-reference tables, neither of which is read.
bool has_predictor(const Value& parameters) { return parameters["Predictor"].number > 1; }

}  // namespace

Stream::Stream(ByteSource& whole, uint64_t begin, uint64_t end, const Value& filters, const Value& parameters,
               Budget& budget, const Decrypt& decrypt) {
  add_stage(std::make_unique<Range>(whole, begin, end), budget);
  if (begin >= end) return;
  if (std::unique_ptr<ByteSource> plain = decrypt ? decrypt(input()) : nullptr) add_stage(std::move(plain), budget);
  is_supported_ = as_list(filters).size() <= kMaxFilters && std::ranges::none_of(as_list(parameters), has_predictor);
  for (const Value& filter : as_list(filters)) {
    if (filter.is_name("Crypt")) continue;
    std::unique_ptr<ByteSource> decoder = is_supported_ ? make_filter(filter.text, input(), budget) : nullptr;
    is_supported_ = decoder != nullptr;
    if (!is_supported_) break;
    add_stage(std::move(decoder), budget);
  }
  if (!is_supported_) add_stage(std::make_unique<MemorySource>(""), budget);
}

void Stream::add_stage(std::unique_ptr<ByteSource> decoder, Budget& budget) {
  auto output = std::make_unique<Input>(*decoder, budget, stages_.empty() ? Origin::counted : Origin::expanded);
  stages_.push_back({std::move(decoder), std::move(output)});
}

std::optional<Failure> Stream::failure() const {
  if (!is_supported_) return Failure{ErrorReason::unsupported, "a PDF stream has a filter that cannot be read"};
  for (const Stage& stage : stages_) {
    if (stage.output->ran_into_failure()) return stage.output->failure();
  }
  return std::nullopt;
}

}  // namespace uscan::unpack::pdf
