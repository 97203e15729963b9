#include <cmath>
#include <utility>

#include <SFML/Graphics/RenderWindow.hpp>
#include <SFML/Window/Event.hpp>
#include <fmt/core.h>

#include "kinofleet/tools/cli/picture_options.hpp"
#include "kinofleet/tools/views/replay/commands.hpp"
#include "kinofleet/tools/views/replay/display.hpp"
#include "kinofleet/tools/views/replay/gl_canvas.hpp"
#include "kinofleet/tools/views/replay/overlays.hpp"

namespace kinofleet {
namespace {

constexpr double kClickPixels = 4;  ///< A press that moves further is a drag.

Place pixel(int x, int y) { return {static_cast<double>(x), static_cast<double>(y)}; }
double distance(Place a, Place b) { return std::hypot(a.x - b.x, a.y - b.y); }

class Viewer {
 public:
  Viewer(Scene& scene, PictureSize size, const std::string& font, bool paused)
      : scene_(scene),
        window_({size.width, size.height}, "kinofleet"),
        canvas_(font),
        time_(scene.start),
        paused_(paused) {
    window_.setFramerateLimit(60);
  }

  void run() {
    for (sf::Clock clock; window_.isOpen();) {
      const double elapsed = clock.restart().asSeconds();
      if (!paused_ && drag_ != Drag::seek) seek(time_ + elapsed * scene_.speed);
      paused_ = paused_ || time_ >= scene_.duration();
      draw();
      sf::Event event{};
      if (paused_ && window_.waitEvent(event)) {
        handle(event);
        clock.restart();
      }
      while (window_.pollEvent(event)) handle(event);
    }
  }

 private:
  enum class Drag : std::uint8_t { none, undecided, pan, seek };

  [[nodiscard]] Layout layout() const {
    return scene_.layout(static_cast<int>(window_.getSize().x), static_cast<int>(window_.getSize().y));
  }

  [[nodiscard]] Camera camera_at(Place at) const { return scene_.camera(layout(), pane_at(at), time_); }

  [[nodiscard]] int pane_at(Place at) const {
    const Layout places = layout();
    int pane = static_cast<int>(places.panes.size()) - 1;
    while (pane > 0 && !places.panes[pane].floor.contains(at)) --pane;
    return pane;
  }

  void seek(double time) { time_ = std::clamp(time, 0.0, scene_.duration()); }

  void step(double seconds) {
    paused_ = true;
    seek(time_ + seconds);
  }

  void draw() {
    canvas_.begin(window_);
    scene_.draw(canvas_, time_);
    draw_help(canvas_, layout(), help_);
    canvas_.end();
    window_.display();
    std::string title =
        fmt::format("kinofleet: {}", paused_ ? fmt::format("paused at {:.1f} s", time_) : "playing");
    title += fmt::format(", speed {:g}, zoom {:.0f}%", scene_.speed, 100 * scene_.zoom.value_or(1));
    if (scene_.marked >= 0)
      title += fmt::format(", {}robot {}", scene_.followed >= 0 ? "following " : "", scene_.marked);
    if (help_) title += ", help";
    if (title != title_) window_.setTitle(title_ = title);
  }

  void handle(const sf::Event& event) {
    // The event is a union, so its type must be known before a member is read.
    const auto is_left_button = [&](sf::Event::EventType type) {
      return event.type == type && event.mouseButton.button == sf::Mouse::Left;
    };
    if (event.type == sf::Event::Closed) window_.close();
    if (event.type == sf::Event::KeyPressed) press_key(event.key);
    if (is_left_button(sf::Event::MouseButtonPressed)) press(pixel(event.mouseButton.x, event.mouseButton.y));
    if (event.type == sf::Event::MouseMoved) drag_to(pixel(event.mouseMove.x, event.mouseMove.y));
    if (is_left_button(sf::Event::MouseButtonReleased) && std::exchange(drag_, Drag::none) == Drag::undecided)
      select(pointer_);
    if (event.type == sf::Event::MouseWheelScrolled)
      zoom(pixel(event.mouseWheelScroll.x, event.mouseWheelScroll.y), event.mouseWheelScroll.delta);
  }

