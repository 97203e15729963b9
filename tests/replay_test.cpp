#include <sstream>

#include <fmt/core.h>

#include "kinofleet/tools/views/timeline/layout.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kTrace =
    R"({"format":"kinofleet-trace","version":1,"cell_size":2,"map":["@.........","..........",".........@"],)"
    R"("limits":{"max_speed":4,"acceleration":1,"deceleration":1,"turn_90":2,"turn_180":3},)"
    R"("robots":[{"at":[0,1],"heading":"E"}],"shelves":[[8,2]]}
{"robot":0,"do":"move","start":1,"to":[8,1],"phases":[[4,1],[4,-1]]}
{"robot":0,"do":"turn","start":9,"end":11,"to":"S"}
{"robot":0,"do":"move","start":11,"to":[8,2],"bezier":{"duration":4,"points":[0,0,2,2]}}
{"robot":0,"do":"attach","start":15,"end":17,"shelf":0}
{"robot":0,"do":"delay","start":17,"end":18}
{"do":"end","time":20,"goals":1}
)";

Timeline timeline_of(const std::string& text) {
  std::istringstream in(text);
  return {in, "t"};
}

class Studio : public Sandbox {
 public:
  Studio() { write("t.jsonl", kTrace); }

  [[nodiscard]] Exit render(const std::string& arguments) const {
    return shell("env -u DISPLAY kinofleet render " + arguments);
  }

  [[nodiscard]] std::string probe(const std::string& file) const {
    return shell(
               "ffprobe -v error -count_frames -show_entries "
               "stream=codec_name,width,height,pix_fmt,nb_read_frames"
               ":format=duration -of csv=p=0 " +
               file)
        .out;
  }

  /// The box around the pixels of about this colour in a frame of 640 by 360, above the panel.
  [[nodiscard]] Box find_colour(const std::string& file, int frame, std::array<int, 3> colour) const {
    const std::string pixels =
        shell(fmt::format(
                  "ffmpeg -v error -i {} -vf 'select=eq(n\\,{})' -frames 1 -f rawvideo -pix_fmt rgb24 -",
                  file, frame))
            .out;
    REQUIRE(pixels.size() == std::size_t{640} * 360 * 3);
    Point first{640, 360};
    Point last;
    for (int y = 0; y < 300; ++y) {
      for (int x = 0; x < 640; ++x) {
        // Three in a row, which the edge of a letter or a shape never gives.
        int difference = 0;
        for (int byte = 0; byte < 9; ++byte)
          difference = std::max(
              difference,
              std::abs(static_cast<unsigned char>(pixels[(y * 640 + x) * 3 + byte]) - colour[byte % 3]));
        if (difference > 6) continue;
        first = {std::min(first.x, x), std::min(first.y, y)};
        last = {std::max(last.x, x + 2), std::max(last.y, y)};
      }
    }
    return cells_box(first, last);
  }
};

TEST_CASE("the timeline gives any moment of a trace") {
  const Timeline timeline = timeline_of(kTrace);
  CHECK(timeline.robot_at(0, 0.5).activity == Activity::waiting);
  CHECK(timeline.robot_at(0, 3).place.x == 1);
  CHECK(timeline.robot_at(0, 5).speed == 4);
  CHECK(timeline.robot_at(0, 10).angle == 135);
  CHECK(timeline.robot_at(0, 13).place.y == 1.5);
  CHECK(timeline.robot_at(0, 16).lift == 0.5);
  CHECK(timeline.robot_at(0, 17.5).activity == Activity::halted);
  CHECK(timeline.shelf_at(0, 14) == Point{8, 2});
  CHECK_FALSE(timeline.shelf_at(0, 16));
  CHECK(timeline.route_ahead(0, 2, 20) == std::vector<Point>{{8, 1}, {8, 2}});
  CHECK(timeline.waiting(0, 19) == std::map<Point, double>{{{0, 1}, 1}, {{8, 2}, 1}});
  CHECK(timeline.goals_until(16.9) == 0);
  CHECK(timeline.goals_until(17) == 1);
}

TEST_CASE_METHOD(Studio, "a picture that cannot be written whole is an error, and the old one stays") {
  write("a.png", "old");
  const Exit exit = shell(
      "bash -c \"trap '' XFSZ; ulimit -f 40; env -u DISPLAY kinofleet render t.jsonl --size 3840x2160 "
      "--force --out "
      "a.png\"");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.err, has_text("cannot write the picture"));
  CHECK(read("a.png") == "old");
}

TEST_CASE_METHOD(Studio, "robots are drawn where the trace has them, in pictures and in video frames") {
  const auto drawn_x = [&](const std::string& file, int frame) {
    const Box walls = find_colour(file, frame, {0xA9, 0xB1, 0xBE});  // They span the map.
    const Place robot = find_colour(file, frame, {0x00, 0x72, 0xB2}).centre();
    CHECK((robot.y - walls.top) / walls.height * 3 - 0.5 == Approx(1).margin(0.06));
    return (robot.x - walls.left) / walls.width * 10 - 0.5;
  };
  REQUIRE(render("t.jsonl --size 640x360 --from 4 --out a.png").status == 0);
  CHECK(drawn_x("a.png", 0) == Approx(2.25).margin(0.06));
  REQUIRE(render("t.jsonl --size 640x360 --from 2 --to 10 --speed 2 --fps 10 --out a.mp4").status == 0);
  CHECK(probe("a.mp4") == "h264,640,360,yuv420p,40\n4.000000\n");
  CHECK(drawn_x("a.mp4", 5) == Approx(1).margin(0.06));
  CHECK(drawn_x("a.mp4", 25) == Approx(7).margin(0.06));
}

