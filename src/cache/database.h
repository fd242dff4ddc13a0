#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "uscan/base/result.h"

struct sqlite3;
struct sqlite3_stmt;

namespace uscan::cache {

struct Fault {
  std::string message;
  bool is_damage = false;  // Rather than a full disk, or another run that is writing.
};

// Byte strings by key, in SQLite, which keeps them sound through concurrent runs and a kill at any moment. LMDB would
// too, but it trusts its file, and a damaged one crashes it. Not thread-safe.
class Database {
 public:
  enum class Table : uint8_t { buckets, notes };

  static Result<Database, Fault> open(const std::string& path);

  // Empty if there is no such key. SQLite checks its own structure, and a checksum covers the rest.
  Result<std::string, Fault> get(Table table, std::string_view key);

  // Writes come between these two. Without commit() they are undone.
  Result<void, Fault> begin();
  Result<void, Fault> commit();

  Result<void, Fault> put(Table table, std::string_view key, std::string_view value);
  Result<void, Fault> erase(Table table, std::string_view key);
  // Drops the oldest notes until the rest take at most that many bytes.
  Result<void, Fault> trim_notes(uint64_t size);

 private:
  struct Close {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };
  using Statement = std::unique_ptr<sqlite3_stmt, Close>;

  Result<void, Fault> execute(const std::string& sql);
  // Binds the blobs, and returns the first column of the first row.
  Result<std::string, Fault> run(Statement& statement, const std::string& sql,
                                 std::initializer_list<std::string_view> blobs);
  Fault last_fault() const;

  std::unique_ptr<sqlite3, Close> connection_;
  Statement gets_[2];
  Statement puts_[2];
  Statement erasures_[2];
};

}  // namespace uscan::cache
