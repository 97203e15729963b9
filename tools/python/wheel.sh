#!/usr/bin/env bash
# Makes a wheel that carries its libraries and the examples, in dist/ or in the folder that is given.
# It packs what is built in build/, so nothing is compiled twice.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/../setup.sh"

install_packages "${build_packages[@]}"
install_python_tools
build kinofleet "${python_options[@]}"
build kinofleet_python

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cmake --install "$root/build" --component python --prefix "$work" --strip >/dev/null
"$venv/bin/pip" wheel "$root" --quiet --disable-pip-version-check --no-deps --no-build-isolation --wheel-dir "$work" \
  --config-settings wheel.cmake=false --config-settings wheel.platlib=true \
  --config-settings "wheel.packages=$work/kinofleet"
PATH="$venv/bin:$PATH" auditwheel repair --wheel-dir "${1:-$root/dist}" "$work"/*.whl
