#include "uscan/cli/arguments.h"
#include "uscan/cli/commands.h"
#include "uscan/cli/doctor.h"
#include "uscan/cli/exit_status.h"
#include "uscan/cli/manual.h"
#include "uscan/cli/process.h"
#include "uscan/cli/target_list.h"

namespace uscan::cli {
namespace {

Result<int> run(Settings& settings, Console& console) {
  StopFlag& stop = stop_on_signals();
  auto opened = Destination::open(settings, console);
  if (!opened) return opened.error();
  Destination& output = **opened;

  switch (settings.action) {
    case Action::list_rules:
      return list_rules(settings, output, console);
    case Action::check_rules:
      return check_rules(settings, output, console);
    case Action::doctor:
      return output.write_whole(diagnose(examine_machine(), output.painter()));
    case Action::generate:
      return output.write_whole(generate(settings.document));
    case Action::version:
      return output.write_whole("uscan " + version() + "\n");
    case Action::help:
      return output.write_whole(help_text(output.painter()));
    case Action::scan:
      break;
  }
  if (settings.scan.remote.only_list) return list_targets(settings, output, console, stop);
  return run_scan(settings, output, console, stop);
}

}  // namespace
}  // namespace uscan::cli

// NOLINTNEXTLINE(bugprone-exception-escape): prepare_process() reports them, from every thread alike.
int main(int argc, char** argv) {
  using namespace uscan::cli;
  prepare_process();

  auto settings = parse_arguments({argv + (argc > 0 ? 1 : 0), argv + argc});
  Console console(settings ? *settings : Settings{});
  const uscan::Result<int> status = settings ? run(*settings, console) : settings.error();

  if (caught_signal() != 0) {
    console.erase_progress();
    die_of(caught_signal());
  }
  if (!status) console.error(status.error().message);
  return status ? *status : kRunFailed;
}
