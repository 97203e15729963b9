#include "kinofleet/tools/views/text/latex_text.hpp"

#include <map>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/core.h>

#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {
namespace {

using boost::locale::conv::utf_to_utf;

/// Each letter is followed by the LaTeX for it.
constexpr const char* kTextForms =
    R"(\ \textbackslash{} { \{ } \} $ \$ & \& # \# % \% _ \_ ^ \textasciicircum{} ~ \textasciitilde{} < \textless{} )"
    R"(> \textgreater{} | \textbar{} [ {[} * {*} ` \textasciigrave{} ° \textdegree{} € \texteuro{} £ \pounds{} )"
    R"(– {--} — {---} … \ldots{} ‘ {`} ’ {'} “ {``} ” {''} § \S{} Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X)";
constexpr const char* kMathForms =
    R"(α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ι \iota κ \kappa λ \lambda )"
    R"(μ \mu µ \mu ν \nu ξ \xi ο o π \pi ρ \rho σ \sigma ς \varsigma τ \tau υ \upsilon φ \varphi ϕ \phi χ \chi ψ \psi )"
    R"(ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega ± \pm )"
    R"(× \times ÷ \div · \cdot − - ≤ \leq ≥ \geq ≠ \neq ≈ \approx ∞ \infty √ \surd ∈ \in → \to ← \gets )"
    R"(† \dagger ↔ \leftrightarrow ↑ \uparrow ↓ \downarrow ¹ ^1 ² ^2 ³ ^3 ₀ _0 ₁ _1 ₂ _2 ½ \frac12)";

const std::map<char32_t, std::string>& special_letters() {
  static const auto letters = [] {
    std::map<char32_t, std::string> forms = {{U'\u00A0', "~"}};
    for (const auto& [list, frame] : {std::pair{kTextForms, ""}, std::pair{kMathForms, "$"}}) {
      const std::vector<std::string_view> parts = words(list);
      for (std::size_t index = 0; index < parts.size(); index += 2)
        forms[utf_to_utf<char32_t>(std::string(parts[index]))[0]] =
            fmt::format("{0}{1}{0}", frame, parts[index + 1]);
    }
    return forms;
  }();
  return letters;
}

/// ASCII, and the Latin letters that LaTeX's default font encoding can put together.
bool is_known_to_pdflatex(char32_t letter) {
  constexpr std::u32string_view kLacking = U"ÐðÞþĐđĄąĘęĮįŲųŊŋĦħĸŉĿŀŦŧ";
  return letter < 0x80 ||
         (letter >= 0xC0 && letter < 0x17F && kLacking.find(letter) == std::u32string_view::npos);
}

}  // namespace

std::string latex_text(const std::string& text) {
  std::string result;
  for (const char32_t letter : utf_to_utf<char32_t>(composed(text))) {
    const std::string typed = utf_to_utf<char>(std::u32string(1, letter));
    if (letter == '-' && result.ends_with('-')) result += "{}";  // Two would become a dash.
    if (const auto special = special_letters().find(letter); special != special_letters().end()) {
      result += special->second;
    } else if (is_known_to_pdflatex(letter)) {
      result += typed;
    } else {
      result += fmt::format(R"(\ifdefined\Umathchar{{}}{}\else(U+{:04X})\fi\allowbreak{{}})", typed,
                            static_cast<unsigned>(letter));
    }
  }
  return result;
}

}  // namespace kinofleet
