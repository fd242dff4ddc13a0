#include "layer.h"

#include "archives/readers.h"
#include "bytes.h"
#include "carrier/carrier.h"
#include "carrier/extent.h"
#include "extractors/extractor.h"
#include "uscan/base/fields.h"

namespace uscan::unpack {
namespace {

// A head that starts with more zeros than this says too little of what follows them.
constexpr size_t kLeastHoleSize = kSniffSize / 2;

// Appends "!" and the name without empty, "." and resolvable ".." components. The name is only ever shown.
std::string with_member(const std::string& members, std::string_view name) {
  std::string path = members + '!';
  const size_t root = path.size();
  size_t removable = 0;
  while (!name.empty()) {
    const std::string_view component = take_field(name, '/');
    if (component.empty() || component == ".") continue;
    if (component == ".." && removable > 0) {
      path.resize(--removable > 0 ? path.rfind('/') : root);
    } else if (component != "..") {
      if (removable++ > 0) path += '/';
      path += component;
    }
  }
  return path;
}

}  // namespace

Layer::Layer(const Job& job, ByteSource& source)
    : job_(job), own_input_(std::in_place, source, job.budget, Origin::outermost), input_(*own_input_) {}

Layer::Layer(Layer& parent, Role role, std::string members, ByteSource& source, Origin origin)
    : job_(parent.job_),
      parent_(&parent),
      role_(role),
      members_(std::move(members)),
      heritage_(parent.heritage_),
      depth_(parent.depth_),
      own_input_(std::in_place, source, job_.budget, origin),
      input_(*own_input_) {
  if (role == Role::member || role == Role::office_text) heritage_ = {heritage_.hides_damage, heritage_.base64_layers};
}

Layer::Layer(Layer& parent, Input& shared)
    : job_(parent.job_),
      parent_(&parent),
      role_(Role::embedded),
      members_(parent.members_),
      heritage_(parent.heritage_),
      depth_(parent.depth_),
      input_(shared) {}

void Layer::open() {
  dispatch();
  if (role_ != Role::outermost) input_.skip(UINT64_MAX);
  if (const std::optional<Failure>& failure = input_.failure()) report(*failure);
}

std::string_view Layer::name() const {
  if (role_ == Role::outermost) return job_.name;
  return role_ == Role::member ? std::string_view(members_) : std::string_view();
}

void Layer::dispatch() {
  const std::string_view head = input_.peek(kSniffSize).substr(0, kSniffSize);
  if (halted() || (head.empty() && input_.failure())) return;
  if (role_ == Role::rearranged) return open_leaf({Kind::data});
  if (const std::optional<Signature> signature = identify(head)) return open_format(*signature);
  const Content content = classify(head);
  if (role_ == Role::office_text && !head.empty()) {
    // OpenDocument encrypts its parts one by one, and keeps their names.
    if (!content.is_text()) return refuse({Format::encrypted, "document"});
    return extract(*extract_office_text(input_, members_, shared_strings_));
  }
  if (const std::optional<Signature> signature = identify_by_name(name(), head, content))
    return open_format(*signature);
  if (content.kind == Kind::program || !contains(head, std::string_view("\0", 1))) return open_leaf(content);

  const bool starts_with_hole = head.find_first_not_of('\0') >= kLeastHoleSize;
  if (input_.position() == 0 && role_ != Role::stray) {
    if (const std::optional<Signature> image = identify_image(input_.peek(kImageHeadSize))) return open_format(*image);
  }
  // As where a log was emptied under a program that went on writing.
  if (starts_with_hole && input_.skip_zeros()) return dispatch();
  open_leaf(content);
}

void Layer::open_leaf(Content content) {
  const bool is_wanted_as_it_is = job_.limits.binary || role_ == Role::stray;
  if (content.kind == Kind::binary && !is_wanted_as_it_is) return open_binary();
  if (content.kind == Kind::binary || (content.kind == Kind::program && job_.limits.binary)) content.kind = Kind::data;
  if (heritage_.is_in_program && (role_ == Role::stray || content.kind == Kind::data)) content = {Kind::program};
  if (role_ != Role::stray) content.start = {.offset = input_.position(), .column = input_.position() + 1};
  read_carrier(*this, input_, content);
}

// Nothing in it is looked for but a zip at its end, which tools open whatever comes before. A file shows that at once.
void Layer::open_binary() {
  const std::string head(input_.peek(kSniffSize).substr(0, kSniffSize));
  const bool past_comment = has_zip_header(head);
  if (!input_.seekable_size() || ends_like_zip(input_, past_comment)) {
    input_.read_in_bulk();
    while (input_.skip_to(kZipHeaderMagic) && !is_zip_header(input_.peek(kZipHeaderSize))) input_.consume(1);
    if (is_zip_header(input_.peek(kZipHeaderSize)) && ends_like_zip(seekable(), past_comment)) return read_zip(*this);
  }
  MemorySource bytes(head);
  deliver({Kind::binary}, bytes);
}

void Layer::open_format(const Signature& signature) {
  const Format format = signature.format;
  if (format == Format::zip) return read_zip(*this);
  if (is_document(format)) return open_document(format);
  if (format == Format::unsupported || format == Format::encrypted || format == Format::partly_clear) {
    if (is_git_store()) return job_.visitor.skipped(members_, SkipReason::excluded);
    refuse(signature);
    if (format == Format::partly_clear || job_.limits.binary) open_leaf({Kind::data});
    return;
  }
  is_compression_ = is_compression(format);
  if (!admit(Kind::archive)) return;
  input_.read_in_bulk();
  switch (format) {
    case Format::tar:
      return read_tar(*this, signature);
    case Format::rpm:
      return read_rpm(*this);
    case Format::iso:
      return read_iso(*this);
    default:
      if (method_of(format)) return read_compressed(*this, signature);
      return read_with_library(*this, signature);
  }
}

// A walk leaves these out, and so it must be in an archive or an image of the same tree.
bool Layer::is_git_store() const { return contains(std::string(job_.name) + members_, ".git/objects/pack/"); }

void Layer::open_document(Format format) {
  is_document_ = true;
  switch (format) {
    case Format::pdf:
      return extract(*extract_pdf(*this));
    case Format::sqlite:
      return extract(*extract_sqlite(*this));
    case Format::java_class:
      return extract(*extract_java_class(*this));
    case Format::python_bytecode:
      return extract(*extract_python_bytecode(*this));
    case Format::binary_plist:
      return extract(*extract_binary_plist(*this));
    default:
      return read_compound(*this);
  }
}

void Layer::extract(Extractor& extractor) {
  Input text(extractor, job_.budget, Origin::expanded);
  read_carrier(*this, text, {});
  text.skip(UINT64_MAX);
  if (const std::optional<Failure>& failure = text.failure()) fail(*failure);
  extractor.open_attachments(*this);
}

ByteSource& Layer::seekable() {
  if (input_.seekable_size() && input_.position() == 0) return input_;
  if (spool_) return *spool_;
  Spool& spool = spool_.emplace(job_.budget);
  for (std::string_view bytes = input_.need(1); !bytes.empty(); bytes = input_.need(1)) {
    if (const std::optional<Failure> failure = spool.append(bytes)) {
      fail(*failure);
      break;
    }
    input_.consume(bytes.size());
    if (bytes.size() >= kSniffSize) input_.read_in_bulk();
  }
  return spool;
}

bool Layer::admit(Kind kind) {
  if (kind == Kind::archive && !job_.limits.open_archives) {
    if (!heritage_.hides_damage) job_.visitor.skipped(members_, SkipReason::archive);
    return false;
  }
  // A compressed archive, such as a .tar.gz, is one level.
  if (role_ == Role::decompressed && !is_compression_) return true;
  // A document at the deepest level is still read, but its members could nest without end.
  if (uint64_t{depth_} >= uint64_t{job_.limits.max_depth} + (kind == Kind::document ? 1 : 0)) {
    fail({ErrorReason::limit, "archives are nested more than " + std::to_string(job_.limits.max_depth) +
                                  " deep; raise --max-archive-depth to scan them"});
    return false;
  }
  ++depth_;
  return true;
}

void Layer::open_member(std::string_view name, ByteSource& bytes, Origin origin) {
  job_.budget.spend_member();
  Layer(*this, Role::member, with_member(members_, name), bytes, origin).open();
}

void Layer::open_office_text(std::string_view name, ByteSource& bytes, SharedStrings* strings) {
  job_.budget.spend_member();
  Layer part(*this, Role::office_text, with_member(members_, name), bytes, Origin::expanded);
  part.shared_strings_ = strings;
  part.open();
}

void Layer::open_decompressed(ByteSource& bytes) {
  Layer(*this, Role::decompressed, members_, bytes, Origin::expanded).open();
}

void Layer::open_stray(ByteSource& bytes) {
  job_.budget.spend_member();
  Unseekable from_here(bytes);
  Layer stray(*this, Role::stray, members_, from_here, Origin::counted);
  if (stray.input_.skip_zeros()) stray.open();
}

void Layer::open_rearranged(ByteSource& bytes) {
  Layer(*this, Role::rearranged, members_, bytes, Origin::counted).open();
}

void Layer::open_decoded(ByteSource& bytes, const EncodedRun& run) {
  job_.budget.spend_member();
  Layer decoded(*this, Role::decoded, members_, bytes, Origin::expanded);
  decoded.heritage_.hides_damage = decoded.heritage_.is_sequel = true;
  ++decoded.heritage_.base64_layers;
  if (!heritage_.encoded_run) decoded.heritage_.encoded_run = run;
  decoded.open();
}

void Layer::open_embedded(Input& input, const Signature& signature, Kind carrier, bool is_payload) {
  job_.budget.spend_member();
  Layer embedded(*this, input);
  embedded.heritage_.hides_damage |= !is_payload;
  embedded.heritage_.is_sequel = true;
  embedded.heritage_.is_in_program = carrier == Kind::program;
  if (signature.format == Format::zip || signature.format == Format::seven_zip) {
    const Result<std::unique_ptr<ByteSource>, Failure> archive = take_archive(input, signature.format);
    if (!archive) return fail(archive.error());
    return Layer(embedded, Role::embedded, members_, **archive, Origin::counted).open_format(signature);
  }
  embedded.is_compression_ = is_compression(signature.format);
  if (!embedded.admit(Kind::archive)) return;
  if (embedded.is_compression_) return read_joined_streams(embedded, signature);
  read_with_library(embedded, signature);
}

void Layer::deliver(Content content, ByteSource& bytes) {
  // Text in base64 is for the detector to decode, which has its true positions.
  if (role_ == Role::decoded && !is_document_) return;
  content.is_sequel |= heritage_.is_sequel || role_ == Role::stray;
  content.base64_layers = heritage_.base64_layers;
  content.encoded_run = heritage_.encoded_run;
  job_.visitor.leaf(members_, content, bytes);
}

bool Layer::is_consequence(const Failure& failure) const {
  for (const Layer* layer = this; layer != nullptr; layer = layer->parent_) {
    const std::optional<Failure>& cause = layer->input_.failure();
    if (!cause || !layer->input_.ran_into_failure()) continue;
    if (failure.reason == ErrorReason::corrupt || failure.reason == cause->reason) return true;
  }
  return false;
}

bool Layer::is_worth_telling(const Failure& failure) const {
  return !halted() && !(heritage_.hides_damage && failure.reason == ErrorReason::corrupt);
}

void Layer::report(const Failure& failure) {
  if (!is_worth_telling(failure) || (parent_ != nullptr && parent_->is_consequence(failure))) return;
  Layer* named = this;
  while (named->parent_ != nullptr && named->role_ != Role::member && named->role_ != Role::office_text)
    named = named->parent_;
  if (!std::exchange(named->reported_, true)) job_.visitor.failed(members_, failure);
}

void Layer::fail(const Failure& failure) {
  if (!is_consequence(failure)) report(failure);
}

void Layer::fail_member(std::string_view name, const Failure& failure) {
  job_.budget.spend_member();
  if (is_worth_telling(failure) && !is_consequence(failure)) job_.visitor.failed(with_member(members_, name), failure);
}

void Layer::refuse(const Signature& signature) {
  if (signature.format == Format::encrypted) {
    return fail({ErrorReason::encrypted, "the " + std::string(signature.name) + " is encrypted"});
  }
  if (!opens_archives()) {
    if (!heritage_.hides_damage) job_.visitor.skipped(members_, SkipReason::archive);
    return;
  }
  std::string message = std::string(signature.name) + " files cannot be opened";
  if (!signature.advice.empty()) message.append("; ").append(signature.advice);
  fail({ErrorReason::unsupported, std::move(message)});
}

void unpack(ByteSource& source, std::string_view name, const Limits& limits, const StopFlag& stop, Visitor& visitor) {
  Budget budget(limits, stop, source.seekable_size().value_or(0));
  const Job job{limits, budget, visitor, name};
  Layer(job, source).open();
  if (const std::optional<Failure>& failure = budget.exhaustion()) visitor.failed("", *failure);
}

}  // namespace uscan::unpack
