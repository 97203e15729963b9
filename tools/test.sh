#!/usr/bin/env bash
# Installs what is missing, builds the tests and runs them. Arguments go to CMake.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${run_packages[@]}" "${test_packages[@]}" chromium firefox-esr
install_page_tools
install_python_tools
build all -DKINOFLEET_TESTS=ON "${python_options[@]}" "$@"
ctest --test-dir "$root/build" --parallel "$(nproc)" --output-on-failure --no-tests=error
