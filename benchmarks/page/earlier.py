"""Sections whose raw results are not in the repository. Each stays on the page until all of it is measured again."""

import tomllib
from pathlib import Path

from benchmarks.page.section import Section

_FILE = Path(__file__).with_name("earlier.toml")


def read_earlier() -> dict[str, Section]:
    """By their names in the template. Their plots are the files in docs/images."""
    return {name: Section(**fields) for name, fields in tomllib.loads(_FILE.read_text("utf-8")).items()}
