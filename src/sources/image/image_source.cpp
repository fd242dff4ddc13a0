#include <algorithm>
#include <map>

#include "image/inventory.h"

namespace uscan::sources {
namespace {

constexpr size_t kManifestsAtOnce = 4;
// Enough to hide a slow server, on however few CPUs. Each holds a decoder's window.
constexpr size_t kLeastLayersAtOnce = 4;

class ImageSource final : public RemoteSource {
 public:
  ImageSource(std::vector<ImageTarget> targets, const Run& run) : targets_(std::move(targets)), access_(run) {}

  Result<> yield(Scheduler& scheduler) override {
    gather_images();
    for_each_index(images_.size(), kManifestsAtOnce, access_.stop(), [&](size_t index) {
      const Image& image = images_[index];
      inventory_.add(*image.registry, image.reference, image.text);
    });
    const std::vector<const Blob*> blobs = inventory_.blobs();
    const size_t threads =
        std::clamp<size_t>(scheduler.context().tuning.archive_threads, kLeastLayersAtOnce, kMostDownloads);
    std::atomic<size_t> next{0};
    scheduler.run(std::min(threads, blobs.size()), Scheduler::Pass::first, [&](scan::ItemScanner& scanner) {
      for (size_t index = next++; index < blobs.size() && !access_.stop().raised(); index = next++) {
        scan_blob(*blobs[index], access_, scanner, scheduler.context().cache);
      }
    });
    return {};
  }

  void list(const TargetVisitor& visit) override {
    gather_images();
    for (const Image& image : images_) visit({image.text});
  }

 private:
  struct Image {
    std::string text;
    std::string reference;
    Registry* registry;
  };

  void gather_images() {
    std::set<std::string> seen;
    for (const ImageTarget& target : targets_) {
      Registry& registry =
          registries_.try_emplace(target.registry.text() + target.repository, access_, target).first->second;
      for (const ImageTarget& image : expand(target, registry)) {
        if (seen.insert(image.text()).second) images_.push_back({image.text(), image.reference, &registry});
      }
    }
  }

  // A digest means one image, whatever the flags.
  std::vector<ImageTarget> expand(const ImageTarget& target, Registry& registry) {
    if (!access_.options().remote.all_tags || is_image_digest(target.reference)) return {target};
    std::vector<std::string> tags;
    Reached<> listed = registry.list_tags(tags);
    if (listed && tags.empty()) listed = Failure{ErrorReason::missing, "it has no tags"};
    if (!listed) access_.fail(target.name, target.name, listed.error());
    std::vector<ImageTarget> images;
    for (const std::string& tag : tags) {
      if (is_image_tag(tag)) {
        images.push_back(target.with_tag(tag));
      } else {
        access_.fail(target.name, target.name,
                     {ErrorReason::corrupt, "it lists an invalid tag: " + access_.quote(tag)});
      }
    }
    return images;
  }

  const std::vector<ImageTarget> targets_;
  Access access_;
  std::map<std::string, Registry> registries_;
  std::vector<Image> images_;
  Inventory inventory_{access_};
};

}  // namespace

std::unique_ptr<RemoteSource> make_image_source(std::vector<ImageTarget> targets, const Run& run) {
  return std::make_unique<ImageSource>(std::move(targets), run);
}

}  // namespace uscan::sources
