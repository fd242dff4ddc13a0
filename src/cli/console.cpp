#include "uscan/cli/console.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <tuple>

#include "uscan/report/escape.h"

namespace uscan::cli {
namespace {

constexpr double kRedrawSeconds = 0.2;
constexpr uint64_t kProgressDelayMs = 500;  // A scan that ends sooner shows no progress.
constexpr std::string_view kEraseLine = "\x1b[K";

size_t terminal_width(int fd) {
  winsize size{};
  return ::ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool is_in_background(int terminal) {
  const pid_t foreground = ::tcgetpgrp(terminal);
  return foreground > 0 && foreground != ::getpgrp();
}

// Where the total is known, as in history, "1,200 of 4,800 files (25%)".
std::string describe_files(const model::Totals& totals) {
  const uint64_t total = totals.files_announced;
  if (total == 0 || totals.files_seen > total) return counted(totals.files_scanned, "file");
  return fmt::format("{} of {} ({}%)", grouped(totals.files_seen), counted(total, "file"),
                     100 * totals.files_seen / total);
}

std::string describe_progress(const model::Totals& totals, const report::Counts& counts) {
  std::string text = fmt::format("scanning: {}, {}, {}", describe_files(totals), byte_size(totals.bytes_scanned),
                                 counted(counts.findings, "finding"));
  if (counts.errors > 0) text += ", " + counted(counts.errors, "error");
  return text + fmt::format(", {} s", totals.elapsed_ms / 1000);
}

}  // namespace

Console::Console(const Settings& settings)
    : writer_(STDERR_FILENO),
      paint_{wants_color(settings.color, writer_.is_terminal())},
      quiet_(settings.quiet),
      asked_seconds_(settings.scan.progress_seconds),
      draws_progress_(!quiet_ && writer_.is_terminal() && terminal_is_capable()),
      logs_progress_(!draws_progress_ && asked_seconds_ && !settings.report.events) {}

void Console::error(const model::Location& location, const Failure& failure) {
  const bool names_source = !location.source.empty() && location.source != "." && location.source != location.path;
  error(fmt::format("{}{}{}: {}", names_source ? location.source : "", names_source ? ": " : "", location.path,
                    failure.message));
}

void Console::error(std::string_view message) {
  print(fmt::format("uscan: {} {}\n", paint_(Tone::bad, "error:"), report::log_text(message)));
}

void Console::warning(std::string_view message) {
  if (!quiet_) print(fmt::format("uscan: {} {}\n", paint_(Tone::doubtful, "warning:"), report::log_text(message)));
}

void Console::note(std::string_view message) {
  if (!quiet_) print(fmt::format("uscan: {}\n", report::log_text(message)));
}

void Console::progress(const model::Totals& totals, const report::Counts& counts) {
  if (logs_progress_) note(describe_progress(totals, counts));
  if (!draws_progress_ || totals.elapsed_ms < kProgressDelayMs || is_in_background(writer_.fd())) return;
  // The cursor rests in the first column, so that whatever another program prints starts on a line's edge.
  const std::string text = describe_progress(totals, counts).substr(0, terminal_width(writer_.fd()) - 1);
  std::ignore = writer_.write(fmt::format("\r{}{}\r", paint_(Tone::faint, text), kEraseLine));
  progress_is_visible_ = true;
}

// There is nowhere to report a failure to write here, and the exit status does not depend on it.
void Console::print(std::string_view lines) {
  erase_progress();
  std::ignore = writer_.write(lines);
}

void Console::erase_progress() {
  if (progress_is_visible_) std::ignore = writer_.write(fmt::format("\r{}", kEraseLine));
  progress_is_visible_ = false;
}

std::optional<double> Console::progress_seconds() const {
  if (!asked_seconds_ && draws_progress_) return kRedrawSeconds;
  return asked_seconds_;
}

}  // namespace uscan::cli
