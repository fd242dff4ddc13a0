#include "extractors/constants.h"

#include "extractors/text.h"

namespace uscan::unpack {
namespace {

constexpr size_t kMaxHeldSize = 32 * kMiB;

class ConstantsExtractor final : public Extractor {
 public:
  ConstantsExtractor(Layer& layer, Constants (*parse)(std::string_view))
      : Extractor(layer.budget()), input_(layer.input()) {
    size_t wanted = kSniffSize;
    while (input_.need(wanted).size() >= wanted && wanted < kMaxHeldSize) wanted *= 2;
    const std::string_view file = input_.peek(wanted);
    constants_ = parse(file);
    if (constants_.failure && file.size() >= kMaxHeldSize) {
      fail(Failure{ErrorReason::limit, "the file is larger than 32 MiB"});
    }
    fail(constants_.failure);
    input_.consume(constants_.parsed_size);
  }

 private:
  bool generate(std::string& out) override {
    // The constants point into the input's buffer, so nothing more is read until they are all written.
    if (next_ < constants_.found.size()) {
      const Constant& constant = constants_.found[next_++];
      append_field(out, constant.name, constant.value);
      return true;
    }
    const std::string_view rest = input_.need(1).substr(0, kSniffSize);
    append_without_controls(out, rest);
    input_.consume(rest.size());
    return !rest.empty();
  }

  Input& input_;
  Constants constants_;
  size_t next_ = 0;
};

}  // namespace

std::unique_ptr<Extractor> extract_constants(Layer& layer, Constants (*parse)(std::string_view file)) {
  return std::make_unique<ConstantsExtractor>(layer, parse);
}

}  // namespace uscan::unpack
