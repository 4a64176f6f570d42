"""Run a heuristic by name. Importing this module loads numba."""

import numpy as np

from sbrp.core import Instance, Plan, Route
from sbrp.core.progress import Watch
from sbrp.heuristics.kernel.draft import plan_routes
from sbrp.heuristics.paper.parameters import PaperParameters
from sbrp.heuristics.start import start_draft


def run_method(
    instance: Instance, request: Plan, start: Plan | None, parameters: PaperParameters, watch: Watch
) -> tuple[tuple[Route, ...], list[str], int | None]:
    """Routes, the ids of the stops left over, and the iterations run.

    `request` names the method and its settings, and lists the stops that cannot be served.
    """
    hopeless = [instance.stop_node[left.stop] for left in request.unserved]
    objective, seed = request.objective or "cost", request.seed or 0
    draft = None if start is None else start_draft(instance, start)
    iterations = request.iterations
    if request.method == "tuned":
        from sbrp.heuristics.tuned.search import tuned_search

        draft, iterations = tuned_search(
            instance,
            objective=objective,
            seed=seed,
            iterations=iterations,
            workers=request.workers or 1,
            start=draft,
            skipped=hopeless,
            watch=watch,
        )
    else:
        from sbrp.heuristics.paper.methods import albh, paper_ils, rlbh

        run = {"paper": paper_ils, "rlbh": rlbh, "albh": albh}[request.method or "paper"]
        draft = run(
            instance,
            objective=objective,
            seed=seed,
            iterations=iterations,
            start=draft,
            parameters=parameters,
            watch=watch,
        )
    left_over = [instance.nodes[node].id for node in np.setdiff1d(draft.unplaced, hopeless).tolist()]
    return plan_routes(instance, draft), left_over, iterations
