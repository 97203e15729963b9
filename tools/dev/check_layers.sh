#!/usr/bin/env bash
# Fails if a folder includes one that comes later in the list of its top folder. CMake keeps the top folders apart.
# The argument is the root of the source tree, by default this one.
set -euo pipefail
declare -A layers=(
  [sim]='system model(/sweep)? engine execution floor tasks orders dispatch errands rescue simulation record'
  [planners]='reservations speed search coordination paper guidance unit_steps one_shot external sipp_ip pp_adg pibt mass mass_lns'
  [scenarios]='files formats plans config'
  [tools]='run/output run studies/compare studies/sizing views/timeline views/text views/paint views/page views/report studio cli
           views/replay python/binding dev/benchmark'
)

cd "${1:-$(dirname "$0")/../..}"
status=0
for top in "${!layers[@]}"; do
  [ -d "$top" ] || continue
  for folder in $(find "$top" -name node_modules -prune -o -path "$top/*/*.[ch]pp" -printf '%h\n' | sort -u); do
    allowed=
    for layer in ${layers[$top]} ''; do
      [ -n "$layer" ] || { echo "$folder has no place in tools/dev/check_layers.sh" >&2 && exit 1; }
      allowed+="${allowed:+|}$layer"
      [[ ! $folder =~ ^$top/$layer$ ]] || break
    done
    if grep -HnP "#include [\"<](\.\./|kinofleet/$top/(?!($allowed)/\w+\.hpp)\w+/)" "$folder"/*.[ch]pp >&2; then
      echo "$folder may include only: ${allowed//|/, }" >&2
      status=1
    fi
  done
done
exit $status
