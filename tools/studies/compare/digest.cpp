#include "kinofleet/tools/studies/compare/digest.hpp"

#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/uuid_io.hpp>

#include "kinofleet/tools/run/output/files.hpp"

namespace kinofleet {

std::string digest(const std::string& bytes) {
  std::string text = to_string(boost::uuids::name_generator_sha1(boost::uuids::ns::oid())(bytes));
  std::erase(text, '-');
  return text.substr(0, 20);
}

std::string file_digest(const std::filesystem::path& path) { return digest(read_bytes(path)); }

}  // namespace kinofleet
