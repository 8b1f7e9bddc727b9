"""Writes openapi.json beside this file. With --check, fails instead if that would change it."""

import json
import sys
from difflib import unified_diff
from itertools import islice
from pathlib import Path

from tandem_app.api.app import create_app

SPEC = Path(__file__).with_name("openapi.json")
DIFF_LINES = 40


def main() -> None:
    fresh = json.dumps(create_app().openapi(), indent=2) + "\n"
    if "--check" not in sys.argv:
        SPEC.write_text(fresh, newline="\n")
    elif (stored := SPEC.read_text()) != fresh:
        sys.stderr.writelines(islice(unified_diff(stored.splitlines(True), fresh.splitlines(True)), DIFF_LINES))
        sys.exit("openapi/openapi.json is stale. Run: python openapi/generate.py")


if __name__ == "__main__":
    main()
