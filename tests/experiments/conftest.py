import pytest

from sbrp.api.generate_instance import generate_instance
from sbrp.api.write_instance import write_instance


@pytest.fixture
def folder(tmp_path):
    """Two small instances, a and b."""
    folder = tmp_path / "instances"
    folder.mkdir()
    for seed, name in enumerate("ab"):
        write_instance(generate_instance(9, 2, seed=seed), folder / f"{name}.txt")
    return folder
