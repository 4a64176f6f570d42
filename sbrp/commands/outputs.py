"""Keep a command from writing over what it reads."""

from pathlib import Path

from sbrp.core import InputError, Instance
from sbrp.formats.instances.instance_files import tables_in
from sbrp.formats.instances.rule_record import FileTravel


def travel_file(instance: Instance) -> Path | None:
    """The matrix or map in use, whether a flag, the settings or a plan's record named it."""
    return instance.travel.file if isinstance(instance.travel, FileTravel) else None


def refuse_overwriting(out: Path, *inputs: Path | str | None) -> None:
    """Refuse an output that is one of the `inputs`, or one of the tables in an input folder."""
    if not out.is_file():
        return
    for source in (Path(name) for name in inputs if name is not None):
        files = tables_in(source).values() if source.is_dir() else [source]
        if any(file.exists() and file.samefile(out) for file in files):
            raise InputError("is an input of this command and would be lost; choose another --out", out)
