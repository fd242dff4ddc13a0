#pragma once

#include <map>
#include <string>
#include <string_view>

namespace uscan::records {

// The names of a table's credential columns, by their index.
using CredentialColumns = std::map<size_t, std::string>;

// What the CREATE TABLE statements so far have said. A name is in lower case, with or without its schema.
class SqlSchema {
 public:
  void define(const std::string& table, const CredentialColumns& columns);
  CredentialColumns columns_of(const std::string& table) const;

 private:
  void store(const std::string& key, const CredentialColumns& columns);

  std::map<std::string, CredentialColumns> tables_;
  size_t columns_kept_ = 0;
};

}  // namespace uscan::records
