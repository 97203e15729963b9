#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan, built in build-sanitize/, and then those with threads
# under ThreadSanitizer, built in build-threads/.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/../setup.sh"

install_packages "${build_packages[@]}" "${run_packages[@]}" "${test_packages[@]}" "${sanitizer_packages[@]}"
cd "$root"
cmake --preset sanitize --log-level=WARNING
cmake --build --preset sanitize --parallel "$(nproc)"
ctest --preset sanitize --parallel "$(nproc)"

cmake --preset threads --log-level=WARNING
cmake --build build-threads --parallel "$(nproc)" --target kinofleet_tests
TSAN_OPTIONS="halt_on_error=1 suppressions=$root/tests/support/threads.supp" build-threads/kinofleet_tests '[threads]'
