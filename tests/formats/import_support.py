"""What the tests of imports share."""

import io

import openpyxl
import pytest

from tandem import InvalidInput
from tandem.formats.importing import import_instance

FLEET = {
    "start_time": "2030-05-17T08:00:00+02:00",
    "depots": [{"id": "depot", "location": {"lat": 50, "lon": 10}}],
    "trucks": [{"id": "van", "start": "depot"}],
    "profiles": {"road": {"source": "straight", "speed_mps": 10}},
}
ONE_STOP = "id,lat,lon\na,50.1,10.1\n"


def imported(stops, fleet=FLEET, zones=None, **settings):
    return import_instance(stops.encode() if isinstance(stops, str) else stops, fleet, zones, **settings)


def customers(stops, **settings):
    return imported(stops, **settings).instance.model_dump(exclude_unset=True)["customers"]


def faults(stops, *files, **settings):
    with pytest.raises(InvalidInput) as caught:
        imported(stops, *files, **settings)
    return [str(fault) for fault in caught.value.faults]


def warnings(stops, *files, **settings):
    return [f"{notice.path}: {notice.message}" for notice in imported(stops, *files, **settings).warnings]


def workbook(merge=(), **sheets):
    """An .xlsx file with these rows on each sheet."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    book.save(content)
    return content.getvalue()
