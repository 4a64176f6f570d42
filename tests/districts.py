"""A small district as CSV text, for the tests of the readers."""

import pytest

from sbrp.api.read_instance import read_instance
from sbrp.core import InputError

TABLES = {
    "schools": "id,name,lat,lon,earliest,latest\n"
    "007,North,48.21,11.61,07:05,07:25\n"
    "S2,South,48.15,11.58,08:00,08:20\n",
    "stops": "id,lat,lon,school,students\n01,48.22,11.63,007,12\n02,48.2,11.59,007,5\n03,48.16,11.55,S2,30\n",
    "depots": "id,lat,lon\nY,48.18,11.6\n",
    "fleet": "type,depot,seats,count,fixed_cost,cost_per_km\nbig,Y,50,2,2500,1.2\nvan,Y,14,,200,0.5\n",
}


def write_district(folder, **tables):
    """The district with some tables replaced: by text, by bytes, by an (old, new) edit, or by None."""
    folder.mkdir(exist_ok=True)
    for name, content in (TABLES | tables).items():
        file = folder / f"{name}.csv"
        if isinstance(content, tuple):
            assert content[0] in TABLES[name]
            content = TABLES[name].replace(*content)
        if content is None:
            file.unlink(missing_ok=True)
        else:
            file.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def refusal(path, **flags):
    """The message with which reading fails."""
    with pytest.raises(InputError) as caught:
        read_instance(path, **flags)
    return str(caught.value)


def notes(instance):
    return "\n".join(instance.notes)


STUDENTS = (
    "id,name,lat,lon,school,grade,max_walk_miles,wheelchair\n"
    "a,Ann,48.22,11.63,007,K,0.5,\nb,Bo,48.221,11.631,007,2,,no\nc,Cy,48.16,11.55,S2,9,0,yes\n"
)
CANDIDATES = "id,name,lat,lon\n01,Elm & Oak,48.2205,11.6305\n02,Mill,48.222,11.632\n"


def write_roster(folder, **tables):
    """As `write_district`, with students in place of stops."""
    return write_district(folder, **{"stops": None, "students": STUDENTS} | tables)
