#include <fmt/format.h>

#include "kinofleet/scenarios/config/floor_faults.hpp"
#include "kinofleet/scenarios/hall.hpp"
#include "kinofleet/sim/model/random.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// With columns, a few walls, and what robots need along the top and the bottom.
std::vector<std::string> random_hall(Random& random) {
  const auto below = [&](std::size_t count) { return static_cast<std::size_t>(random() % count); };
  const std::size_t width = 20 + below(30);
  const std::size_t height = 16 + below(20);
  std::vector<std::string> rows(height, std::string(width, '.'));
  for (std::size_t column = below(width * height / 25); column > 0; --column)
    rows[2 + below(height - 4)][1 + below(width - 2)] = '@';
  for (std::size_t wall = below(4); wall > 0; --wall) {
    const bool is_level = below(2) == 0;
    std::size_t x = 1 + below(width - 2);
    std::size_t y = 2 + below(height - 4);
    for (std::size_t left = below(15); left > 0 && x < width && y < height - 2; --left)
      rows[is_level ? y : y++][is_level ? x++ : x] = '@';
  }
  rows[0].replace(1, 3, "RRR").back() = 'C';
  rows.back()[below(width)] = 'P';
  return rows;
}

TEST_CASE("a filled hall has no fault, and nearly all the shelves of its pattern") {
  Random random(1, Stream::storage);
  for (int round = 0; round < 200; ++round) {
    FloorPlan floor = parse_rows(random_hall(random), "hall");
    const Grid hall = floor.grid;
    BlockPattern pattern{std::array{1, 1, hall.width() - 2, hall.height() - 3}, 1 + round % 2, 3 + round % 5,
                         1 + round / 100, round % 3 == 0};
    if (round % 7 == 0) std::swap(pattern.columns, pattern.rows);
    double in_pattern = 0;
    for (int y = 1; y < hall.height() - 2; ++y) {
      for (int x = 1; x < hall.width() - 1; ++x)
        in_pattern += hall.is_free(hall.cell(x, y)) &&
                      (x - 1) % (pattern.columns + pattern.aisle) < pattern.columns &&
                      (y - 1) % (pattern.rows + pattern.aisle) < pattern.rows;
    }
    fill_hall(floor, pattern);
    INFO(fmt::format("{}", fmt::join(floor.rows(), "\n")));
    REQUIRE(all_faults(floor).empty());
    CHECK(static_cast<double>(floor.shelves.size()) >= 0.9 * in_pattern);
    CHECK(floor.arrows.empty() != pattern.one_way);
    CHECK(parse_rows(floor.rows(), "written").grid == floor.grid);
  }
}

TEST_CASE_METHOD(Sandbox,
                 "a hall is filled alike by a config and by generate, and a sweep can vary its blocks") {
  write("hall.layout", "RR.......\n.........\n....@....\n.........\n.........\nP.......P\n");
  const Exit made = shell("kinofleet generate --hall hall.layout --area 1,1,7,3 --block-size 2x3");
  CHECK(made.out == "RR.......\n.SS.SS.S.\n.SS.@S.S.\n.SS.SS.S.\n.........\nP.......P\n");
  write("sub/e.json", R"({"base": {"map": {"hall": "../hall.layout", "area": [1, 1, 7, 3]}, "duration": 30},
      "vary": {"map.block": [[2, 3], [1, 3]]}, "tables": [{"name": "t", "values": "floor.shelves"}]})");
  REQUIRE(shell("kinofleet compare sub/e.json --out o").status == 0);
  CHECK_THAT(read("o/tables/t.tex"), has_text(R"(\textbf{14} & 12)"));
}

TEST_CASE_METHOD(Sandbox, "a filled hall has a way round its chargers") {
  std::vector<std::string> rows(14, ".........");
  rows[0][0] = 'R';
  rows[13][4] = 'P';
  rows[GENERATE(2, 3)][0] = rows[GENERATE(4, 5, 6)][0] = 'C';
  write("hall.layout", fmt::format("{}\n", fmt::join(rows, "\n")));
  write("c.json", R"({"map": {"hall": "hall.layout"}, "battery": {}})");
  CHECK(Json::parse(shell("kinofleet inspect c.json --json").out)["warnings"] == Json::array());
}

TEST_CASE_METHOD(Sandbox, "inspect and run name every fault of a floor at once") {
  write("f.layout", "R@...@C\n@@RS..@\n.SSS.@P\n.SSS..@\n.SSS.P.\n");
  const Exit run = shell("kinofleet run f.layout");
  const Json faults = Json::parse(shell("kinofleet inspect f.layout --json").out)["faults"];
  for (const char* fault : {"start at [0, 0]", "charger at [6, 0]", "station at [6, 2]", "shelf at [2, 3]"}) {
    CHECK_THAT(run.err, has_text(fault));
    CHECK_THAT(faults.dump(), has_text(fault));
  }
  write("c.json", R"({"map": {"rows": ["R?.", "..", "x.P"]}})");
  CHECK(Json::parse(shell("kinofleet inspect c.json --json").out)["faults"].size() == 3);
}

