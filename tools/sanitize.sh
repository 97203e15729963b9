#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan, built in build-sanitize/.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${run_packages[@]}" "${test_packages[@]}"
configure_joined build-sanitize -DCMAKE_BUILD_TYPE=None -DKINOFLEET_OPTIMISE_TOOLS=OFF \
  -DCMAKE_CXX_FLAGS="-O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
cmake --build "$root/build-sanitize" --parallel "$(nproc)"
# The OpenGL driver leaks, and is unloaded before it could be named in a suppression.
ctest --test-dir "$root/build-sanitize" --parallel "$(nproc)" --output-on-failure --exclude-regex replay
ASAN_OPTIONS=detect_leaks=0 ctest --test-dir "$root/build-sanitize" --output-on-failure --tests-regex replay