  void press_key(const sf::Event::KeyEvent& key) {
    using Key = sf::Keyboard;
    const std::map<Key::Key, bool*> switches = {{Key::Space, &paused_},
                                                {Key::H, &help_},
                                                {Key::F1, &help_},
                                                {Key::R, &scene_.layers.routes},
                                                {Key::G, &scene_.layers.goals},
                                                {Key::N, &scene_.layers.numbers},
                                                {Key::W, &scene_.layers.heat},
                                                {Key::T, &scene_.layers.trails}};
    const double stride = key.shift ? 10 : 1;
    const std::map<Key::Key, double> steps = {{Key::Left, -stride}, {Key::Right, stride},
                                              {Key::Comma, -0.1},   {Key::Period, 0.1},
                                              {Key::Home, -time_},  {Key::End, scene_.duration()}};
    if (key.code == Key::Space && time_ >= scene_.duration()) seek(0);
    if (switches.contains(key.code)) *switches.at(key.code) = !*switches.at(key.code);
    if (steps.contains(key.code)) step(steps.at(key.code));
    if (key.code == Key::Up || key.code == Key::Down)
      scene_.speed = std::clamp(scene_.speed * (key.code == Key::Up ? 2 : 0.5), 0.01, 1e6);
    if (key.code == Key::F || key.code == Key::Num0) {
      scene_.followed = key.code == Key::F && scene_.followed < 0 ? scene_.marked : -1;
      scene_.zoom.reset();
      scene_.pan = {};
    }
    if (key.code == Key::Q || (key.code == Key::Escape && !std::exchange(help_, false))) window_.close();
  }

  void press(Place at) {
    const Layout places = layout();
    const bool on_chart =
        at.y >= places.panel.top && std::abs(at.x - places.chart.centre().x) <= places.chart.width / 2 + 10;
    pointer_ = at;
    drag_ = on_chart ? Drag::seek : Drag::undecided;
    drag_to(at);
  }

  void drag_to(Place at) {
    if (drag_ == Drag::seek) seek((at.x - layout().chart.left) / layout().chart.width * scene_.duration());
    if (drag_ == Drag::undecided && distance(at, pointer_) > kClickPixels) drag_ = Drag::pan;
    if (drag_ != Drag::pan) return;
    keep_under(at, camera_at(at).to_cells(pointer_));
    pointer_ = at;
  }

  void zoom(Place at, double notches) {
    const Place cell = camera_at(at).to_cells(at);
    // A followed robot is shown closer than the whole floor to begin with.
    const double scale = camera_at(at).scale;
    scene_.zoom = 1;
    scene_.zoom = std::clamp(scale / camera_at(at).scale * std::pow(1.25, notches), 0.1, 500.0);
    if (scene_.followed < 0) keep_under(at, cell);
  }

  /// Pans so that this pixel shows that place.
  void keep_under(Place at, Place place) {
    const Place shown = camera_at(at).to_cells(at);
    scene_.pan = {scene_.pan.x + place.x - shown.x, scene_.pan.y + place.y - shown.y};
  }

  void select(Place at) {
    const Camera camera = camera_at(at);
    const Timeline& timeline = scene_.timelines()[pane_at(at)];
    double nearest = std::max(8.0, 0.7 * camera.scale);
    scene_.marked = -1;
    for (int robot = 0; robot < timeline.robot_count(); ++robot) {
      const double pixels = distance(at, camera.to_pixels(timeline.robot_at(robot, time_).place));
      if (pixels >= nearest) continue;
      nearest = pixels;
      scene_.marked = robot;
    }
    if (scene_.followed >= 0) scene_.followed = scene_.marked;
  }

  Scene& scene_;
  sf::RenderWindow window_;
  GlCanvas canvas_;
  double time_;
  bool paused_;
  bool help_ = false;
  Drag drag_ = Drag::none;
  Place pointer_;
  std::string title_;
};

}  // namespace

ExitStatus view(const Arguments& arguments, const Registry& /*registry*/) {
  Scene scene = read_scene(arguments);
  scene.layers.speed = true;
  scene.scale_flow(0, scene.duration());
  const PictureSize size = read_size(arguments, 1280, 720);
  const std::string font = find_font(arguments.text("font"));
  if (!has_usable_display())
    throw InputError("there is no display with OpenGL for a window; kinofleet render needs none");
  Viewer(scene, size, font, arguments.has("paused")).run();
  return kDone;
}

}  // namespace kinofleet
