#include <cmath>

#include <SFML/Graphics/RenderTexture.hpp>
#include <SFML/OpenGL.hpp>
#include <fmt/core.h>

#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/views/replay/commands.hpp"
#include "kinofleet/tools/views/replay/display.hpp"
#include "kinofleet/tools/views/replay/encoder.hpp"
#include "kinofleet/tools/views/replay/floor_picture.hpp"
#include "kinofleet/tools/views/replay/scene.hpp"
#include "kinofleet/tools/views/timeline/video_file.hpp"

namespace kinofleet {
namespace {

constexpr double kMostFrames = 1e7;

/// A GIF's colours are picked from this many frames beforehand, so that the rest can be streamed.
constexpr int kPaletteFrames = 12;

struct Shot {
  sf::Vector2u size;
  double fps;
  std::int64_t frames;
};

void create_target(sf::RenderTexture& target, sf::Vector2u size) {
  if (!target.create(size.x, size.y)) throw InputError("--size: OpenGL cannot draw a picture this large");
}

void save_png(sf::RenderTexture& target, const DraftFile& file) {
  target.display();
  sf::Image image = target.getTexture().copyToImage();
  // SFML does not tell of a failed write, but errno and the file do.
  errno = 0;
  const bool is_made = image.saveToFile(file.path());
  const int cause = errno;
  if (!is_made || !ends_with(file.path(), "IEND\xAE\x42\x60\x82"))
    throw std::system_error(cause, std::generic_category(), "cannot write the picture");
}

class Renderer {
 public:
  Renderer(const Scene& scene, const Shot& shot) : scene_(scene), shot_(shot), canvas_(scene.font_file()) {
    create_target(target_, shot.size);
  }

  void write_png(const DraftFile& file) {
    scene_.draw(canvas_, target_, scene_.start);
    save_png(target_, file);
  }

  void write_mp4(const DraftFile& file) {
    encode(1, {"-vf", "vflip,scale=out_color_matrix=bt709,format=yuv420p", "-c:v", "libx264", "-preset",
               "veryfast", "-crf", "20", "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc",
               "bt709", "-movflags", "+faststart", "file:" + file.path()});
  }

  void write_gif(const DraftFile& file) {
    const DraftFile palette(file.path(), "png");
    encode(std::max<std::int64_t>(1, shot_.frames / kPaletteFrames),
           {"-vf", "palettegen=max_colors=128", "-update", "1", "file:" + palette.path()});
    encode(1, {"-f", "png_pipe", "-i", "file:" + palette.path(), "-lavfi",
               "[0]vflip[v];[v][1]paletteuse=dither=none", "file:" + file.path()});
  }

 private:
  void encode(std::int64_t stride, const std::vector<std::string>& output) {
    Encoder encoder(shot_.size.x, shot_.size.y, shot_.fps, output);
    std::vector<std::uint8_t> pixels(std::size_t{4} * shot_.size.x * shot_.size.y);
    ProgressBar bar;
    for (std::int64_t frame = 0; frame < shot_.frames; frame += stride) {
      check_interrupt();
      scene_.draw(canvas_, target_, scene_.start + static_cast<double>(frame) * scene_.speed / shot_.fps);
      glReadPixels(0, 0, static_cast<int>(shot_.size.x), static_cast<int>(shot_.size.y), GL_RGBA,
                   GL_UNSIGNED_BYTE, pixels.data());
      encoder.add(pixels);
      bar.show_count(frame, shot_.frames, "frames");
    }
    encoder.finish();
  }

  const Scene& scene_;
  Shot shot_;
  sf::RenderTexture target_;
  Canvas canvas_;
};

Shot read_shot(const Arguments& arguments, const Scene& scene, VideoKind kind) {
  const bool gif = kind == VideoKind::gif;
  const sf::Vector2u size = read_size(arguments, gif ? sf::Vector2u(800, 450) : sf::Vector2u(1280, 720));
  if (kind == VideoKind::mp4 && (size.x % 2 != 0 || size.y % 2 != 0))
    throw InputError("--size: an MP4 needs an even width and height");
  const double fps = arguments.number("fps", {1, gif ? 50.0 : 240.0}).value_or(gif ? 20 : 30);
  const double to =
      std::min(scene.duration(), arguments.number("to", {scene.start, 1e12}).value_or(scene.duration()));
  const double frames =
      kind == VideoKind::png ? 1 : std::max(1.0, std::round((to - scene.start) / scene.speed * fps));
  if (frames > kMostFrames)
    throw InputError(
        fmt::format("{:.0f} frames are over the limit of {:.0f}; raise --speed", frames, kMostFrames));
  return {size, fps, static_cast<std::int64_t>(frames)};
}

void render_floor(const Arguments& arguments, const std::filesystem::path& out, const Registry& registry) {
  const FloorPicture picture(arguments, registry);
  const sf::Vector2u size = read_size(arguments, {1280, 720});
  const std::string font = find_font(arguments.text("font"));
  catch_interrupts();
  const DisplayGuard display;
  make_folder(absolute(out).parent_path());
  const DraftFile draft(out, "png");
  sf::RenderTexture target;
  create_target(target, size);
  Canvas canvas(font);
  picture.draw(canvas, target);
  save_png(target, draft);
  check_interrupt();
  draft.keep_as(out);
  fmt::print("{}: the floor, in {}x{}\n", out.string(), size.x, size.y);
}

}  // namespace

ExitStatus render(const Arguments& arguments, const Registry& registry) {
  const std::filesystem::path out = arguments.required("out");
  const VideoKind kind = check_video_file(out, arguments.has("force"));
  if (kind == VideoKind::png && arguments.operands().size() == 1 && names_a_floor(arguments.operands()[0])) {
    render_floor(arguments, out, registry);
    return kDone;
  }
  if (arguments.has("set")) throw InputError("--set goes with a config, which is drawn to a PNG");
  const Scene scene(arguments);
  const Shot shot = read_shot(arguments, scene, kind);

  catch_interrupts();
  const DisplayGuard display;
  make_folder(absolute(out).parent_path());
  const DraftFile draft(out, std::array{"mp4", "gif", "png"}[static_cast<int>(kind)]);
  const Stopwatch stopwatch;
  Renderer renderer(scene, shot);
  if (kind == VideoKind::png) renderer.write_png(draft);
  if (kind == VideoKind::mp4) renderer.write_mp4(draft);
  if (kind == VideoKind::gif) renderer.write_gif(draft);
  check_interrupt();
  draft.keep_as(out);
  fmt::print("{}: {} frame{} of {}x{}, drawn in {:.2f} s\n", out.string(), shot.frames,
             shot.frames == 1 ? "" : "s", shot.size.x, shot.size.y, stopwatch.seconds());
  return kDone;
}

}  // namespace kinofleet
