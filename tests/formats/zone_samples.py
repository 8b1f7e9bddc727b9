"""Made-up zones near 50 N 10 E, in the forms that authorities use."""

import io
import zipfile
from itertools import pairwise

DRONES = {
    "start_time": "2030-05-17T08:00:00+02:00",
    "depots": [{"id": "depot", "location": {"lat": 50, "lon": 10}}],
    "trucks": [{"id": "van", "start": "depot", "drones": {"type": "quad", "count": 1}}],
    "drone_types": [{"id": "quad", "range_m": 20_000}],
    "profiles": {"road": {"source": "straight", "speed_mps": 10}, "air": {"source": "straight", "speed_mps": 20}},
}


def square(lon, lat, side=0.01):
    return [[lon, lat], [lon + side, lat], [lon + side, lat + side], [lon, lat + side], [lon, lat]]


def feature(kind, coordinates, members=None, **properties):
    geometry = {"type": kind, "coordinates": coordinates} | (members or {})
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def ed269(projection=None, volume=None, **fields):
    projection = projection or {"type": "Polygon", "coordinates": [square(10.02, 50.02)]}
    heights = {"uomDimensions": "M", "lowerLimit": 0, "lowerVerticalReference": "AGL", "upperLimit": 120}
    geometry = [heights | (volume or {}) | {"horizontalProjection": projection}]
    return {"identifier": "Z1", "type": "COMMON", "restriction": "PROHIBITED", "geometry": geometry} | fields


def cell(column, row, ceiling):
    """A square of a facility map, 30 seconds of arc wide."""
    corners = square(10.02 + column / 120, 50.02 + row / 120, 1 / 120)
    return feature("Polygon", [corners], CEILING=ceiling, UNIT="Feet", APT1_FAAID="FAR", MAP_EFF="5/1/2030")


def ring(corners, holes=(), height=0):
    def boundary(tag, positions):
        text = " ".join(",".join(map(str, [*position, height][:3])) for position in positions)
        return f"<{tag}><LinearRing><coordinates>{text}</coordinates></LinearRing></{tag}>"

    inner = "".join(boundary("innerBoundaryIs", hole) for hole in holes)
    return f"<Polygon>{boundary('outerBoundaryIs', corners)}{inner}</Polygon>"


def solid(corners, bottom, top):
    walls = [[[*a, bottom], [*b, bottom], [*b, top], [*a, top]] for a, b in pairwise(corners)]
    faces = [ring(corners, height=top), ring(corners[::-1], height=bottom), *map(ring, walls)]
    return f"<MultiGeometry>{''.join(faces)}</MultiGeometry>"


def placemark(name, *content):
    return f"<Placemark><name>{name}</name>{''.join(content)}</Placemark>"


def kml(*content):
    document = f"<Document>{''.join(content)}</Document>"
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>'


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_", "."), text)
    return content.getvalue()


def kmz(*content):
    return zipped(doc_kml=kml(*content))


WEEKENDS = {
    "startDateTime": "2030-01-01T00:00:00.00Z",
    "endDateTime": "2031-01-01T00:00:00+01:00",
    "schedule": [{"day": ["SAT", "SUN"], "startTime": "17:00:00.00Z", "endEvent": "SS"}],
}
ED318 = collection(
    feature(
        "Point",
        [10.05, 50.05],
        {
            "extent": {"subType": "Circle", "radius": 1000},
            "layer": {"lower": 100, "lowerReference": "AGL", "upper": 400, "upperReference": "AGL", "uom": "ft"},
        },
        name=[{"text": "Gefängnis", "lang": "de-DE"}, {"text": "Prison", "lang": "en-GB"}],
        type="REQ_AUTHORIZATION",
        limitedApplicability=[WEEKENDS],
    )
) | {"metadata": {"validTo": "2031-01-01T00:00:00Z"}}
ED269 = {
    "features": [
        ed269(name="Field", applicability=[WEEKENDS | {"permanent": "NO"}]),
        ed269({"type": "Circle", "center": [10.05, 50.05], "radius": 500}, applicability=[{"permanent": "YES"}]),
    ]
}
FACILITY_MAP = collection(*(cell(c, r, 0 if (c, r) == (1, 1) else 200) for c in range(3) for r in range(3)))
KML = kml(
    placemark("Range", "<description>Lower limit: SFC</description>", solid(square(10.02, 50.02), 0, 300)),
    "<Folder>",
    placemark(
        "Fête",
        "<TimeSpan><begin>2030-05</begin><end>2030-05-17</end></TimeSpan>",
        ring(square(10.05, 50.05), [square(10.052, 50.052, 0.002)]),
    ),
    "</Folder>",
)
OPENAIR = """* Made up
AC P
AN Château
AL GND
AH FL65
V X=50:03:00 N 010:03:00 E
DC 0.5

AC D
AY CTR
AN Sector * a comment
AL 500ft AGL
AH 4500ft AMSL
AX 7000
AA 2030-05-17T10:00Z/2030-05-17T24:00Z
V X=50:06.0N 009:54.0E
DP 50:06:00 N 009:54:00 E
DA 2,0,90

AC R
AN Half
V X=49:57:00 N 010:00:00 E
V D=-
DB 49:58:00 N 010:00:00 E, 49:56:00 N 010:00:00 E
"""
