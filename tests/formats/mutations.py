"""Seeded damage to files and to decoded JSON."""

import copy
import io
import re
import zipfile

WORDS = [
    *("", " ", "0", "-1", "-0", "2", "0.5", "1,5", "1.234", "1e308", "1e999", "1e-320", "9" * 400, "nan", "inf"),
    *("\x00", "\n", "\r", "\t", '"', "'", ",", ";", ":", "-", "/*", "#", "[", "{", "\\ud800", "\ufeff", "²", "٣", "🚚"),
    *("24:00", "12:00 AM", "9:00-", "0000-00-00 1:00", "9999-12-31T23:59-23:59", "1/2/3 1/2/3 4:00", "45°", "N", "kg"),
    *("id", "lat", "x", "type", "depot", "window", "to 2", "lat,lon", "(h)", "(s)", "null", "EOF", "_SECTION"),
]
VALUES = [
    *(None, True, 0, -1, 1, 2, 0.5, 90, -180, 1e-320, 10**8, 10**12, 1e18, 1e308, 10**400, float("nan"), float("inf")),
    *("", " ", "\x00", "\ud800", "x" * 2000, "=1", "depot", "van", "s1", "matrix", "en_route", "ground", "dock"),
    *("0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59", "Point", "MultiPolygon"),
    *([], [[]], [None], [0, 0], [[0, 0]], {}, {"": {}}, {"\ud800": 1}, {"x": 0, "y": 0}, {"lat": 90, "lon": 180}),
]


def damaged_text(text, random):
    """With a few words replaced, added, dropped or copied, and now and then cut short or given a wrong byte."""
    words = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(words) + 1)
        words[at : at + random.choice([0, 1, 1, 1, 4])] = [random.choice(random.choice([WORDS, WORDS, words or WORDS]))]
    content = "".join(words).encode(random.choice(["utf-8"] * 9 + ["utf-16"]))
    return damaged_bytes(content, random) if random.random() < 0.1 else content


def damaged_bytes(content, random):
    at = random.randrange(len(content) + 1)
    return content[:at] + random.choice([b"", random.randbytes(1) + content[at + 1 :]])


def damaged_workbook(content, random):
    """With the zip file itself damaged, or one value in its first sheet."""
    if random.random() < 0.4:
        return damaged_bytes(content, random)
    source, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name.endswith("sheet1.xml"):
                value = random.choice(list(re.finditer(rb'(?<=>)[^<>]+(?=<)|(?<= [rst]=")\w+', part)))
                part = part[: value.start()] + random.choice(WORDS).encode() + part[value.end() :]
            target.writestr(name, part)
    return result.getvalue()


def damaged_json(document, random):
    """A copy with a few values replaced, dropped, repeated or taken from elsewhere in it."""
    root = [copy.deepcopy(document)]
    for _ in range(random.randint(1, 3)):
        slots = list(_slots(root))
        (owner, key), (other, other_key) = random.choice(slots), random.choice(slots)
        kin = [holder[name] for holder, name in slots if name == key]
        choice = random.random()
        if choice < 0.15 and owner is not root:
            del owner[key]
        elif choice < 0.25 and owner is not root and isinstance(owner, list):
            owner.append(copy.deepcopy(owner[key]))
        else:
            owner[key] = copy.deepcopy(random.choice([random.choice(VALUES), other[other_key], random.choice(kin)]))
    return root[0]


def _slots(node):
    for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from _slots(node[key])
