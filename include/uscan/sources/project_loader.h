#pragma once

#include <memory>
#include <string>

#include "uscan/base/result.h"
#include "uscan/model/events.h"
#include "uscan/rules/rule.h"

namespace uscan::sources {

// What a remote repository's own configuration, baseline and ignore file make of its scan.
struct Project {
  const rules::RuleSet* rules = nullptr;   // Null if they are the run's. They last as long as the loader.
  std::unique_ptr<model::EventSink> sink;  // Takes the place of the run's.
};

class ProjectLoader {
 public:
  virtual ~ProjectLoader() = default;

  // `directory` holds copies of those files. Doubts that do not stop the scan are added to `warnings`.
  virtual Result<Project> load(const std::string& directory, std::vector<std::string>& warnings) = 0;
};

}  // namespace uscan::sources
