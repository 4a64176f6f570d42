"""Read a folder of tables."""
from sbrp.formats.draft import files_by_name
from sbrp.formats.park import read_park
def read_folder(folder):
    files = files_by_name(folder)
    return read_park(files["schools"][0], files["stops"][0])
def read_workbook(grids, path):
    raise NotImplementedError
