#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan, built in build-sanitize/.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${run_packages[@]}" "${test_packages[@]}" "${sanitizer_packages[@]}"
configure_sanitized build-sanitize address
cmake --build "$root/build-sanitize" --parallel "$(nproc)"
# AddressSanitizer reserves terabytes of addresses, so it cannot start under a memory cap.
KINOFLEET_TIGHT_FLOORS=1 \
  ctest --test-dir "$root/build-sanitize" --parallel "$(nproc)" --output-on-failure --exclude-regex memory_cap
