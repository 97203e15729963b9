#pragma once

#include <functional>

#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/views/paint/scene.hpp"
#include "kinofleet/tools/views/timeline/video_file.hpp"

namespace kinofleet {

/// The traces that `render` or `view` is given, with its options for how to show them.
Scene read_scene(const Arguments& arguments);

struct PictureSize {
  unsigned width;
  unsigned height;
};

/// The option --size.
PictureSize read_size(const Arguments& arguments, int usual_width, int usual_height);

/// One moment of a scene, or a floor without a run.
struct Still {
  PictureSize size;
  std::function<void(Canvas&)> draw;
};
Still read_still(const Arguments& arguments, const Registry& registry);

/// Has `write` make the file as a draft, which takes the name of --out once it is whole.
void write_picture(const Arguments& arguments, const std::function<void(const DraftFile&)>& write);

}  // namespace kinofleet
