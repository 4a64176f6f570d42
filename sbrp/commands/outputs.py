"""Keep a command from writing over what it reads."""

from pathlib import Path

from sbrp.core import InputError

_INSTANCE_TABLES = ("schools", "stops", "depots", "fleet", "settings")


def refuse_overwriting(out: Path, *inputs: Path | str | None) -> None:
    """Refuse an output that is one of the `inputs`, or one of the tables in an input folder."""
    if not out.is_file():
        return
    for source in (Path(name) for name in inputs if name is not None):
        in_folder = source.is_dir() and out.stem.lower() in _INSTANCE_TABLES
        if source.exists() and source.samefile(out.parent if in_folder else out):
            raise InputError("is an input of this command and would be lost; choose another --out", out)
