"""The bytes of a map file, packed or not, and what kind of map they hold."""

import bz2
import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path

from sbrp.core import InputError

_CHUNK = 1 << 20


def chunks(path: Path) -> Iterator[bytes]:
    """The file's content, unpacked."""
    packing = packing_of(path)
    try:
        with {".gz": gzip.open, ".bz2": bz2.open, "": open}[packing](path, "rb") as file:  # type: ignore[operator]
            while chunk := file.read(_CHUNK):
                yield chunk
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot be unpacked ({error}); download it again", path) from None


def packing_of(path: Path) -> str:
    """The ending that suits the file's content, whatever its name."""
    try:
        with path.open("rb") as file:
            start = file.read(3)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path of the map", path) from None
    return ".gz" if start.startswith(b"\x1f\x8b") else ".bz2" if start == b"BZh" else ""


def kind_of(path: Path) -> str:
    """pbf, osm or graphml."""
    start = next(chunks(path), b"")
    if b"OSMHeader" in start[:100] and not packing_of(path):
        return "pbf"
    text = start[:10_000].replace(b"\0", b"")  # As UTF-16 has them.
    for kind in ("graphml", "osm"):
        if f"<{kind}".encode() in text:
            return kind
    raise InputError("is neither OpenStreetMap (.pbf or XML) nor GraphML; download the map again", path)
