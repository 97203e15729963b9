#pragma once

#include <string>
#include <string_view>

namespace kinofleet {

/// Throws InputError that calls the file what it is, if its first bytes are those of an archive, a
/// spreadsheet, a picture or the like.
void refuse_foreign_bytes(std::string_view bytes, const std::string& name);

/// The same for YAML, XML and other text. The signs of those are less sure, so this is for text that a reader
/// is about to refuse anyway.
void refuse_foreign_text(std::string_view text, const std::string& name);

}  // namespace kinofleet
