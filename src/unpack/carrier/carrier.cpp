#include "carrier/carrier.h"

#include <algorithm>

#include "carrier/asides.h"
#include "carrier/embedded.h"
#include "classify/program.h"

namespace uscan::unpack {
namespace {

// An installer's index may lie just before the tables that end its program.
constexpr uint64_t kProgramTailSize = uint64_t{64} << 10;

bool has_control(std::string_view bytes) {
  return std::ranges::any_of(bytes, [](char c) { return static_cast<uint8_t>(c) < '\t'; });
}

// As a source, it gives the bytes of the current leaf.
class Carrier final : public ByteSource {
 public:
  Carrier(Layer& layer, Input& input, const Content& content)
      : layer_(layer),
        input_(input),
        content_(content),
        base_(content.start.offset - input.position()),
        asides_(layer, content),
        is_clean_text_(content.is_text()) {
    if (content.kind == Kind::program) layout_ = layout_of_program(input.peek(kSniffSize).substr(0, kSniffSize));
    code_ = layout_.code;
  }

  void run() {
    for (;;) {
      layer_.deliver(content_, *this);
      while (has_cleared()) input_.consume(std::exchange(cleared_, 0));
      if (!pass_obstacle() || layer_.halted()) break;
      asides_.resume_at(base_ + input_.position());
      content_.start = asides_.position();
      content_.bom_size = 0;
      content_.is_sequel = true;
      if (input_.need(1).empty()) break;
    }
    asides_.open_all();
  }

  ReadResult read(std::span<char> into) override {
    if (!has_cleared()) return is_at_obstacle() ? size_t{0} : input_.read(into);
    const size_t size = input_.peek(1).copy(into.data(), std::min(into.size(), cleared_));
    input_.consume(size);
    cleared_ -= size;
    return size;
  }

 private:
  bool is_at_code() const { return !code_.empty() && code_.front().begin <= input_.position(); }
  bool is_at_obstacle() const { return archive_ || is_at_code(); }

  bool has_cleared() {
    if (cleared_ == 0 && !is_at_obstacle()) clear_more();
    return cleared_ > 0;
  }

  // Decides how many more bytes belong to the leaf.
  void clear_more() {
    if (input_.position() > 0) input_.read_in_bulk();
    const std::string_view bytes = input_.peek(2 * kEmbeddedHeadSize);
    const bool is_last = bytes.size() < 2 * kEmbeddedHeadSize;
    size_t size = is_last ? bytes.size() : (bytes.size() - kEmbeddedHeadSize) / 2 * 2;
    if (!code_.empty()) size = std::min<uint64_t>(size, code_.front().begin - input_.position());
    const bool is_narrow = content_.encoding == TextEncoding::utf8;
    const bool is_plain = is_narrow && content_.kind != Kind::program && is_plain_text(bytes);
    cleared_ = is_narrow && !is_plain ? find_archive(bytes, size) : size;
    is_clean_text_ = is_clean_text_ && (is_plain || !has_control(bytes.substr(0, cleared_)));
    if (content_.kind != Kind::program) asides_.watch(bytes, cleared_, is_plain);
  }

  // Returns how many of `size` bytes come before an archive that is to be opened.
  size_t find_archive(std::string_view bytes, size_t size) {
    const uint64_t position = input_.position();
    size_t from = position == failed_at_ ? 1 : 0;
    const uint64_t tail = layout_.end - std::min(layout_.end, kProgramTailSize);
    const size_t inner = content_.kind == Kind::program ? std::min<uint64_t>(size, tail - std::min(tail, position)) : 0;
    while (from < size) {
      const Sought sought = from < inner ? Sought::resources : Sought::all;
      const size_t to = from < inner ? inner : size;
      const std::optional<Embedded> found = find_embedded(bytes, from, to, sought);
      from = found ? found->offset + 1 : to;
      if (!found) continue;
      is_payload_ =
          position + found->offset >= layout_.end || (is_clean_text_ && !has_control(bytes.substr(0, found->offset)));
      if (found->signature.format == Format::unsupported) {
        layer_.refuse(found->signature);
      } else if (is_payload_ || layer_.opens_archives()) {
        archive_ = found->signature;
        return found->offset;
      }
    }
    return size;
  }

  // False at the end of the input.
  bool pass_obstacle() {
    if (!is_at_obstacle()) return false;
    for (; is_at_code(); code_ = code_.subspan(1)) {
      input_.jump(code_.front().end - std::min(code_.front().end, input_.position()));
    }
    if (const std::optional<Signature> archive = std::exchange(archive_, std::nullopt)) {
      failed_at_ = input_.position();
      layer_.open_embedded(input_, *archive, content_.kind, is_payload_);
    }
    return true;
  }

  Layer& layer_;
  Input& input_;
  Content content_;
  const uint64_t base_;  // Turns a position in the input into one in the file or member.
  Asides asides_;
  ProgramLayout layout_;
  std::span<const ProgramLayout::Range> code_;  // What is still ahead.
  size_t cleared_ = 0;                          // Bytes at the front of the input that belong to the leaf.
  std::optional<Signature> archive_;            // What follows them.
  bool is_payload_ = false;                     // Whether that is what the file is there for.
  bool is_clean_text_;                          // So far.
  uint64_t failed_at_ = UINT64_MAX;             // Still being here means that the archive here consumed nothing.
};

}  // namespace

void read_carrier(Layer& layer, Input& input, const Content& content) { Carrier(layer, input, content).run(); }

}  // namespace uscan::unpack
