// The named cells that the extractors of spreadsheets, documents and databases write.
#include "reader.h"
#include "text.h"
#include "uscan/detect/password_detector.h"

namespace uscan::records {
namespace {

constexpr ByteSet kPairEnds("\t\r\n");
constexpr size_t kLongestName = 256;

class PairReader final : public Reader {
 public:
  Step step(const View& view, Fields& out) override {
    const std::string_view pair = view.text.substr(0, until(view.text, 0, kPairEnds));
    const size_t sign = std::min(pair.find(kPairSign), pair.size());
    const std::string_view name = pair.substr(0, sign);
    const std::string_view value = trim(rest_of(pair, sign + kPairSign.size()));
    const bool is_whole = pair.size() < view.text.size() || view.is_last;
    if (is_whole && !value.empty() && detect::may_hold_credential(name, detect::RecordKind::document_row)) {
      const size_t begin = view.offset_of(value);
      out.push_back(make_field(name, value, begin, begin + value.size(), detect::RecordKind::document_row));
    }
    return {pair.size(), false};
  }
};

}  // namespace

Start start_of_pair(const Surroundings& cue) {
  size_t size = 0;
  while (size < cue.before.size() && !kPairEnds.has(cue.before[cue.before.size() - size - 1])) {
    if (++size > kLongestName) return std::nullopt;
  }
  return size;
}

std::unique_ptr<Reader> make_pair_reader() { return std::make_unique<PairReader>(); }

}  // namespace uscan::records
