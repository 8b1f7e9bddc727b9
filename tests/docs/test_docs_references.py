"""What the docs name exists, and what the product has is in the docs."""

import json
import re
from importlib.util import find_spec
from urllib.parse import urlsplit

import typer
from manual import PAGES, ROOT, anchors, code, every_page, links

import tandem
from tandem_app.cli import app
from tandem_app.settings import Settings, variable

TANDEM = typer.main.get_command(app)


def text(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def leads_somewhere(page, link):
    target = (page.parent / link.path).resolve() if link.path else page
    return target.exists() and (not link.fragment or link.fragment in anchors(target))


@every_page
def test_links_and_anchors(page):
    internal = [link for link in map(urlsplit, links(page)) if not link.scheme]
    assert [link.geturl() for link in internal if not leads_somewhere(page, link)] == []


def test_the_readme_links_to_every_page():
    assert set(PAGES[1:]) - {ROOT / urlsplit(link).path for link in links(PAGES[0])} == set()


def unknown_words(words):
    """The subcommands and flags in the arguments of `tandem` that it does not have."""
    command = TANDEM
    while words and hasattr(command, "commands") and re.fullmatch("[a-z]+", words[0]):
        if words[0] not in command.commands:
            return words[:1]
        command, words = command.commands[words[0]], words[1:]
    flags = {"--help", *(flag for parameter in command.params for flag in parameter.opts)}
    return [word for word in words if re.match("--?[a-z]", word) and word not in flags]


@every_page
def test_commands_and_flags_exist(page):
    commands = [found for line in code(page) for found in re.findall(r"(?:^|\s)tandem ([^|&]+)", line)]
    assert {command: words for command in commands if (words := unknown_words(command.split()))} == {}


@every_page
def test_scripts_and_tests_exist(page):
    lines = " ".join(code(page))
    paths = re.findall(r"(?<![\w/])(?:\.ci|tests|benchmarks|openapi|tandem\w*)/(?!out\b)[\w./-]*\w", lines)
    assert [path for path in paths if not ((ROOT / path).exists() or (ROOT / f"{path}.py").exists())] == []
    assert [module for module in re.findall(r"python -m ([\w.]+)", lines) if not find_spec(module)] == []


def test_every_command_is_listed():
    assert [name for name in TANDEM.commands if f"`tandem {name}" not in text("cli.md")] == []


def test_every_public_name_and_option_is_listed():
    listed = set(re.findall(r"`(\w+)", text("library.md")))
    assert {*tandem.__all__, *tandem.Options.model_fields} - listed == set()


def test_every_route_is_listed():
    def general(path):
        return re.sub(r"\{\w+\}", "{}", path)

    manual = general(" ".join(line for page in PAGES for line in code(page)))
    paths = map(general, json.loads((ROOT / "openapi/openapi.json").read_text())["paths"])
    assert [path for path in paths if path.removeprefix("/v1/jobs/{}/") not in manual] == []


def test_every_setting_is_listed_with_its_default():
    listed = dict(re.findall(r"^\| `(TANDEM_\w+)` \| `?(\w+)", text("settings.md"), re.MULTILINE))
    defaults = {variable(name): field.default for name, field in Settings.model_fields.items()}
    plain = {name: str(value).lower() for name, value in defaults.items() if value and isinstance(value, int | str)}
    assert set(listed) - set(defaults) == {"TANDEM_CACHE_DIR"}
    assert set(defaults) <= set(listed)
    assert {name: listed[name] for name in plain} == plain
