#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace kinofleet {

inline constexpr std::size_t kMostUploadBytes = 200'000'000;

struct HttpRequest {
  bool is_post = false;  ///< Otherwise it is a GET.
  std::string path;
  std::map<std::string, std::string> query;
  std::string body;
};

struct HttpResponse {
  unsigned status = 200;
  std::string type = "text/plain; charset=utf-8";
  std::string body;
  std::string policy = "default-src 'none'; sandbox";  ///< What a browser may do with it.
};

/// Listens on the loopback address. It passes on only requests that have its token, and that name no foreign
/// host or origin. It has no thread of its own, and handles one request at a time.
class HttpServer {
 public:
  using Handler = std::function<HttpResponse(const HttpRequest&)>;

  /// Port 0 is any free one. So is a port that is taken, if it `may_move`; otherwise that throws InputError.
  HttpServer(int port, bool may_move, Handler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  /// With the token.
  [[nodiscard]] std::string address() const;

  /// An address that leads to that one once. It is for a command line, which other users can read.
  [[nodiscard]] std::string ticket() const;

  void serve_for(double seconds);

 private:
  struct Parts;
  class Connection;
  std::unique_ptr<Parts> parts_;
};

}  // namespace kinofleet
