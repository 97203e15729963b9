#!/usr/bin/env bash
# Fails if a folder includes one that comes later in the list of its top folder. CMake keeps the top folders apart.
# The argument is the root of the source tree, by default this one.
set -euo pipefail
declare -A layers=(
  [sim]='system model engine execution floor tasks orders dispatch errands rescue simulation record'
  [planners]='reservations speed search coordination paper guidance unit_steps one_shot external sipp_ip pp_adg pibt mass mass_lns'
  [scenarios]='layouts files formats config'
  [tools]='benchmark output package timeline run compare tables page report sizing cli replay python'
)

cd "${1:-$(dirname "$0")/..}"
status=0
for top in "${!layers[@]}"; do
  for folder in "$top"/*/; do
    [ -d "$folder" ] || continue
    allowed=
    for layer in ${layers[$top]} ''; do
      [ -n "$layer" ] || { echo "$folder has no place in tools/check_layers.sh" >&2 && exit 1; }
      allowed+="${allowed:+|}$layer"
      [ "$top/$layer/" != "$folder" ] || break
    done
    if grep -rnP "#include [\"<](\.\./|kinofleet/$top/(?!($allowed)/)\w+/)" "$folder" >&2; then
      echo "$folder may include only: ${allowed//|/, }" >&2
      status=1
    fi
  done
done
exit $status
