# shellcheck shell=bash disable=SC2034
# Shared by the scripts that install packages and build. Source it; do not run it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ make cmake libboost-graph-dev libboost-program-options-dev nlohmann-json3-dev libfmt-dev libtbb-dev
  pkg-config coinor-libclp-dev libicu-dev libhowardhinnant-date-dev zlib1g-dev libzip-dev libpugixml-dev
  libstb-dev libyaml-cpp-dev libsfml-dev libgl-dev)
run_packages=(tzdata gnuplot-nox ffmpeg xvfb libgl1-mesa-dri fonts-dejavu-core)
test_packages=(catch2 xdotool python3)
python_packages=(python3 python3-dev python3-venv)
sanitizer_packages=(clang-19 libclang-rt-19-dev llvm-19)  # The last puts names on stack traces.

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system, so install the equivalents of these yourself: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  echo "Installing missing packages${as_root[*]:+ with sudo}: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Installs the tools that check and test the page's script. A Node that is not Debian's will do.
install_page_tools() {
  command -v npm >/dev/null || install_packages nodejs npm
  [ "$root/tools/views/page/node_modules/.package-lock.json" -nt "$root/tools/views/page/package-lock.json" ] ||
    npm ci --prefix "$root/tools/views/page" --no-audit --no-fund >&2
}

# Makes the virtual environment in which the Python package is built, tested and checked.
venv=$root/.cache/venv
python_options=(-DKINOFLEET_PYTHON=ON "-DPython_EXECUTABLE=$venv/bin/python")
install_python_tools() {
  install_packages "${python_packages[@]}"
  cmp -s "$root/tools/python/requirements.txt" "$venv/requirements.txt" && return
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$root/tools/python/requirements.txt" >&2
  cp "$root/tools/python/requirements.txt" "$venv"
}

# build TARGET [CMAKE OPTION]...: builds optimised in build/. All output goes to standard error.
build() {
  local target=$1
  shift
  if [ ! -x "$root/build/kinofleet" ]; then
    echo "Building kinofleet; the first time takes a few minutes." >&2
  fi
  if [ ! -x "$root/build/kinofleet" ] || [ $# -gt 0 ]; then
    cmake -S "$root" -B "$root/build" --log-level=WARNING "$@" >&2
  fi
  cmake --build "$root/build" --target "$target" --parallel "$(nproc)" | { grep -v 'Built target' >&2 || true; }
}
