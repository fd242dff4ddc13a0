#pragma once

#include <optional>
#include <string_view>

#include "uscan/cli/line_writer.h"
#include "uscan/cli/settings.h"
#include "uscan/cli/style.h"
#include "uscan/report/reporter.h"

namespace uscan::cli {

// Standard error. Makes every path and message printable. One call at a time.
class Console final : public report::Diagnostics {
 public:
  explicit Console(const Settings& settings);

  void error(const model::Location& location, const Failure& failure) override;
  void warning(std::string_view message) override;
  void progress(const model::Totals& totals, const report::Counts& counts) override;

  void error(std::string_view message);
  void note(std::string_view message);

  // Lines that are already printable. Not even -q holds them back.
  void print(std::string_view lines);

  // Call it before anything else may reach the terminal.
  void erase_progress();

  // How often progress() should be called, if at all.
  std::optional<double> progress_seconds() const;

  const Painter& painter() const { return paint_; }
  const LineWriter& writer() const { return writer_; }

 private:
  LineWriter writer_;
  Painter paint_;
  bool quiet_;
  std::optional<double> asked_seconds_;
  bool draws_progress_;  // As one line that rewrites itself.
  bool logs_progress_;   // As a line each time.
  bool progress_is_visible_ = false;
};

}  // namespace uscan::cli
