#!/usr/bin/env bash
# Makes the wheel, installs it in a clean environment, and uses it from outside the checkout.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "$0")/../tools/setup.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
"$root/tools/python/wheel.sh" wheels
"$venv/bin/python" -m venv "é env"
python="$work/é env/bin/python"
"$python" -m pip install --quiet --disable-pip-version-check wheels/kinofleet-*.whl
package=$("$python" -c 'import kinofleet; print(kinofleet.__path__[0])')
test -f "$package/py.typed" -a -f "$package/_core.pyi"

# All but the libraries that every Linux has must be the wheel's own.
if ldd "$package"/_core*.so "$package/kinofleet" | grep '=>' | grep -vF "$work" |
  grep -vE '^\s*lib(c|m|z|stdc\+\+|gcc_s|pthread|dl|rt)\.so'; then
  echo "The wheel lacks these." >&2
  exit 1
fi

"$python" -m kinofleet run congest --set duration=60 --out first
"$python" - <<'END'
import json
import gymnasium
import kinofleet

assert kinofleet.run("congest", set={"duration": 60})["robots"] == json.load(open("first/result.json"))["robots"]
assert gymnasium.make("kinofleet/Assign-v0", config="fulfilment").reset(seed=1)[1]["action_mask"].sum() > 1
assert kinofleet.check("first/trace.jsonl") and "replay-data" in kinofleet.page("first").html
END
"$python" -m kinofleet compare assigners --seeds 1 --set duration=60 --out compared >/dev/null
grep -q '"failed_assignments": 0,' compared/runs/*/result.json
if grep -h '"failed_assignments": [1-9]' compared/runs/*/result.json; then exit 1; fi
echo "The wheel works."
