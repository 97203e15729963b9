#!/usr/bin/env bash
# Checks the format of all code and lints it.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/../setup.sh"
cd "$root"

install_packages "${build_packages[@]}" "${test_packages[@]}" git clang-format clang-tidy-19 shellcheck flake8
install_python_tools
git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck --external-sources
git ls-files -z '*.py' | xargs -0 flake8 --max-line-length 120
git ls-files -z '*.py' '*.pyi' ':!tests' | xargs -0 "$venv/bin/mypy"
install_page_tools
git ls-files -z '*.js' '*.mjs' | xargs -0 tools/views/page/node_modules/.bin/eslint --config tools/views/page/eslint.config.js --max-warnings 0
tools/views/page/node_modules/.bin/tsc --project tools/views/page
# With one translation unit for each target, the libraries' headers are parsed once. That is several times faster.
cmake -B build-lint --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 "${python_options[@]}"
# assets.cpp is only written by a build, and holds no code. The files of nanobind are not ours.
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build-lint/compile_commands.json | grep -vE '/assets.cpp$|/nanobind/' |
  sort -r | tr '\n' '\0' |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy-19 -p build-lint --quiet --extra-arg=-Wno-unknown-warning-option 2>&1 |
  { grep --line-buffered -v 'warnings\? generated' || true; }
