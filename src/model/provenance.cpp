#include "uscan/model/provenance.h"

namespace uscan::model {

std::string Provenance::project_file() const {
  std::string path;
  append_project_file(path);
  return path;
}

void Provenance::append_project_file(std::string& out) const {
  out += project_prefix;
  if (!project_prefix.empty() && root_size < file.size()) out += '/';
  out.append(file, root_size);
}

}  // namespace uscan::model