TEST_CASE_METHOD(Studio, "a trace that was cut short renders as far as it goes, beside a whole one") {
  write("cut.jsonl", std::string(kTrace).substr(0, std::string(kTrace).find("bezier")));
  CHECK(timeline_of(read("cut.jsonl")).duration() == 11);
  const Exit exit = render(
      "cut.jsonl t.jsonl --size 320x180 --layers routes,goals,numbers,heat --follow 0 --out './a:$(b) "
      "%d.gif'");
  CHECK(exit.status == 0);
  CHECK_THAT(exit.err, has_text("cut.jsonl was cut short; showing it as far as 11.0 s"));
  CHECK(shell("mv a:*.gif a.gif").status == 0);
  CHECK(probe("a.gif") == "gif,320,180,bgra,80\n4.000000\n");
}

TEST_CASE_METHOD(Studio, "a still can be SVG, which needs no display, and each layer adds to it") {
  const auto still = [&](const std::string& options) {
    REQUIRE(shell("k=$(command -v kinofleet); env -u DISPLAY PATH=/nowhere \"$k\" render t.jsonl --from 6 "
                  "--out s.svg " +
                  options)
                .status == 0);
    CHECK(shell("python3 -c 'import xml.dom.minidom as x; x.parse(\"s.svg\")'").status == 0);
    return read("s.svg");
  };
  CHECK_THAT(still("--bare"), !has_text("<text"));
  CHECK_THAT(still("--layers trails"), has_text("Speed (m/s)"));
  CHECK_THAT(still("--layers heat --span 30"), has_text("last 30 s"));
  CHECK_THAT(still("--layers flow"), has_text("Widest"));
  CHECK_THAT(still("--layers speed --follow 0"), has_text("Robot 0"));
}

TEST_CASE_METHOD(Studio, "run --video does both steps") {
  write("f.layout", "R.S.P\n");
  write("c.json", R"({"map": "f.layout", "duration": 5})");
  CHECK(shell("kinofleet run c.json --video v.avi").status == 2);
  CHECK_FALSE(exists(path("runs")));
  REQUIRE(shell("kinofleet run c.json --video v.mp4").status == 0);
  CHECK(probe("v.mp4") == "h264,1280,720,yuv420p,30\n1.000000\n");
}

TEST_CASE_METHOD(Studio, "the private display admits only those who have its key") {
  // This stand-in for ffmpeg runs while the display is there.
  write("spy/ffmpeg", R"(#!/bin/sh
xdotool getmouselocation > /dev/null && echo with >> admitted.txt
XAUTHORITY=/dev/null xdotool getmouselocation > /dev/null && echo without >> admitted.txt
stat -c %a "$XAUTHORITY" >> admitted.txt
exit 1
)");
  CHECK(shell("chmod +x spy/*; mkdir tmp; unset DISPLAY; TMPDIR=$PWD/tmp PATH=$PWD/spy:$PATH kinofleet "
              "render t.jsonl --out a.mp4")
            .status == 1);
  CHECK(read("admitted.txt") == "with\n600\n");
  CHECK(is_empty(path("tmp")));
}

