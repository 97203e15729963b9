#include "kinofleet/tools/studio/http_server.hpp"

#include <random>
#include <utility>

#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <fcntl.h>
#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using Tcp = asio::ip::tcp;
using ErrorCode = boost::system::error_code;

std::string new_token() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

/// It takes the same time wherever they differ.
bool is_same_secret(std::string_view given, std::string_view secret) {
  int difference = given.size() == secret.size() && !secret.empty() ? 0 : 1;
  for (std::size_t at = 0; at < std::min(given.size(), secret.size()); ++at)
    difference |= given[at] ^ secret[at];
  return difference == 0;
}

/// With any port, as a tunnel may have another.
bool is_loopback(std::string_view host) {
  const std::size_t colon = host.find_last_not_of("0123456789");
  if (colon != std::string_view::npos && host[colon] == ':') host = host.substr(0, colon);
  return host == "127.0.0.1" || host == "localhost" || host == "[::1]";
}

/// The page sends only plain words in a query, so nothing needs decoding.
HttpRequest request_for(std::string_view target) {
  const std::size_t mark = std::min(target.find('?'), target.size());
  HttpRequest request{.path = std::string(target.substr(0, mark)), .query = {}, .body = {}};
  for (const std::string_view pair : split(target.substr(std::min(mark + 1, target.size())), '&')) {
    if (const std::size_t equals = pair.find('='); equals != std::string_view::npos)
      request.query[std::string(pair.substr(0, equals))] = pair.substr(equals + 1);
  }
  return request;
}

}  // namespace

struct HttpServer::Parts {
  void accept();

  Handler handler;
  asio::io_context context;
  Tcp::acceptor acceptor{context};
  std::string token = new_token();
  std::string ticket = new_token();
};

/// One request and its answer. The body is read only once the head has passed.
class HttpServer::Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Tcp::socket socket, Parts& server) : socket_(std::move(socket)), server_(server) {
    parser_.body_limit(std::numeric_limits<std::uint64_t>::max());
  }

  void start() {
    http::async_read_header(socket_, buffer_, parser_,
                            [self = shared_from_this()](ErrorCode error, std::size_t) {
                              if (!error) self->judge_head();
                            });
  }

 private:
  void judge_head() {
    const auto& head = parser_.get();
    request_ = request_for(std::string(head.target()));
    request_.is_post = head.method() == http::verb::post;
    const std::string host(head[http::field::host]);
    if (!is_loopback(host) ||
        (head.count(http::field::origin) > 0 && head[http::field::origin] != "http://" + host))
      return refuse(403, "The studio answers only its own page.");
    if (is_same_secret(request_.query["ticket"], server_.ticket)) {
      server_.ticket.clear();
      response_.set(http::field::location, "/?token=" + server_.token);
      return refuse(303, "");
    }
    if (!is_same_secret(request_.query["token"], server_.token))
      return refuse(403, "Open the address that kinofleet studio has printed, with its token.");
    if (!request_.is_post && head.method() != http::verb::get)
      return refuse(405, "The studio takes GET and POST.");
    if (parser_.chunked()) return refuse(411, "A request needs its length.");
    if (parser_.content_length().value_or(0) > kMostUploadBytes)
      return refuse(413, fmt::format("That is over the limit of {} MB.", kMostUploadBytes / 1'000'000));
    http::async_read(socket_, buffer_, parser_, [self = shared_from_this()](ErrorCode error, std::size_t) {
      if (error) return;
      self->request_.body = std::move(self->parser_.get().body());
      self->send(self->server_.handler(self->request_));
    });
  }

  void refuse(unsigned status, std::string cause) { send({.status = status, .body = std::move(cause)}); }

  void send(HttpResponse answer) {
    response_.result(answer.status);
    response_.set(http::field::content_type, answer.type);
    response_.set(http::field::cache_control, "no-store");
    response_.set("Content-Security-Policy", answer.policy);
    response_.set("Referrer-Policy", "same-origin");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.keep_alive(false);
    response_.body() = std::move(answer.body);
    response_.prepare_payload();
    http::async_write(socket_, response_, [self = shared_from_this()](ErrorCode, std::size_t) {
      ErrorCode ignored;
      std::ignore = self->socket_.shutdown(Tcp::socket::shutdown_send, ignored);
      self->drain();
    });
  }

  /// Closing while a refused body still comes in would reset the connection, and lose the answer.
  void drain() {
    constexpr std::size_t kBytes = 1 << 16;
    buffer_.clear();
    socket_.async_read_some(buffer_.prepare(kBytes),
                            [self = shared_from_this()](ErrorCode error, std::size_t) {
                              if (!error) self->drain();
                            });
  }

  Tcp::socket socket_;
  Parts& server_;
  boost::beast::flat_buffer buffer_;
  http::request_parser<http::string_body> parser_;
  HttpRequest request_;
  http::response<http::string_body> response_;
};

void HttpServer::Parts::accept() {
  acceptor.async_accept([this](ErrorCode error, Tcp::socket socket) {
    if (!error) {
      fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);  // Or a run would hold it open.
      std::make_shared<Connection>(std::move(socket), *this)->start();
    }
    accept();
  });
}

HttpServer::HttpServer(int port, bool may_move, Handler handler) : parts_(std::make_unique<Parts>()) {
  parts_->handler = std::move(handler);
  Tcp::acceptor& acceptor = parts_->acceptor;
  acceptor.open(Tcp::v4());
  fcntl(acceptor.native_handle(), F_SETFD, FD_CLOEXEC);
  acceptor.set_option(Tcp::acceptor::reuse_address(true));
  ErrorCode error;
  std::ignore = acceptor.bind({asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(port)}, error);
  if (error && !may_move) throw InputError(fmt::format("--port {}: {}", port, error.message()));
  if (error) acceptor.bind({asio::ip::address_v4::loopback(), 0});
  acceptor.listen();
  parts_->accept();
}

HttpServer::~HttpServer() = default;

std::string HttpServer::address() const {
  return fmt::format("http://127.0.0.1:{}/?token={}", parts_->acceptor.local_endpoint().port(),
                     parts_->token);
}

std::string HttpServer::ticket() const {
  return fmt::format("http://127.0.0.1:{}/?ticket={}", parts_->acceptor.local_endpoint().port(),
                     parts_->ticket);
}

void HttpServer::serve_for(double seconds) {
  parts_->context.run_for(std::chrono::milliseconds(std::lround(1000 * seconds)));
}

}  // namespace kinofleet
