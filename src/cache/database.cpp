#include "database.h"

#include <sqlite3.h>
#include <zlib.h>

namespace uscan::cache {
namespace {

constexpr int kBusyMilliseconds = 10'000;

// Whoever wrote the file may have left views or triggers in it, so its schema must be this one and no other.
constexpr std::string_view kSchema =
    "CREATE TABLE buckets(key BLOB PRIMARY KEY, value BLOB);CREATE TABLE notes(key BLOB PRIMARY KEY, value BLOB)";

std::string name_of(Database::Table table) { return table == Database::Table::buckets ? "buckets" : "notes"; }

std::string checksum_of(std::string_view value) {
  const uint32_t crc = crc32_z(0, reinterpret_cast<const Bytef*>(value.data()), value.size());
  return {reinterpret_cast<const char*>(&crc), sizeof crc};
}

}  // namespace

void Database::Close::operator()(sqlite3* connection) const { sqlite3_close_v2(connection); }
void Database::Close::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Result<Database, Fault> Database::open(const std::string& path) {
  Database database;
  sqlite3* connection = nullptr;
  const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_NOFOLLOW;
  const int status = sqlite3_open_v2(path.c_str(), &connection, flags, nullptr);
  database.connection_.reset(connection);
  if (status != SQLITE_OK) return database.last_fault();
  sqlite3_busy_timeout(connection, kBusyMilliseconds);
  // A lost cache costs only time, so nothing waits for the disk: checksums catch what a power cut leaves.
  if (auto set = database.execute("PRAGMA synchronous = OFF; PRAGMA cache_size = -256"); !set) return set.error();

  Statement statement;
  const auto read_schema = [&] {
    return database.run(statement, "SELECT group_concat(sql, ';') FROM sqlite_schema", {});
  };
  Result<std::string, Fault> schema = read_schema();
  if (schema && schema->empty()) {
    // Another run may be making it too, so it is read again under the lock.
    if (auto begun = database.begin(); !begun) return begun.error();
    schema = read_schema();
    if (schema && schema->empty()) {
      if (auto made = database.execute(std::string(kSchema)); !made) return made.error();
      schema = read_schema();
    }
    if (auto committed = database.commit(); !committed) return committed.error();
  }
  if (!schema) return schema.error();
  if (*schema != kSchema) return Fault{"it has other tables", true};
  return database;
}

Result<std::string, Fault> Database::get(Table table, std::string_view key) {
  Result<std::string, Fault> stored =
      run(gets_[static_cast<size_t>(table)], "SELECT value FROM " + name_of(table) + " WHERE key = ?", {key});
  if (!stored || stored->empty()) return stored;
  std::string value = stored->substr(std::min(sizeof(uint32_t), stored->size()));
  if (!stored->starts_with(checksum_of(value))) return Fault{"an entry does not match its checksum", true};
  return value;
}

Result<void, Fault> Database::begin() { return execute("BEGIN IMMEDIATE"); }
Result<void, Fault> Database::commit() { return execute("COMMIT"); }

Result<void, Fault> Database::put(Table table, std::string_view key, std::string_view value) {
  const auto done = run(puts_[static_cast<size_t>(table)], "REPLACE INTO " + name_of(table) + " VALUES(?, ?)",
                        {key, checksum_of(value).append(value)});
  return done ? Result<void, Fault>() : done.error();
}

Result<void, Fault> Database::erase(Table table, std::string_view key) {
  const auto done =
      run(erasures_[static_cast<size_t>(table)], "DELETE FROM " + name_of(table) + " WHERE key = ?", {key});
  return done ? Result<void, Fault>() : done.error();
}

Result<void, Fault> Database::trim_notes(uint64_t size) {
  return execute(
      "DELETE FROM notes WHERE rowid IN (SELECT id FROM (SELECT rowid AS id, sum(length(value) + 48) "
      "OVER (ORDER BY rowid DESC) AS newer FROM notes) WHERE newer > " +
      std::to_string(size) + ")");
}

Result<void, Fault> Database::execute(const std::string& sql) {
  if (sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) return last_fault();
  return {};
}

Result<std::string, Fault> Database::run(Statement& statement, const std::string& sql,
                                         std::initializer_list<std::string_view> blobs) {
  if (!statement) {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &prepared, nullptr) != SQLITE_OK) return last_fault();
    statement.reset(prepared);
  }
  int index = 0;
  for (const std::string_view blob : blobs)
    sqlite3_bind_blob64(statement.get(), ++index, blob.data(), blob.size(), SQLITE_STATIC);
  const int status = sqlite3_step(statement.get());
  Result<std::string, Fault> result = std::string();
  if (status == SQLITE_ROW) {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement.get(), 0));
    if (bytes != nullptr) result = std::string(bytes, sqlite3_column_bytes(statement.get(), 0));
  } else if (status != SQLITE_DONE) {
    result = last_fault();
  }
  sqlite3_reset(statement.get());
  return result;
}

Fault Database::last_fault() const {
  const int code = sqlite3_errcode(connection_.get());
  // Its own words could quote the file.
  return {sqlite3_errstr(code), code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR};
}

}  // namespace uscan::cache
