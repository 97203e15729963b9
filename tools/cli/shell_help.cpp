// The man page and bash's completion, made from the tables that --help is made from.

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/output/release.hpp"

namespace kinofleet {
namespace {

std::vector<Syntax> listed_syntaxes() {
  std::vector<Syntax> syntaxes;
  for (const Command& command : all_commands()) {
    if (command.is_listed) syntaxes.push_back(command.syntax);
  }
  return syntaxes;
}

std::string roff(std::string text) {
  boost::replace_all(text, "\\", "\\e");
  boost::replace_all(text, "-", "\\-");
  return "\\&" + text;  // A line that began with a full stop would be a request.
}

ExitStatus print_manual_page(const Arguments& /*arguments*/, const Registry& /*registry*/) {
  fmt::print(
      ".TH KINOFLEET 1 \"\" \"kinofleet {}\"\n.SH NAME\nkinofleet \\- simulate robot warehouses, and compare "
      "planners\n"
      ".SH SYNOPSIS\n.B kinofleet\n.I COMMAND\n[\\fIARGUMENTS\\fR]\n.SH DESCRIPTION\n"
      "A CONFIG or an EXPERIMENT is a JSON file, or the name of a shipped example.\n"
      "Each command has \\-\\-help, and kinofleet \\-\\-version names the release.\n.SH COMMANDS\n",
      release_number());
  for (const Syntax& syntax : listed_syntaxes()) {
    fmt::print(".SS kinofleet {} {}{}\n{}.\n", syntax.name, syntax.operand,
               syntax.most_operands > 1 ? "..." : "", roff(syntax.purpose));
    for (const Option& option : syntax.options)
      fmt::print(".TP\n\\fB\\-\\-{}\\fR \\fI{}\\fR\n{}\n", roff(option.name), roff(option.value),
                 roff(option.help));
    fmt::print(".PP\nExample: {}\n", roff(syntax.example));
  }
  fmt::print(
      ".SH EXIT STATUS\n0 if all went well; 1 for no solution, an invalid trace or a failed run; 2 for bad "
      "input; "
      "130 after an interruption.\n.SH SEE ALSO\nThe manual, in share/doc/kinofleet/docs.\n");
  return kDone;
}

ExitStatus print_completion(const Arguments& /*arguments*/, const Registry& /*registry*/) {
  std::string commands;
  std::string cases;
  for (const Syntax& syntax : listed_syntaxes()) {
    commands += fmt::format("{} ", syntax.name);
    cases += fmt::format("    {}) words='", syntax.name);
    for (const Option& option : syntax.options) cases += fmt::format("--{} ", option.name);
    cases += "--help' ;;\n";
  }
  fmt::print(R"sh(# Completes commands and options. For anything else, bash offers files.
_kinofleet() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  case ${{COMP_WORDS[1]}} in
{}  esac
  [[ $word == -* ]] || words=
  ((COMP_CWORD > 1)) || words='{}--help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _kinofleet kinofleet
)sh",
             cases, commands);
  return kDone;
}

}  // namespace

Command manual_page_command() {
  return {{"manual-page", "Print the man page", "", {}, "kinofleet manual-page | man -l -"},
          print_manual_page,
          false};
}

Command completion_command() {
  return {{"bash-completion", "Print the completion for bash", "", {}, "source <(kinofleet bash-completion)"},
          print_completion,
          false};
}

}  // namespace kinofleet
