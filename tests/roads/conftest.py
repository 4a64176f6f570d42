import pytest

from sbrp.core.cache import cache_folder
from sbrp.roads import network, tables


@pytest.fixture(autouse=True)
def roads_cache(tmp_path, monkeypatch):
    """An empty cache of roads. SBRP_CACHE_DIR would move the compiled code too."""
    folder = tmp_path / "cache" / "roads"
    for module in (network, tables):
        monkeypatch.setattr(module, "cache_folder", lambda _: cache_folder(str(folder)))
    return folder
