#!/usr/bin/env bash
# Packs build/ as a .deb and uses its content from outside the checkout, as a user and as an author of planners.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/../tools/setup.sh"
install_packages dpkg-dev file

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cpack --config "$root/build/CPackConfig.cmake" -B package >/dev/null
depends=$(dpkg-deb --field package/kinofleet_*.deb Depends)
for package in libsfml-graphics coinor-libclp libfmt ffmpeg xvfb gnuplot; do grep -q "$package" <<<"$depends"; done
dpkg-deb --extract package/kinofleet_*.deb "é tree"
PATH="$work/é tree/usr/bin:$PATH"

if ldd "é tree/usr/bin/kinofleet" | grep -E 'libX11|libsfml'; then
  echo "The simulator must run without these." >&2
  exit 1
fi
kinofleet --version
grep -q 'patience' "é tree/usr/share/man/man1/kinofleet.1"
completions() {
  # shellcheck source=/dev/null
  source "é tree/usr/share/bash-completion/completions/kinofleet"
  COMP_WORDS=(kinofleet "$@") COMP_CWORD=$#
  _kinofleet
  echo "${COMPREPLY[*]}"
}
[ "$(completions comp)" = compare ]
[ "$(completions run congest --se)" = "--seed --set --seeds" ]
kinofleet run congest --set duration=60 --out first
kinofleet compare quick --seeds 1 --set duration=30 --out quick >/dev/null
kinofleet render first/trace.jsonl --to 10 --out first.mp4
test -s quick/report.html
KINOFLEET=$(command -v kinofleet) BROWSER=chromium node --test-name-pattern "or an example" "$root/tests/page/studio_test.js"

# The first two are the example as it was in releases 1.0 and 1.1, which must build and run unchanged.
for source in "$root"/tests/data/{version-1,release-1.1}/example "é tree/usr/share/doc/kinofleet/docs/example"; do
  rm -rf example mine
  planner='{"name": "cautious", "cells": 10}'
  [[ $source == "$root"/* ]] || planner='{"name": "pushy", "most_pushed": 3}'
  cmake -S "$source" -B example -DCMAKE_PREFIX_PATH="$work/é tree/usr" >/dev/null
  cmake --build example >/dev/null
  example/my-kinofleet run sparse --out mine --set robots.count=6 --set tasks.assigner=newest \
    --set "planner=$planner"
  kinofleet check mine/trace.jsonl
  grep -q '"failed_episodes": 0,' mine/result.json
  grep -qE '"tasks_completed": [0-9]{2,},' mine/result.json
done
example/my-kinofleet run fulfilment --out picked --set duration=300 --set orders.order_rule=due-first
grep -qE '"units": [0-9]{2,},' picked/result.json
kinofleet run fulfilment --out watched --set robots.count=8 --set duration=300 >/dev/null
units=$(example/watch | sed -n 's/ units$//p')
grep -q "\"units\": $units," watched/result.json
echo "The package works."
