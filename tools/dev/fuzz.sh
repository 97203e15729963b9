#!/usr/bin/env bash
# usage: tools/dev/fuzz.sh [SECONDS [TARGET]...]
# Fuzzes the parsers with libFuzzer and sanitizers. Inputs that break one are left in build-fuzz/.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/../setup.sh"

seconds=${1:-300}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(map lists goods config sweep trace reply)
install_packages "${build_packages[@]}" catch2 "${sanitizer_packages[@]}"
cmake -S "$root" --preset sanitize -B "$root/build-fuzz" --log-level=WARNING -DKINOFLEET_REPLAY=OFF \
  -DCMAKE_CXX_FLAGS_NONE=-fsanitize=fuzzer-no-link
cmake --build "$root/build-fuzz" --target kinofleet_fuzz --parallel "$(nproc)"

cd "$root/build-fuzz"
for target in "${targets[@]}"; do
  mkdir -p "corpus/$target"
  KINOFLEET_FUZZ_TARGET=$target ./kinofleet_fuzz -max_total_time="$seconds" -timeout=20 -max_len=4096 \
    -artifact_prefix="$target-" -verbosity=0 -print_final_stats=1 "corpus/$target" "$root/tests/fuzz/seeds/$target"
done
