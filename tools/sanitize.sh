#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan, built in build-sanitize/.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${run_packages[@]}" "${test_packages[@]}" "${sanitizer_packages[@]}"
cd "$root"
cmake --preset sanitize --log-level=WARNING
cmake --build --preset sanitize --parallel "$(nproc)"
ctest --preset sanitize --parallel "$(nproc)"
