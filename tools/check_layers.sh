#!/usr/bin/env bash
# Fails if a folder of sim/ (or of the folder given) includes one that comes later in this list.
set -euo pipefail
layers=(system model engine execution tasks orders dispatch record rescue simulation)

cd "${1:-$(dirname "$0")/../sim}"
status=0
for folder in */; do
  folder=${folder%/}
  allowed=
  for layer in "${layers[@]}" ''; do
    [ -n "$layer" ] || { echo "$folder has no place in tools/check_layers.sh" >&2 && exit 1; }
    allowed+="${allowed:+|}$layer"
    [ "$layer" != "$folder" ] || break
  done
  if grep -rnP "#include [\"<](\.\./|kinofleet/sim/(?!($allowed)/))" "$folder" >&2; then
    echo "$folder may include only: ${allowed//|/, }" >&2
    status=1
  fi
done
exit $status
