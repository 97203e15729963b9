#include "kinofleet/tools/studio/studio.hpp"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/studio/engine_calls.hpp"
#include "kinofleet/tools/views/page/assets.hpp"
#include "kinofleet/tools/views/paint/palette.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHtml = "text/html; charset=utf-8";

constexpr std::array<std::array<const char*, 2>, 5> kExamples = {
    {{"new-hall", "A hall, a day's orders and prices"},
     {"working-day", "Two shifts, lunch and a closed aisle"},
     {"fulfilment", "Orders without end"},
     {"one-way", "One-way aisles and queue lanes"},
     {"mixed-fleet", "Two kinds of robot, and a slow zone"}}};

HttpResponse studio_page() {
  return {200, kHtml,
          fmt::format(
              "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport "
              "content=\"width=device-width, initial-scale=1\">\n"
              "<link rel=icon href=\"data:,\">\n<title>kinofleet "
              "studio</title>\n<style>{}{}{}</style>\n<body class=studio>"
              "<noscript>The studio needs JavaScript.</noscript>\n<script type=module>{}</script>\n</html>\n",
              palette::as_css(), kPageStyle, kStudioStyle, kStudioScript),
          "default-src 'none'; connect-src 'self'; frame-src 'self'; img-src data: blob:; style-src "
          "'unsafe-inline'; script-src 'unsafe-inline'; frame-ancestors 'none'"};
}

bool is_config(const fs::path& file) {
  constexpr std::uintmax_t kLargestListed = 2'000'000;
  if (file.extension() != ".json" || !is_regular_file(file) || file_size(file) > kLargestListed) return false;
  const Json content = Json::parse(read_bytes(file), nullptr, false, true);
  return content.contains("map") && !is_one_shot(content);
}

}  // namespace

Studio::Studio(const std::string& config, const Registry& registry)
    : registry_(registry),
      workspace_(is_regular_file(fs::path(config)) ? absolute(fs::path(config)).parent_path()
                                                   : fs::current_path()) {
  if (config.empty()) return;
  if (!is_regular_file(fs::path(config))) {
    if (file_or_example(config) == config) throw InputError(config + ": there is no such file or example");
    const std::string name = fs::path(config).stem().string() + ".json";
    first_ = exists(workspace_.file(name)) ? name : copy_of_example(config);
    return;
  }
  workspace_.let_in_files_of(config, registry);
  first_ = fs::path(config).filename();
  // A map alone gets a config beside it.
  if (const Json content = read_config(config);
      content.value("map", Json()) == first_ || content.value("problem", Json()) == first_) {
    first_ = fs::path(config).stem().string() + ".json";
    if (!is_config(workspace_.file(first_))) first_ = Project::create(workspace_, first_, content, folder());
  }
}

std::string Studio::copy_of_example(const std::string& name) const {
  const fs::path file = file_or_example(workspace_.file(name).filename());
  return Project::create(workspace_, file.stem().string() + ".json", read_json(file), file.parent_path());
}

Json Studio::overview() const {
  std::set<std::string> configs;
  for (const fs::path& file : fs::directory_iterator(folder())) {
    if (workspace_.holds(file) && is_config(file)) configs.insert(file.filename());
  }
  return {{"folder", folder().string()},
          {"first", first_},
          {"configs", configs},
          {"examples", kExamples},
          {"most_upload_bytes", kMostUploadBytes},
          {"schema", keys::schema()}};
}

std::string Studio::create(const Json& asked) const {
  if (asked.contains("example")) return copy_of_example(asked["example"]);
  const std::string name = workspace_.free_name(asked.at("name").get<std::string>() + ".json");
  Json config = asked.at("config");
  require_no_program(config);
  for (const auto& [part, key, ending] :
       {std::tuple("rows", "map", ".layout"), {"exits", "exits", ".exits"}}) {
    if (const Json rows = asked.value(part, Json::array()); !rows.empty())
      config[key] =
          workspace_.keep(workspace_.free_name(fs::path(name).replace_extension(ending)), lines_of(rows));
  }
  return Project::create(workspace_, name, config, folder());
}

/// The body is the file's name, a line break, and its bytes.
std::string Studio::upload(const std::string& body) const {
  const std::size_t end = body.find('\n');
  const std::string name = body.substr(0, end);
  const std::string bytes = body.substr(std::min(end, body.size() - 1) + 1);
  const std::string ending = lower_case(workspace_.file(name).extension().string());
  // So that nothing is planted which another program would run.
  constexpr std::array kEndings = {".csv",  ".tsv", ".txt", ".xlsx", ".json", ".layout", ".map", ".exits",
                                   ".yaml", ".yml", ".pgm", ".png",  ".jpg",  ".jpeg",   ".bmp", ".gif"};
  if (std::ranges::count(kEndings, ending) == 0)
    throw InputError(
        fmt::format("{}: the studio takes only files that end in {}", quote(name), fmt::join(kEndings, " ")));
  if (ending == ".json") require_no_program(parse_json(decode_text(bytes, name), name));
  return workspace_.keep(name, bytes);
}

Json Studio::call(const std::string& name, const Json& asked) {
  if (name == "overview") return overview();
  if (name == "create") return Project(workspace_, registry_, create(asked)).open();
  if (name == "fill") return fill_with_blocks(asked, registry_);
  if (name == "import") return import_floor(workspace_, asked);
  if (name == "waiting") return jobs_.waiting(asked.at("job"));
  if (name == "stop") jobs_.stop();
  if (name == "resume") jobs_.resume(asked.at("job"));
  if (name == "stop" || name == "resume" || name == "jobs") return jobs_.list();
  const Project project(workspace_, registry_, asked.at("name"));
  if (name == "check") return check_project(project, asked.at("kind"), registry_);
  if (name == "orders") return check_orders(project, registry_);
  if (name == "start") return jobs_.start(project, asked);
  if (name == "save") project.save(asked);
  if (name == "save" || name == "open") return project.open();
  throw InputError("the studio has no call " + quote(name));
}

HttpResponse Studio::route(const HttpRequest& request) {
  const std::string& path = request.path;
  if (!request.is_post && path == "/") return studio_page();
  // A page of a result runs apart from the studio's, with no way back to it.
  if (!request.is_post && path.starts_with("/runs/"))
    return {200, kHtml, jobs_.page(path.substr(6)), "sandbox allow-scripts allow-modals"};
  if (!request.is_post || !path.starts_with("/api/"))
    return {.status = 404, .body = "There is no such page."};
  if (path == "/api/picture")
    return {200, "application/octet-stream", read_bytes(workspace_.file(request.body), kMostUploadBytes)};
  const Json answer = path == "/api/upload" ? Json(upload(request.body))
                                            : call(path.substr(5), parse_json(request.body, "the request"));
  // Messages name files from the studio's folder.
  const std::string text = answer.dump(-1, ' ', false, Json::error_handler_t::replace);
  const bool has_messages = path == "/api/check" || path == "/api/orders";
  return {200, "application/json",
          has_messages ? boost::replace_all_copy(text, folder().string() + '/', "") : text};
}

HttpResponse Studio::answer(const HttpRequest& request) {
  const auto refusal = [&](unsigned status, const std::exception& error) {
    return HttpResponse{
        .status = status,
        .body = boost::replace_all_copy(std::string(error.what()), folder().string() + '/', "")};
  };
  try {
    return route(request);
  } catch (const ChangedOutside& error) {
    return refusal(409, error);
  } catch (const std::exception& error) {
    return refusal(400, error);
  }
}

}  // namespace kinofleet
