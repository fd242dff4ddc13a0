#pragma once

#include <memory>

#include "generator.h"
#include "layer.h"

namespace uscan::unpack {

// The text of a document, as UTF-8. Damage becomes its failure, after all the text that could still be found.
class Extractor : public Generator {
 public:
  using Generator::Generator;

  // Hands the layer the files that the document carries. Called once the text has been read.
  virtual void open_attachments(Layer& /*layer*/) {}
};

// Each reads the layer's bytes, and must not outlive it.
std::unique_ptr<Extractor> extract_binary_plist(Layer& layer);
std::unique_ptr<Extractor> extract_java_class(Layer& layer);
std::unique_ptr<Extractor> extract_pdf(Layer& layer);
std::unique_ptr<Extractor> extract_python_bytecode(Layer& layer);
std::unique_ptr<Extractor> extract_sqlite(Layer& layer);

// `strings` are those of the workbook that the part belongs to, or null.
std::unique_ptr<Extractor> extract_office_text(Input& part, std::string_view part_path, SharedStrings* strings);

// Whether a zip member with this name holds a document's running text. The other members are scanned as they are.
bool is_office_text_part(std::string_view name, bool in_office_document);

}  // namespace uscan::unpack
