"""Run a heuristic by name. Importing this module loads numba."""

import numpy as np

from sbrp.core import Instance, Plan, Route
from sbrp.core.progress import Watch
from sbrp.heuristics.kernel.solution import plan_routes
from sbrp.heuristics.paper.parameters import PaperParameters
from sbrp.heuristics.start import start_solution


def run_method(
    instance: Instance, request: Plan, start: Plan | None, parameters: PaperParameters, watch: Watch
) -> tuple[tuple[Route, ...], list[str], int | None]:
    """Routes, the ids of the stops left over, and the iterations run.

    `request` names the method and its settings, and lists the stops that cannot be served.
    """
    hopeless = [instance.stop_node[left.stop] for left in request.unserved]
    objective, seed = request.objective or "cost", request.seed or 0
    solution = None if start is None else start_solution(instance, start)
    iterations = request.iterations
    if request.method == "tuned":
        from sbrp.heuristics.tuned.search import tuned_search

        solution, iterations = tuned_search(
            instance,
            objective=objective,
            seed=seed,
            iterations=iterations,
            workers=request.workers or 1,
            start=solution,
            skipped=hopeless,
            watch=watch,
        )
    else:
        from sbrp.heuristics.paper.algorithms import albh, paper_ils, rlbh

        run = {"paper": paper_ils, "rlbh": rlbh, "albh": albh}[request.method or "paper"]
        solution = run(
            instance,
            objective=objective,
            seed=seed,
            iterations=iterations,
            start=solution,
            parameters=parameters,
            watch=watch,
        )
    left_over = [instance.nodes[node].id for node in np.setdiff1d(solution.unplaced, hopeless).tolist()]
    return plan_routes(instance, solution), left_over, iterations
