from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest

import sbrp
from sbrp.core.progress import Watch
from sbrp.heuristics.kernel.draft import draft_of, plan_routes
from sbrp.heuristics.kernel.problem import build_problem
from sbrp.heuristics.tuned import fleet
from sbrp.heuristics.tuned.building import construct
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.pace import Pace
from sbrp.heuristics.tuned.prices import priced_for_fewest_buses
from sbrp.heuristics.tuned.sizing import shrink_buses

TOWN = sbrp.generate_instance(120, 6, seed=3, layout="clustered")


@pytest.fixture(params=[False, True], ids=["side_by_side", "by_region"])
def crew(request):
    """Two workers at the start of a cycle, who have built a first plan."""
    with ThreadPoolExecutor(2) as threads:
        crew = Crew(TOWN, build_problem(TOWN), 0, 2, threads, Watch())
        crew.pace = Pace(crew.watch, 20_000, repeatable=True)
        crew.show("building", construct(crew, draft_of([], [], list(TOWN.stop_node.values()))))
        crew.by_region = request.param
        yield crew


def cut(crew, **settings):
    return fleet.cut_buses(crew, priced_for_fewest_buses(crew.problem), crew.best, 1.0, **settings)


def recount(draft):
    verdict = sbrp.validate(TOWN, sbrp.Plan(routes=plan_routes(TOWN, draft)))
    assert verdict.valid
    return verdict.plan.cost


def test_each_plan_of_a_cut_is_valid_truly_priced_and_has_fewer_buses(crew):
    ladder = cut(crew)
    assert len(ladder) > 1
    assert all(later.buses < earlier.buses for earlier, later in pairwise(ladder))
    assert [draft.cost for draft in ladder] == pytest.approx([recount(draft) for draft in ladder])
    assert crew.pace.fraction() >= 1


def test_a_cut_that_wins_no_more_buses_hands_its_time_on(crew):
    cut(crew, patience=0.15)
    assert 0.15 < crew.pace.fraction() < 0.8


def test_penalties_outlast_a_bus_that_is_won(crew, monkeypatch):
    at_each_start, held_to = [], fleet.held_to

    def watched(problem, draft, penalties):
        at_each_start.append(penalties.copy())
        return held_to(problem, draft, penalties)

    monkeypatch.setattr(fleet, "held_to", watched)
    cut(crew)
    assert np.all(at_each_start[-1] >= at_each_start[0])
    assert at_each_start[-1].sum() > at_each_start[0].sum()


def test_choosing_types_lowers_the_fixed_cost_without_adding_a_bus(crew):
    start, fixed = cut(crew)[-1], crew.problem.types["fixed"]
    crew.pace = Pace(crew.watch, 20_000, repeatable=True)
    best = min(shrink_buses(crew, [start], 1.0), key=crew.rank)
    assert best.cost == pytest.approx(recount(best))
    assert best.buses <= start.buses
    assert fixed[best.types].sum() < fixed[start.types].sum()