TEST_CASE_METHOD(Studio, "a failed render names the cause, spoils no file and leaves no server") {
  write("out/a.mp4", "precious");
  REQUIRE(shell(R"sh(mkdir only broken && ln -s "$(command -v ffmpeg)" only/ &&
    printf '#!/bin/sh\necho "no space left" >&2; exit 1\n' > broken/ffmpeg &&
    printf '#!/bin/sh\necho $$ > %s/xvfb.pid; exec %s "$@"\n' "$PWD" "$(command -v Xvfb)" > broken/Xvfb && chmod +x broken/*)sh")
              .status == 0);
  const auto with_path = [&](const std::string& folders) {
    return shell("k=$(command -v kinofleet); unset DISPLAY; PATH=" + folders +
                 " \"$k\" render t.jsonl --force --out out/a.mp4")
        .err;
  };
  CHECK_THAT(with_path("/nowhere"), has_text("install the package ffmpeg"));
  CHECK_THAT(with_path("only"), has_text("install the package xvfb"));
  CHECK_THAT(with_path("$PWD/broken:$PATH"), has_text("ffmpeg exited with status 1: no space left"));
  CHECK(shell("test -s xvfb.pid && ! kill -0 $(cat xvfb.pid)").status == 0);
  CHECK_THAT(render("t.jsonl --force --out out/a.mp4 --font gone.ttf").err, has_text("fonts-dejavu-core"));
  CHECK_THAT(render("t.jsonl --force --out out/a.mp4 --size 321x200").err, has_text("even width"));
  CHECK_THAT(render("t.jsonl --force --out out/a.mp4 --from 21").err, has_text("from 0 to 20"));
  CHECK(shell("kinofleet render t.jsonl --speed 0.01 --force --out out/a.mp4 & until ls out/.kino*; do sleep "
              "0.05; "
              "done; kill $!; wait $!")
            .status == 130);
  CHECK(shell("ls -A out").out == "a.mp4\n");
  CHECK(read("out/a.mp4") == "precious");
  CHECK(shell("env -u DISPLAY kinofleet view t.jsonl").status == 2);
}

TEST_CASE_METHOD(Studio, "render replaces its own files, and no others unless forced") {
  const std::string file = GENERATE("a.png", "a.gif", "a.mp4");
  const std::string command = "t.jsonl --size 320x200 --from 19 --out " + file;
  write(file, "mine");
  CHECK_THAT(render(command).err, has_text("--force"));
  CHECK(read(file) == "mine");
  REQUIRE(render(command + " --force").status == 0);
  CHECK(render(command).status == 0);
  CHECK_THAT(probe(file), has_text(",320,200,"));
  std::string retouched = read(file);
  retouched[retouched.size() / 2] ^= 1;
  write(file, retouched);
  CHECK(render(command).status == 2);
}

TEST_CASE_METHOD(Studio, "an ffmpeg that writes nothing or hangs costs no video, and leaves nothing") {
  write("out/a.mp4", "precious");
  const std::string command =
      "PATH=$PWD/bin:$PATH kinofleet render t.jsonl --size 320x200 --force --out out/a.mp4";
  write("bin/ffmpeg", "#!/bin/sh\ncat > /dev/null\n");
  const Exit empty = shell("chmod +x bin/ffmpeg; " + command);
  CHECK(empty.status == 1);
  CHECK_THAT(empty.err, has_text("ffmpeg wrote no whole video"));
  write("bin/ffmpeg", "#!/bin/sh\necho $$ > pid; exec sleep 900\n");
  CHECK(shell(command + " & until [ -s pid ]; do sleep 0.05; done; kill $!; wait $!").status == 130);
  CHECK(shell("kill -0 $(cat pid)").status != 0);
  CHECK(shell("ls -A out").out == "a.mp4\n");
  CHECK(read("out/a.mp4") == "precious");
}

TEST_CASE_METHOD(Studio, "the window answers to real keys and the mouse") {
  const Timeline timeline = timeline_of(kTrace);
  const Layout layout(1280, 720, 1, whole_map(timeline.header()));
  const Place robot = Camera::fitting(layout.panes[0].floor, whole_map(timeline.header()), timeline.header())
                          .to_pixels({4, 1});
  write("drive.sh",
        fmt::format(R"sh(
    Xvfb -displayfd 1 -screen 0 1600x1200x24 -nolisten tcp -noreset > display &
    server=$!
    trap 'kill $server' EXIT
    until [ -s display ]; do sleep 0.05; done
    export DISPLAY=:$(cat display)
    kinofleet view t.jsonl --paused &
    viewer=$!
    until window=$(xdotool search --name paused); do sleep 0.05; done
    expect() {{
      for try in $(seq 400); do xdotool getwindowname $window | grep -q "$1" && return; sleep 0.05; done
      echo "expected '$1' in: $(xdotool getwindowname $window)"; exit 1
    }}
    at="xdotool mousemove --window $window"
    xdotool windowmove $window 0 0 windowfocus --sync $window
    xdotool key shift+Right Left period; expect 'paused at 9.1 s'
    xdotool key Down h; expect 'speed 2.5, zoom 100%, help'
    xdotool key h Home space; expect 'playing, speed 2.5, zoom 100%$'
    xdotool key space; expect paused
    $at {0:.0f} {1:.0f} click 1; expect 'paused at 5.0 s'
    $at {2:.0f} {3:.0f} click 1; expect 'robot 0'
    $at 100 100 mousedown 1; $at 400 100 mouseup 1
    $at {2:.0f} {3:.0f} click 1; expect 'zoom 100%$'
    $at $(({2:.0f} + 300)) {3:.0f} click 4 click 4 click 1; expect 'zoom 156%, robot 0'
    xdotool key f; expect 'following robot 0'
    xdotool key q
    wait $viewer)sh",
                    layout.chart.left + layout.chart.width / 4, layout.chart.centre().y, robot.x, robot.y));
  const Exit exit = shell("timeout 120 sh drive.sh");
  CAPTURE(exit.out, exit.err);
  CHECK(exit.status == 0);
}

TEST_CASE("a config or a map is drawn without a run") {
  const Studio studio;
  const std::string floor = GENERATE(as<std::string>(), "working-day", "sparse --set planner.name=mine",
                                     source_path("tests/data/cases/shop.layout").string());
  const Exit exit = studio.render(floor + " --out floor.png --size 640x360");
  INFO(exit.err);
  REQUIRE(exit.status == 0);
  CHECK_THAT(studio.probe("floor.png"), Catch::StartsWith("png,640,360"));
}

}  // namespace
}  // namespace kinofleet
