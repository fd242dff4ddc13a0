#include "input.h"

#include <algorithm>
#include <cstring>

#include "bytes.h"

namespace uscan::unpack {

size_t Input::fetch(std::span<char> into) {
  if (ended_) return 0;
  ReadResult got = Failure{ErrorReason::limit, "stopped"};
  if (!budget_.halted()) got = has_jumped_ ? source_.read_at(fetched_, into) : source_.read(into);
  if (!got) failure_ = got.error();
  ended_ = !got || *got == 0;
  if (ended_) return 0;
  const size_t size = origin_ == Origin::expanded ? budget_.spend_bytes(*got) : *got;
  fetched_ += size;
  if (origin_ == Origin::outermost) budget_.note_input_size(fetched_);
  if (size < *got) {
    failure_ = budget_.exhaustion();
    ended_ = true;
  }
  return size;
}

void Input::make_room(size_t size) {
  const size_t held = end_ - begin_;
  if (size > capacity_) {
    auto larger = std::make_unique_for_overwrite<char[]>(size);
    std::copy_n(buffer_.get() + begin_, held, larger.get());
    buffer_ = std::move(larger);
    capacity_ = size;
  } else {
    std::memmove(buffer_.get(), buffer_.get() + begin_, held);
  }
  begin_ = 0;
  end_ = held;
}

std::string_view Input::peek(size_t size) {
  if (end_ - begin_ < size && !ended_) {
    make_room(std::max(size, read_size_));
    while (end_ < size && !ended_) end_ += fetch({buffer_.get() + end_, capacity_ - end_});
  }
  return {buffer_.get() + begin_, end_ - begin_};
}

std::string_view Input::need(size_t size) {
  const std::string_view bytes = peek(size);
  if (bytes.size() < size && failure_) ran_into_failure_ = true;
  return bytes;
}

ReadResult Input::read(std::span<char> into) {
  size_t size = begin_ == end_ && into.size() >= read_size_ ? fetch(into) : 0;
  if (size == 0) {
    size = need(1).copy(into.data(), into.size());
    consume(size);
  }
  if (size == 0 && failure_) return *failure_;
  return size;
}

ReadResult Input::read_at(uint64_t offset, std::span<char> into) {
  ReadResult got = source_.read_at(offset, into);
  if (!got) {
    failure_ = got.error();
    ran_into_failure_ = true;
  }
  return got;
}

bool Input::skip(uint64_t size) {
  while (size > 0) {
    if (begin_ == end_ && size > read_size_ && fetched_ > read_size_) read_in_bulk();
    const size_t step = std::min<uint64_t>(size, need(1).size());
    if (step == 0) return false;
    consume(step);
    size -= step;
  }
  return true;
}

void Input::jump(uint64_t size) {
  const std::optional<uint64_t> whole_size = origin_ == Origin::outermost ? source_.seekable_size() : std::nullopt;
  if (!whole_size || size <= end_ - begin_) {
    skip(size);
    return;
  }
  fetched_ = position() + std::min(size, *whole_size - std::min(*whole_size, position()));
  begin_ = end_;
  has_jumped_ = true;
}

bool Input::skip_zeros() {
  for (std::string_view bytes = need(1); !bytes.empty(); bytes = need(1)) {
    if (position() > kSniffSize) read_in_bulk();
    const size_t zeros = std::min(bytes.find_first_not_of('\0'), bytes.size());
    consume(zeros);
    if (zeros < bytes.size()) return true;
  }
  return false;
}

bool Input::skip_to(std::string_view magic) {
  for (std::string_view bytes = need(magic.size()); bytes.size() >= magic.size(); bytes = need(magic.size())) {
    const size_t at = bytes.find(magic);
    consume(std::min(at, bytes.size() - magic.size() + 1));
    if (at != std::string_view::npos) return true;
  }
  return false;
}

ReadResult Part::read(std::span<char> into) {
  if (left_ == 0) return size_t{0};
  ReadResult got = input_.read(into.first(std::min<uint64_t>(into.size(), left_)));
  if (!got) return got;
  if (*got == 0) return corrupt("the archive ends in the middle of this member");
  left_ -= *got;
  return got;
}

ReadResult Range::read(std::span<char> into) {
  ReadResult got = read_at(position_ - begin_, into);
  if (got) position_ += *got;
  return got;
}

ReadResult Range::read_at(uint64_t offset, std::span<char> into) {
  if (offset >= end_ - begin_) return size_t{0};
  return whole_.read_at(begin_ + offset, into.first(std::min<uint64_t>(into.size(), end_ - begin_ - offset)));
}

std::string read_range(ByteSource& whole, uint64_t offset, size_t size) {
  const uint64_t whole_size = whole.seekable_size().value_or(0);
  if (offset >= whole_size) return {};
  std::string bytes(std::min<uint64_t>(size, whole_size - offset), '\0');
  Range range(whole, offset, whole_size);
  bytes.resize(fill(range, bytes).size);
  return bytes;
}

}  // namespace uscan::unpack
