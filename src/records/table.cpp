#include "uscan/records/table.h"

#include <algorithm>

#include "text.h"

namespace uscan::records {
namespace {

constexpr size_t kMostCredentialColumns = 1024;

}  // namespace

void Table::add(const Cell& cell) {
  const auto field_named = [&](std::string_view name) {
    return make_field(name, cell.text, cell.begin, cell.end, record_);
  };
  const bool fits_field = cell.end - cell.begin <= detect::kMaxSecretSize;
  const auto column = std::ranges::lower_bound(columns_, cell.column, {}, &Column::index);
  if (column != columns_.end() && column->index == cell.column) {
    if (fits_field) row_.under_header.push_back({field_named(column->title), cell.kind, cell.column});
  } else if (row_.follows_title && cell.kind == CellKind::value && fits_field && !row_.labelled) {
    const std::string& label = row_.titles.back().title;
    if (row_.filled == 1 || label.ends_with(':')) row_.labelled = field_named(label);
  }

  if (row_.filled++ == 0) row_.first = cell.kind;
  row_.follows_title = cell.kind == CellKind::credential_title && row_.titles.size() < kMostCredentialColumns;
  if (row_.follows_title) row_.titles.push_back({cell.column, std::string(cell.text)});
  if (cell.kind == CellKind::companion_title) ++row_.companions;
  if (cell.kind == CellKind::value) ++row_.values;
  if (cell.kind == CellKind::other) ++row_.others;
}

void Table::end_row(Fields& out) {
  if (is_header()) {
    take_header();
  } else if (is_header_without_credentials()) {
    columns_.clear();
  } else {
    take_data(out);
  }
  follows_break_ = row_.filled <= 1;
  has_labels_ = has_labels_ || (row_.first == CellKind::companion_title && row_.companions == 1 && !has_header());
  widest_ = std::max(widest_, row_.filled);
  row_ = {};
}

void Table::flush(Fields& out) {
  for (Candidate& candidate : row_.under_header) out.push_back(std::move(candidate.field));
  row_.under_header.clear();
  row_.labelled.reset();
}

std::optional<size_t> Table::undecided_since() const {
  std::optional<size_t> since;
  if (!row_.under_header.empty()) since = row_.under_header.front().field.begin;
  if (row_.labelled) since = std::min(since.value_or(SIZE_MAX), row_.labelled->begin);
  return since;
}

// Data has cells such as "Wi-Fi password" too, so a row below others of its size must leave no doubt.
bool Table::is_header() const {
  if (row_.titles.empty() || (row_.labelled && (row_.companions == 0 || row_.labelled->name.ends_with(':')))) {
    return false;
  }
  const bool has_only_titles = row_.values + row_.others == 0;
  if (!has_header() || is_doubtful_) {
    if (row_.filled > widest_) return row_.companions > 0 || row_.values == 0;
    if (row_.filled == 1) return follows_break_ && !has_header();
    return has_only_titles && row_.companions > 0 && !(has_labels_ && row_.first == CellKind::credential_title);
  }
  if (!has_only_titles || row_.companions == 0) return false;
  const std::string& title = row_.titles.front().title;
  const bool is_repeated = std::ranges::any_of(columns_, [&](const Column& old) { return old.title == title; });
  return is_repeated || ((follows_break_ || row_.filled > widest_) && std::ranges::none_of(title, is_digit));
}

// The start of another table, or a label that shows the header to have been one too.
bool Table::is_header_without_credentials() const {
  if (!has_header() || row_.companions == 0) return false;
  const auto is_companion = [](const Candidate& each) { return each.kind == CellKind::companion_title; };
  if (!has_companion_ && row_.first == CellKind::companion_title) {
    return std::ranges::any_of(row_.under_header, is_companion);
  }
  if (!follows_break_ || row_.values + row_.others > 0 || row_.companions < 2) return false;
  return row_.filled != header_size_ || std::ranges::any_of(row_.under_header, is_companion);
}

void Table::take_header() {
  columns_ = std::move(row_.titles);
  ++headers_seen_;
  header_size_ = row_.filled;
  has_companion_ = row_.companions > 0;
  const bool is_phrase = columns_.front().title.find(' ') != std::string::npos;
  is_doubtful_ = row_.filled == 1 || (is_phrase && !has_companion_);
}

void Table::take_data(Fields& out) {
  if (header_size_ == 1 && row_.filled > 1) {
    columns_.clear();
    row_.under_header.clear();
  }
  for (Candidate& candidate : row_.under_header) {
    const bool may_be_caption = row_.filled == 1 && candidate.column == 0;
    if (candidate.kind == CellKind::value || !(is_doubtful_ || may_be_caption)) {
      out.push_back(std::move(candidate.field));
    }
  }
  if (row_.labelled && (row_.filled == 2 || has_labels_ || row_.labelled->name.ends_with(':'))) {
    out.push_back(std::move(*row_.labelled));
  }
}

}  // namespace uscan::records
