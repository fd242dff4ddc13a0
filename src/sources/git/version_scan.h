#pragma once

#include <functional>
#include <span>

#include "uscan/git/changes.h"
#include "uscan/git/lfs_store.h"
#include "uscan/git/object_store.h"
#include "uscan/sources/source.h"
#include "versions.h"

namespace uscan::sources {

// What a pass over some versions does with their events. Any thread may call these, but one version has one thread.
struct VersionPass {
  model::EventSink::Needs needs;
  std::function<void(Version, std::span<model::Finding>)> findings;
  // A repeated pass leaves the counters alone and drops skips and errors, which were told the first time.
  bool repeated = false;
};

// The repository that a pass reads.
struct VersionStore {
  git::ObjectStore& objects;
  git::LfsStore& lfs;
  const git::ChangeSet& set;
  std::string_view label;
};

// Reads each object once, in parallel, and scans it as a file of each name that it has.
void scan_versions(Scheduler& scheduler, const VersionStore& store, std::span<const Version> versions,
                   const VersionPass& pass);

}  // namespace uscan::sources
