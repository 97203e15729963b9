#!/usr/bin/env bash
# Checks the format of all code and lints it. It needs a configured build/, as tools/test.sh leaves.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/setup.sh"
cd "$root"

install_packages git clang-format clang-tidy-19 shellcheck flake8 mypy
git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck --external-sources
git ls-files -z '*.py' | xargs -0 flake8 --max-line-length 110
git ls-files -z '*.py' | xargs -0 mypy --strict
git ls-files -z '*.cpp' | xargs -0 -n 1 -P "$(nproc)" clang-tidy-19 -p build --quiet \
  --extra-arg=-Wno-unknown-warning-option 2>&1 | { grep -v 'warnings\? generated' || true; }
