#!/usr/bin/env bash
# Installs what is missing, builds kinofleet and runs it with these arguments, or on the default warehouse.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages "${build_packages[@]}" "${run_packages[@]}"
build kinofleet
[ $# -gt 0 ] || set -- run "$root/configs/congest.json"
exec "$root/build/kinofleet" "$@"
