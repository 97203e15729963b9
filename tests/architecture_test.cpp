// The guards on the code's own structure and invariants can fail.

#include "kinofleet/sim/system/invariant.hpp"
#include "kinofleet/sim/tasks/shelves.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("the folders of each top folder include each other one way only") {
  const Sandbox sandbox;
  const std::string script = "'" + source_path("tools/dev/check_layers.sh").string() + "'";
  CHECK(sandbox.shell(script).err.empty());
  using Pair = std::pair<std::string, std::string>;
  const auto [low, high] =
      GENERATE(Pair("sim/engine", "sim/tasks"), Pair("planners/speed", "planners/search"),
               Pair("scenarios/files", "scenarios/config"), Pair("tools/run", "tools/views/report"));
  sandbox.write(high + "/a.hpp", "#include \"kinofleet/" + low + "/b.hpp\"\n");
  CHECK(sandbox.shell(script + " .").status == 0);
  sandbox.write(low + "/b.hpp", "#include \"kinofleet/" + high + "/a.hpp\"\n");
  const Exit exit = sandbox.shell(script + " .");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.err, has_text(low + "/b.hpp:1"));
}

TEST_CASE("a shelf has one owner, and a cell one shelf") {
  CHECK(slow_assertions_are_on());
  CHECK_THROWS_WITH(Shelves(std::vector<Cell>{4, 4}, std::vector<Cell>{4}),
                    has_text("a cell holds one shelf"));
  Shelves shelves(std::vector<Cell>{4}, std::vector<Cell>{4});
  const Trip first{{}, TaskId{1}, ShelfId{0}};
  const Trip second{{}, TaskId{2}, ShelfId{0}};
  shelves.claim(first);
  CHECK_THROWS_WITH(shelves.claim(second), has_text("a shelf has one owner"));
  CHECK_THROWS_WITH(shelves.release(second), has_text("only its owner"));
}

}  // namespace
}  // namespace kinofleet
