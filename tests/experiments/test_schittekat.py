import pytest

from sbrp import InputError, choose_stops
from sbrp.experiments.cases import read_case
from tests.builders import run_command

FILE = "2 3 2 2 1.5\n0 0\n3 4\n0 9\n3 5\n4 4\n0 8\n"


def test_a_plan_costs_the_length_of_its_tours(tmp_path):
    (path := tmp_path / "tiny.xpress").write_text(FILE)
    assert choose_stops(read_case("tiny", path).instance, iterations=200).plan.cost == pytest.approx(28)


def test_the_digest_follows_the_roster(tmp_path):
    digests = set()
    for text in (FILE, FILE.replace("4 4", "4 4.1"), FILE.replace("1.5", "2")):
        (path := tmp_path / "tiny.xpress").write_text(text)
        digests.add(read_case("tiny", path).digest)
    assert len(digests) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [(FILE[:-4], "5 places"), (FILE + "x y\n", "line 8"), ("1 2\n", "line 1"), ("", "0 places")],
)
def test_a_damaged_file_is_refused(tmp_path, text, cause):
    (path := tmp_path / "tiny.xpress").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_case("tiny", path)


def test_the_preset_compares_with_the_published_figures(shared, tmp_path):
    flags = "--preset", "schittekat", "--instances", "inst1-*", "--iterations", 200, "--workers", 1
    done = run_command("bench", shared / "data/schittekat", *flags, "--out", tmp_path)
    assert "| Known optima found | 1 of 1 |" in done.stdout
