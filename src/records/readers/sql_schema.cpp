#include "readers/sql_schema.h"

namespace uscan::records {
namespace {

constexpr size_t kMostColumnsKept = 16384;

std::string without_schema(const std::string& table) { return table.substr(table.rfind('.') + 1); }

// The key of the last table of that name in any schema.
std::string in_any_schema(const std::string& table) { return "*." + without_schema(table); }

}  // namespace

void SqlSchema::define(const std::string& table, const CredentialColumns& columns) {
  store(table, columns);
  store(in_any_schema(table), columns);
}

CredentialColumns SqlSchema::columns_of(const std::string& table) const {
  auto found = tables_.find(table);
  if (found == tables_.end()) {
    const bool has_schema = table.find('.') != std::string::npos;
    found = tables_.find(has_schema ? without_schema(table) : in_any_schema(table));
  }
  return found == tables_.end() ? CredentialColumns() : found->second;
}

// A dump with that many tables has each one's rows right after it, so the older ones can go.
void SqlSchema::store(const std::string& key, const CredentialColumns& columns) {
  if (const auto old = tables_.extract(key)) columns_kept_ -= old.mapped().size();
  if (columns.empty()) return;
  if (columns_kept_ > kMostColumnsKept) *this = {};
  tables_.emplace(key, columns);
  columns_kept_ += columns.size();
}

}  // namespace uscan::records
