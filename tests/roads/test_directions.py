"""The words for each kind of junction."""

import pytest

from tests.reports.sketched_town import degrees, town, way

MAIN = way("Main", (0, 0), (0, 200), (0, 400), (0, 600))
ONE_WAY = {"oneway": "yes"}
RING = [(0, 200), (20, 220), (0, 240), (-20, 220), (0, 200)]
ROUNDABOUT = [
    way("Main", (0, 0), (0, 200)),
    way("", *RING, junction="roundabout"),
    way("East", (20, 220), (300, 220)),
    way("North", (0, 240), (0, 500)),
    way("West", (-20, 220), (-300, 220)),
]
CASES = {
    "side streets pass unsaid": ([MAIN, way("Elm", (0, 200), (200, 200))], (0, 600), []),
    "a bend is no turn": ([way("Main", (0, 0), (0, 200)), way("Main", (0, 200), (300, 200))], (300, 200), []),
    "right": ([MAIN, way("Elm", (0, 400), (200, 400))], (200, 400), ["turn right onto Elm"]),
    "unnamed": ([MAIN, way("", (0, 400), (-200, 400))], (-200, 400), ["turn left onto an unnamed road"]),
    "a new name": ([MAIN, way("High", (0, 600), (0, 900))], (0, 900), ["continue onto High"]),
    "two numbers": (
        [MAIN, way("I 83;US 322", (0, 600), (0, 900))], (0, 900), ["continue onto I 83 / US 322"],
    ),
    "a brief name": (
        [MAIN, way("Bridge", (0, 600), (0, 620)), way("Main", (0, 620), (0, 900))], (0, 900), [],
    ),
    "the name turns off": (
        [way("Main", (0, 0), (0, 200), (300, 200)), way("Elm", (0, 200), (0, 400))],
        (300, 200),
        ["turn right to stay on Main"],
    ),
    "a fork": (
        [MAIN, way("Elm", (0, 600), (10, 900)), way("Oak", (0, 600), (100, 900))],
        (10, 900),
        ["keep left onto Elm"],
    ),
    "a slip lane": (
        [
            MAIN,
            way("", (0, 600), (30, 630), highway="primary_link", **ONE_WAY),
            way("Oak", (-200, 630), (30, 630), (300, 630)),
        ],
        (300, 630),
        ["turn right onto Oak"],
    ),
    "first exit": (ROUNDABOUT, (300, 220), ["at the roundabout, take the 1st exit onto East"]),
    "third exit": (ROUNDABOUT, (-300, 220), ["at the roundabout, take the 3rd exit onto West"]),
    "ramps": (
        [
            MAIN,
            way("", (0, 400), (50, 600), (100, 900), highway="motorway_link", **ONE_WAY),
            way("I 83", (100, 700), (100, 900), (100, 1500), highway="motorway", **ONE_WAY),
            way("", (100, 1500), (150, 1700), highway="motorway_link", **ONE_WAY),
            way("Elm", (150, 1700), (400, 1700), (400, 0), (0, 0)),
        ],
        (300, 1700),
        [
            "keep right onto the ramp to I 83",
            "merge onto I 83",
            "continue onto the ramp to Elm",
            "turn right onto Elm",
        ],
    ),
}  # fmt: skip


def words(drive):
    return [f"{step.action} {step.street}" for step in drive.steps]


def berth(travel, node, heading):
    return next(at for at in travel.berths_of(node) if travel.headings[at] == heading)


@pytest.mark.parametrize("case", CASES)
def test_junctions_are_worded(tmp_path, case):
    ways, school, expected = CASES[case]
    travel = town(tmp_path, ways, (0, 50), school).travel
    ends = travel.berths_of(0)[0], travel.berths_of(1)[0]
    (drive,) = travel.drives(*zip(ends))
    assert words(drive) == ["continue north on Main", *expected]
    assert sum(step.km for step in drive.steps) == pytest.approx(travel.between(*ends)[1], abs=0.005)
    assert not drive.dead_ends


def test_a_dead_end_is_said_and_placed(tmp_path):
    travel = town(tmp_path, [MAIN], (0, 0), (0, 100), [(5, 500)]).travel
    (drive,) = travel.drives([berth(travel, 2, 0)], travel.berths_of(1))
    assert words(drive) == ["continue north on Main", "dead end: turn round and go back along Main"]
    assert [step.turns_round for step in drive.steps] == [False, True]
    assert drive.dead_ends == (pytest.approx(degrees((0, 600))),)


def test_from_a_corner_the_first_step_is_the_turn(tmp_path):
    travel = town(tmp_path, [MAIN, way("Elm", (0, 400), (200, 400))], (0, 0), (200, 400), [(0, 400)]).travel
    drives = travel.drives([berth(travel, 2, 0), berth(travel, 2, 180)], [travel.berths_of(1)[0]] * 2)
    assert [words(drive) for drive in drives] == [["turn right onto Elm"], ["turn left onto Elm"]]
