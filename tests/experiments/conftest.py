import pytest

from sbrp.formats.vrplib import write_instance
from sbrp.generator import generate_instance


@pytest.fixture
def folder(tmp_path):
    """Two small instances, a and b."""
    folder = tmp_path / "instances"
    folder.mkdir()
    for seed, name in enumerate("ab"):
        write_instance(generate_instance(9, 2, seed=seed), folder / f"{name}.txt")
    return folder
