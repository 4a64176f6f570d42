"""Recognise a workbook's format by its content, and read its sheets."""

import io
import warnings
from zipfile import ZipFile

from sbrp.core import InputError
from sbrp.formats.tables.limits import require_file_size
from sbrp.formats.tables.sheet import Sheet, mark_unsaved

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOT_READ = {
    "xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    "Index/Document.iwa": "an Apple Numbers file",
    "word/document.xml": "a Word document",
}
_PASSWORD = "has a password; save a copy without one"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes, source: str) -> list[Sheet]:
    ending = ".xlsx"
    try:
        ending = _format(data, source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which do not matter here.
            sheets = _read(data, ending)
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The libraries let out whatever their parsers raise, Rust's panics too.
        cause = f"is not a readable {ending} workbook ({error}); save it again"
        raise InputError(_PASSWORD if "is encrypted" in str(error) else cause, source) from None
    if not sheets:
        raise InputError("has no sheets that can be read; save it again as .xlsx", source)
    mark_unsaved(sheets)
    return sheets


def _format(data: bytes, source: str) -> str:
    if data.startswith(_OLD_EXCEL):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(_PASSWORD, source)
        return ".xls"
    with ZipFile(io.BytesIO(data)) as archive:
        require_file_size(sum(member.file_size for member in archive.infolist()), source)
        names = archive.namelist()
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(_PASSWORD, source)
    for part, kind in _NOT_READ.items():
        if part in names:
            raise InputError(f"is {kind}, which is not read; save its tables as .xlsx", source)
    if "[Content_Types].xml" in names:
        return ".xlsx"
    if "content.xml" in names:
        return ".ods"
    raise InputError("is a zip archive, not a workbook; unpack it first", source)


def _read(data: bytes, ending: str) -> list[Sheet]:
    """Each library is loaded only when needed, so that commands on text files start quickly."""
    if ending == ".xls":
        from sbrp.formats.tables.xls_sheets import read_xls

        return read_xls(data)
    if ending == ".ods":
        from sbrp.formats.tables.ods_sheets import read_ods

        return read_ods(data)
    from sbrp.formats.tables.xlsx_sheets import read_xlsx

    return read_xlsx(data)
