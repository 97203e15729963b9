#!/usr/bin/env python3
"""Writes the manual's tables of config keys from the schema. With --check it only says which are out of date.

A table stands between a line `<!-- keys: SECTION -->` and a blank line. The section of the top keys is `top`.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any, Iterator

ROOT = Path(__file__).resolve().parents[2]
TABLE = re.compile(r"^<!-- keys: (\w+) -->\n(?:\|.*\n)*", re.MULTILINE)

Key = dict[str, Any]


def default_of(key: Key) -> str:
    if "x-default" in key:
        return str(key["x-default"])
    if "x-default-key" in key:
        return f"`{key['x-default-key']}`"
    if "default" not in key:
        return ""
    value = key["default"]
    return f"`{value}`" if isinstance(value, (str, list)) else json.dumps(value)


def values_of(key: Key) -> str:
    names = key.get("enum", key.get("examples"))
    if names:
        return ", ".join(f"`{name}`" for name in names)
    limits = [f"{key[end]:g}".replace("e+0", "e").replace("e+", "e") for end in ("minimum", "maximum") if end in key]
    return " ".join([" to ".join(limits), key.get("x-unit", "")]).strip()


def rows_of(section: Key, prefix: str, is_nested: bool) -> Iterator[str]:
    for name, key in section["properties"].items():
        if name == "$schema":
            continue
        only = " For `solve` only." if key.get("x-only") == "one-shot" else ""
        yield f"| `{prefix}{name}` | {default_of(key)} | {values_of(key)} | {key['description']}{only} |\n"
        if is_nested and "properties" in key:
            yield from rows_of(key, f"{prefix}{name}.", True)


def main() -> int:
    schema = json.loads((ROOT / "configs/schema/config.schema.json").read_text(encoding="utf-8"))
    sections = {"top": schema} | {name: key for name, key in schema["properties"].items() if "properties" in key}
    sections["calendar"] = schema["properties"]["calendar"]["items"]
    sections["zones"] = schema["properties"]["zones"]["items"]
    missing = set(sections)

    def table(match: re.Match[str]) -> str:
        name = match[1]
        missing.discard(name)
        head = f"<!-- keys: {name} -->\n| key | default | values | meaning |\n|---|---|---|---|\n"
        return head + "".join(rows_of(sections[name], "", name != "top"))

    faults = []
    for page in sorted((ROOT / "docs").glob("*.md")):
        text = page.read_text(encoding="utf-8")
        written = TABLE.sub(table, text)
        if written != text and "--check" in sys.argv:
            faults.append(f"docs/{page.name} differs from the schema; run tools/dev/key_tables.py")
        elif written != text:
            page.write_text(written, encoding="utf-8")
    faults += [f"no page has the table of {name}" for name in sorted(missing)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
