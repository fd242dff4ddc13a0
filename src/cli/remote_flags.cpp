#include "uscan/cli/remote_flags.h"

namespace uscan::cli {
namespace {

using scan::RemoteOptions;

template <bool RemoteOptions::*Field>
Result<> turn_on(Settings& settings, std::string_view /*value*/) {
  settings.scan.remote.*Field = true;
  return {};
}

constexpr Flag kFlags[] = {
    {"forks", "", "Scan an owner's forks too.", turn_on<&RemoteOptions::forks>},
    {"all-tags", "", "Scan every tag of an image. A layer that they share is fetched once.",
     turn_on<&RemoteOptions::all_tags>},
    {"all-versions", "", "Scan old and deleted versions of a bucket's objects too.",
     turn_on<&RemoteOptions::all_versions>},
    {"anonymous", "", "Sign no request to a bucket, for one that is public.", turn_on<&RemoteOptions::anonymous>},
    {"trust-remote-config", "", "Apply the configuration, baseline and ignore file of each remote repository to it.",
     turn_on<&RemoteOptions::trust_config>},
    {"project", "PATH", "Look for the configuration, baseline and ignore file as if this were the first PATH.",
     [](Settings& settings, std::string_view path) {
       settings.scan.project = path;
       return Result<>();
     }},
    {"list-targets", "", "Scan nothing: print each repository, image, prefix or local PATH that the PATHs stand for.",
     turn_on<&RemoteOptions::only_list>},
};

}  // namespace

FlagGroup remote_flags() { return {"Remote targets", kFlags}; }

}  // namespace uscan::cli