TEST_CASE_METHOD(Sandbox, "a grid comes in by its legend, which is first written to be filled in") {
  write("g.csv", GENERATE("\uFEFF99;1;1\r\n7;\"a;b\";\r\n", "99\t1\t1\n7\ta;b\t\n"));
  REQUIRE(shell("kinofleet import g.csv").status == 0);
  Json legend = Json::parse(read("g.legend.json"));
  CHECK(legend["1"] == Json{{"sign", ""}, {"count", 2}, {"first", "B1"}});
  CHECK_THAT(shell("kinofleet import g.csv --legend g.legend.json").err,
             has_text(R"(code "99")") && has_text("blank cell"));
  legend.update(
      Json::parse(R"({"99": "@", "1": "S", "7": "P", "a;b": {"sign": ".", "exits": "NEW"}, "": "R"})"));
  write("g.legend.json", legend.dump());
  CHECK_THAT(shell("kinofleet import g.csv").err, has_text("already exists"));
  REQUIRE(shell("kinofleet import g.csv --legend g.legend.json").status == 0);
  CHECK(read("g.layout") == "@SS\nP.R\n");
  CHECK(read("g.layout.exits") == "FFF\nFBF\n");
  CHECK_THAT(read("g.layout.svg"), has_text("3 by 2 cells"));
}

TEST_CASE_METHOD(Sandbox, "a grid's rows are counted as a spreadsheet shows them") {
  write("g.csv", "Hall 3\n\n1,\"x\ny\"\n\"a \"\"b\"\"\",1\n");
  write("l.json", R"({"1": "S", "x\ny": "P", "a \"b\"": "."})");
  CHECK_THAT(shell("kinofleet import g.csv --legend l.json").err, has_text("row 3 has 2 cells"));
  CHECK_THAT(shell("kinofleet import g.csv --legend l.json --range A3:C4").err, has_text("only 2 columns"));
  REQUIRE(shell("kinofleet import g.csv --legend l.json --range A3:B4").status == 0);
  CHECK(read("g.layout") == "SP\n.S\n");
}

TEST_CASE_METHOD(Sandbox, "a workbook's fills and merged cells are codes too") {
  write("make.py", R"(import zipfile
with zipfile.ZipFile("b.xlsx", "w") as book:
    book.writestr("xl/workbook.xml", '<workbook><sheet name="plan" r:id="a"/></workbook>')
    book.writestr("xl/_rels/workbook.xml.rels", '<r><Relationship Id="a" Target="s.xml"/>'
                  '<Relationship Id="b" Type="x/styles" Target="y.xml"/><Relationship Id="c" Type="x/theme" Target="t.xml"/></r>')
    book.writestr("xl/t.xml", '<a:clrScheme>' + '<a:c><a:srgbClr val="FFFFFF"/></a:c>' * 4 + '<a:c><a:srgbClr val="4472C4"/></a:c></a:clrScheme>')
    fill = '<fill><patternFill patternType="solid"><fgColor %s/></patternFill></fill>'
    book.writestr("xl/y.xml", '<s><fills><fill/>' + fill % 'rgb="FFFFC000"' + fill % 'theme="4" tint="-0.5"' + '</fills>'
                  '<cellXfs><xf/><xf fillId="1"/><xf fillId="2"/></cellXfs></s>')
    book.writestr("xl/s.xml", '<w><row r="3"><c r="B3" s="1"><v>5</v></c><c r="C3" s="2"/></row>'
                  '<row r="4"><c r="B4" s="1"><v>1</v></c></row><mergeCell ref="C3:D4"/></w>'))");
  write("l.json", R"({"#ffc000": "P", "#203864": ".", "1": "R"})");
  CHECK_THAT(shell("python3 make.py && kinofleet import b.xlsx --legend l.json").out, has_text("is B3"));
  CHECK(read("b.layout") == "P..\nR..\n");
}

TEST_CASE_METHOD(Sandbox, "a cell of a ROS map is a wall if a pixel is not free, or if it is cut off") {
  write("m.pgm",
        "P2\n# by hand\n11 2 255\n255 255 0 255 255 255 255 255 255 205 0\n255 255 255 255 255 255 255 255 "
        "255 255 0\n");
  const auto describe = [&](const char* file, const char* image, double resolution, double x, double free) {
    write(file, fmt::format("image: {}\nresolution: {}\norigin: [{}, 0, 0]\nnegate: 0\noccupied_thresh: "
                            "0.65\nfree_thresh: {}\n",
                            image, resolution, x, free));
  };
  const auto imported = [&](const std::string& arguments) {
    const Exit exit = shell("kinofleet import --out f.layout --force " + arguments);
    return exit.status == 0 ? read("f.layout") : exit.err;
  };
  describe("m.yaml", "m.pgm", 0.5, -1, 0.196);
  CHECK(imported("m.yaml") == "@@..@\n");
  describe("m.yaml", "m.pgm", 0.5, -1, 0.25);
  CHECK(imported("m.yaml --station 2,0") == "@@P..\n");
  CHECK(imported("m.yaml --cell-size 1x0.5") == ".@...\n.....\n");
  write("k.pgm", std::string("P5 1 1 255\n\0", 12));
  describe("k.yaml", "k.pgm", 1, 3, 0.25);
  CHECK(imported("m.yaml --mask k.yaml") == "@@..@\n");
  REQUIRE(shell("ffmpeg -v error -i m.pgm m.png").status == 0);
  CHECK(imported("m.png --scale 0.5") == "@@...\n");
  CHECK_THAT(imported("m.png"), has_text("--scale"));
  CHECK_THAT(imported("m.yaml --station 0,0"), has_text("no free cell"));
  write("m.pgm", "P5 90000 90000 255\n");
  CHECK_THAT(imported("m.yaml"), has_text("over the limit of 50 million"));
  write("m.pgm", "P5 4 4 255\nabc");
  CHECK_THAT(imported("m.yaml"), has_text("cut short"));
  write("m.yaml", "image: m.pgm\n");
  CHECK_THAT(imported("m.yaml"), has_text("resolution"));
}

}  // namespace
}  // namespace kinofleet
