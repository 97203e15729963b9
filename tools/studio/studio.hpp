#pragma once

#include "kinofleet/tools/studio/http_server.hpp"
#include "kinofleet/tools/studio/jobs.hpp"

namespace kinofleet {

/// Answers the studio's page. It works in the folder of `config`, or else in the working folder.
class Studio {
 public:
  /// `config` is a file or a shipped example, or empty. The registry must outlive it.
  Studio(const std::string& config, const Registry& registry);

  [[nodiscard]] const std::filesystem::path& folder() const { return workspace_.folder(); }

  /// It throws nothing. A refusal has its cause as text.
  HttpResponse answer(const HttpRequest& request);

 private:
  [[nodiscard]] Json overview() const;
  [[nodiscard]] std::string copy_of_example(const std::string& name) const;
  [[nodiscard]] std::string create(const Json& asked) const;
  [[nodiscard]] std::string upload(const std::string& body) const;
  Json call(const std::string& name, const Json& asked);
  HttpResponse route(const HttpRequest& request);

  const Registry& registry_;
  Workspace workspace_;
  Jobs jobs_{workspace_, registry_};
  std::string first_;  ///< The config to open first.
};

}  // namespace kinofleet
