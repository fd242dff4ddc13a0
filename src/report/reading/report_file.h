#pragma once

#include <string>

#include "uscan/base/text_file.h"

namespace uscan::report {

// How messages name a report.
std::string name_of_report(const std::string& path);

// As for_each_line(), but the report may also be a pipe, or standard input if `path` is "-".
Result<> for_each_report_line(const std::string& path, const LineVisitor& visit);

}  // namespace uscan::report
