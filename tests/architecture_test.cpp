// The guards on the code's own structure and invariants can fail.

#include "kinofleet/sim/system/invariant.hpp"
#include "kinofleet/sim/tasks/shelves.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("the folders of sim include each other one way only") {
  const Sandbox sandbox;
  const std::string script = "'" + source_path("tools/check_layers.sh").string() + "'";
  CHECK(sandbox.shell(script).err.empty());
  sandbox.write("sim/tasks/a.hpp", "#include \"kinofleet/sim/engine/b.hpp\"\n");
  CHECK(sandbox.shell(script + " sim").status == 0);
  sandbox.write("sim/engine/b.hpp", "#include \"kinofleet/sim/tasks/a.hpp\"\n");
  const Exit exit = sandbox.shell(script + " sim");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.err, has_text("engine/b.hpp:1"));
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
