#pragma once

#include <optional>
#include <string_view>

#include "uscan/records/table.h"

namespace uscan::records {

// What the entries under a key of a Secret are, if it is `data` or `stringData`.
std::optional<detect::RecordKind> section_of(std::string_view key);

// An object that may be a Kubernetes Secret. Sorted keys put `data` before `kind`, and then its entries wait here.
class Manifest {
 public:
  // The items of a SecretList have no kind of their own.
  explicit Manifest(bool is_in_secret_list) : is_secret_(is_in_secret_list) {}

  void set_kind(std::string_view kind, Fields& out);
  void add(detect::Field entry, std::string_view value, Fields& out);

  bool has_kind() const { return has_kind_; }
  bool is_secret_list() const { return is_secret_list_; }
  // Whether reading on may yet yield fields, other than from a later `data`.
  bool is_of_interest() const { return is_secret_ || is_secret_list_ || !waiting_.empty(); }

  std::optional<size_t> undecided_since() const;
  // Takes it for a Secret if all its values so far are base64.
  void stop_waiting(Fields& out);

 private:
  void decide(bool is_secret, Fields& out);

  bool is_secret_;
  bool is_secret_list_ = false;
  bool has_kind_ = false;
  bool is_decided_ = false;
  bool is_all_base64_ = true;
  Fields waiting_;
};

}  // namespace uscan::records
