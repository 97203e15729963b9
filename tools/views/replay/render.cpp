#include <cmath>

#include <SFML/Graphics/RenderTexture.hpp>
#include <SFML/OpenGL.hpp>
#include <fmt/core.h>

#include "kinofleet/tools/cli/picture_options.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/views/replay/commands.hpp"
#include "kinofleet/tools/views/replay/display.hpp"
#include "kinofleet/tools/views/replay/encoder.hpp"
#include "kinofleet/tools/views/replay/gl_canvas.hpp"
#include "kinofleet/tools/views/timeline/video_file.hpp"

namespace kinofleet {
namespace {

constexpr double kMostFrames = 1e7;

/// A GIF's colours are picked from this many frames beforehand, so that the rest can be streamed.
constexpr int kPaletteFrames = 12;

struct Shot {
  PictureSize size;
  double fps;
  std::int64_t frames;
};

void create_target(sf::RenderTexture& target, PictureSize size) {
  if (!target.create(size.width, size.height))
    throw InputError("--size: OpenGL cannot draw a picture this large");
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
  Renderer(const Scene& scene, const Shot& shot, const std::string& font)
      : scene_(scene), shot_(shot), canvas_(font) {
    create_target(target_, shot.size);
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
    Encoder encoder(shot_.size.width, shot_.size.height, shot_.fps, output);
    std::vector<std::uint8_t> pixels(std::size_t{4} * shot_.size.width * shot_.size.height);
    ProgressBar bar;
    for (std::int64_t frame = 0; frame < shot_.frames; frame += stride) {
      check_interrupt();
      canvas_.begin(target_);
      scene_.draw(canvas_, scene_.start + static_cast<double>(frame) * scene_.speed / shot_.fps);
      canvas_.end();
      glReadPixels(0, 0, static_cast<int>(shot_.size.width), static_cast<int>(shot_.size.height), GL_RGBA,
                   GL_UNSIGNED_BYTE, pixels.data());
      encoder.add(pixels);
      bar.show_count(frame, shot_.frames, "frames");
    }
    encoder.finish();
  }

  const Scene& scene_;
  Shot shot_;
  sf::RenderTexture target_;
  GlCanvas canvas_;
};

Shot read_shot(const Arguments& arguments, const Scene& scene, VideoKind kind) {
  const bool gif = kind == VideoKind::gif;
  const int width = gif ? 800 : 1280;
  const PictureSize size = read_size(arguments, width, scene.usual_height(width));
  if (kind == VideoKind::mp4 && (size.width % 2 != 0 || size.height % 2 != 0))
    throw InputError("--size: an MP4 needs an even width and height");
  const double fps = arguments.number("fps", {1, gif ? 50.0 : 240.0}).value_or(gif ? 20 : 30);
  const double to =
      std::min(scene.duration(), arguments.number("to", {scene.start, 1e12}).value_or(scene.duration()));
  const double frames = std::max(1.0, std::round((to - scene.start) / scene.speed * fps));
  if (frames > kMostFrames)
    throw InputError(
        fmt::format("{:.0f} frames are over the limit of {:.0f}; raise --speed", frames, kMostFrames));
  return {size, fps, static_cast<std::int64_t>(frames)};
}

void render_still(const Arguments& arguments, const std::string& font, const Registry& registry) {
  const Still still = read_still(arguments, registry);
  catch_interrupts();
  const DisplayGuard display;
  write_picture(arguments, [&](const DraftFile& draft) {
    sf::RenderTexture target;
    create_target(target, still.size);
    GlCanvas canvas(font);
    canvas.begin(target);
    still.draw(canvas);
    canvas.end();
    save_png(target, draft);
  });
  fmt::print("{}: a picture of {}x{}\n", arguments.required("out"), still.size.width, still.size.height);
}

void render_video(const Arguments& arguments, const std::string& font, VideoKind kind) {
  Scene scene = read_scene(arguments);
  const Shot shot = read_shot(arguments, scene, kind);
  scene.scale_flow(scene.start, scene.start + static_cast<double>(shot.frames) * scene.speed / shot.fps);
  catch_interrupts();
  const DisplayGuard display;
  const Stopwatch stopwatch;
  write_picture(arguments, [&](const DraftFile& draft) {
    Renderer renderer(scene, shot, font);
    kind == VideoKind::mp4 ? renderer.write_mp4(draft) : renderer.write_gif(draft);
  });
  fmt::print("{}: {} frame{} of {}x{}, drawn in {:.2f} s\n", arguments.required("out"), shot.frames,
             shot.frames == 1 ? "" : "s", shot.size.width, shot.size.height, stopwatch.seconds());
}

}  // namespace

ExitStatus render(const Arguments& arguments, const Registry& registry) {
  const VideoKind kind = check_video_file(arguments.required("out"), arguments.has("force"));
  if (kind == VideoKind::svg) return render_command().execute(arguments, registry);
  const std::string font = find_font(arguments.text("font"));
  kind == VideoKind::png ? render_still(arguments, font, registry) : render_video(arguments, font, kind);
  return kDone;
}

}  // namespace kinofleet
