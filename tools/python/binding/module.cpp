// kinofleet._core, which only the package's own Python code calls. Configs and results cross as JSON text.

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/system/memory.hpp"
#include "kinofleet/tools/python/binding/comparison.hpp"
#include "kinofleet/tools/python/binding/guarded_run.hpp"
#include "kinofleet/tools/python/binding/rules.hpp"
#include "kinofleet/tools/python/binding/values.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/release.hpp"
#include "kinofleet/tools/run/saved_episode.hpp"
#include "kinofleet/tools/run/solve.hpp"
#include "kinofleet/tools/views/page/run_page.hpp"

namespace kinofleet::python {
namespace {

using Settings = std::vector<std::string>;

/// A file's name need not be UTF-8.
std::string bytes_of(const nb::bytes& source) { return {source.c_str(), source.size()}; }

std::string solve_from_python(const nb::bytes& source, bool is_text, const Settings& settings,
                              const std::optional<std::filesystem::path>& out, bool force,
                              const nb::dict& functions) {
  Lock lock;
  const Functions lent(functions, lock);
  const Registry registry = registry_with(functions);
  std::string text = bytes_of(source);
  lock.released([&] {
    const auto [config, path] = read_source(text, is_text, settings, registry);
    const LoadedInstance loaded = load_instance(config, path, registry);

    const auto folder = out ? std::make_unique<OutputFolder>(*out, force) : nullptr;
    text = text_of(solve_into(folder.get(), loaded, true));
    if (folder) folder->publish();
  });
  return text;
}

std::string episode_from_python(const std::filesystem::path& file, const Settings& settings,
                                const nb::dict& functions) {
  Lock lock;
  const Functions lent(functions, lock);
  const Registry registry = registry_with(functions);
  std::string verdict;
  lock.released([&] { verdict = text_of(run_saved_episode(file, settings, registry)); });
  return verdict;
}

bool source_has_orders(const nb::bytes& source, bool is_text, const Settings& settings) {
  return has_orders(
      Options(read_source(bytes_of(source), is_text, settings, builtin_registry()).config, "config"));
}

std::string page_of_run(const std::filesystem::path& folder) {
  return run_page(StoredRun(OutputFolder(folder, false, OutputFolder::Access::shared)));
}

/// For a config that is to be written into another folder than the working one.
std::string with_paths_anchored(const std::string& text) {
  Json config = parse_json(text, "config");
  for (const auto& item : config.items())
    item.value() = with_absolute_paths(item.key(), item.value(), std::filesystem::current_path());
  return text_of(config);
}

/// Messages quote users' files, which may hold any bytes.
void raise_with(PyObject* type, const std::string& message) {
  const nb::object text = nb::steal(PyUnicode_DecodeUTF8(message.data(), std::ssize(message), "replace"));
  PyErr_SetObject(type, text.ptr());
}

void add_errors(nb::module_& module) {
  PyObject* input_error = PyErr_NewExceptionWithDoc(
      "kinofleet.InputError", "Bad input. The message names the file or key, and the cause.",
      PyExc_ValueError, nullptr);
  module.attr("InputError") = nb::handle(input_error);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const InputError& error) {
          raise_with(static_cast<PyObject*>(type), error.what());
        } catch (const NotEnoughMemory& error) {
          raise_with(PyExc_MemoryError, error.what());
        } catch (const std::system_error& error) {
          raise_with(PyExc_OSError, error.what());
        }
      },
      input_error);
}

void add_run(nb::module_& module) {
  using Numbers = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
  nb::class_<GuardedRun>(module, "Run")
      .def(
          "__init__",
          [](GuardedRun* run, const nb::bytes& source, bool is_text, const Settings& settings,
             const nb::dict& functions, const GuardedRun* earlier) {
            new (run) GuardedRun(bytes_of(source), is_text, settings, functions, earlier);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("write_into", [](GuardedRun& run, const std::filesystem::path& folder, bool with_trace,
                            bool force) { run.between_calls().write_into(folder, with_trace, force); })
      .def("save_failed_episodes", [](GuardedRun& run) { run.between_calls().save_failed_episodes(); })
      .def("run_until", &GuardedRun::run_until)
      .def(
          "copy", [](GuardedRun& run) { return std::make_unique<GuardedRun>(run).release(); },
          nb::rv_policy::take_ownership)
      .def("run_to_offer", &GuardedRun::run_to_offer)
      .def("answer", &GuardedRun::answer)
      .def("finish", &GuardedRun::finish)
      .def("set_tolls",
           [](GuardedRun& run, const Numbers& tolls) {
             run.at_rest().set_tolls({tolls.data(), tolls.size()});
           })
      .def("config", [](GuardedRun& run) { return text_of(run.at_rest().config()); })
      .def("warnings", [](GuardedRun& run) { return text_of(run.at_rest().warnings()); })
      .def("time", [](GuardedRun& run) { return run.at_rest().time(); })
      .def("duration", [](GuardedRun& run) { return run.at_rest().duration(); })
      .def("goals", [](GuardedRun& run) { return run.at_rest().goals(); })
      .def("robots", &GuardedRun::robots)
      .def("traffic", &GuardedRun::traffic)
      .def("rows", [](GuardedRun& run) { return run.at_rest().rows(); })
      .def("picture", &GuardedRun::picture)
      .def("limits", &GuardedRun::limits)
      .def("stations", &GuardedRun::stations)
      .def("orders", &GuardedRun::orders)
      .def("travel_times", &GuardedRun::travel_times);
}

}  // namespace
}  // namespace kinofleet::python

NB_MODULE(_core, module) {
  using namespace kinofleet;
  using namespace kinofleet::python;
  nb::set_leak_warnings(false);  // A daemon thread may hold a run until the process ends.
  add_errors(module);
  add_run(module);
  nb::class_<View>(module, "View").def("field", &View::field);
  nb::class_<Comparison>(module, "Comparison")
      .def(nb::init<const std::string&, const nb::dict&>())
      .def("runs", &Comparison::runs)
      .def("tables", &Comparison::tables);
  module.def("solve", solve_from_python, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg());
  module.def("run_episode", episode_from_python);
  module.def("has_orders", source_has_orders);
  module.def("page_of_run", page_of_run);
  module.def("with_paths_anchored", with_paths_anchored);
  module.def("look_for_examples_in", look_for_examples_in);
  module.def("release", release_number);
}
