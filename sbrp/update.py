"""`python -m sbrp.update`: fit a running plan to a changed district."""

from dataclasses import replace
from typing import Annotated

import typer

from sbrp.api._running_plan import RunningPlan
from sbrp.api.update_plan import update_plan
from sbrp.commands.change_list import change_list
from sbrp.commands.instance_options import InstanceOptions, with_instance_options
from sbrp.commands.judging import InstanceArgument, PlanArgument, read_together
from sbrp.commands.outputs import refuse_overwriting
from sbrp.commands.running import run
from sbrp.commands.solver_shell import (
    AllowUnservedOption,
    IterationsOption,
    ObjectiveOption,
    OutOption,
    QuietOption,
    SeedOption,
    WorkersOption,
    require_outputs,
    solve_and_show,
)
from sbrp.commands.typed_values import duration_option
from sbrp.core import Plan
from sbrp.core.progress import ProgressCallback, StopCallback
from sbrp.core.wording import cautions_apart


@with_instance_options
def command(
    instance_path: InstanceArgument,
    plan_path: PlanArgument,
    options: InstanceOptions,
    max_changes: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The most stops that may change bus, also to save cost. Default: as few as can be.",
        ),
    ] = None,
    objective: ObjectiveOption = "cost",
    time_limit: Annotated[
        float | None, duration_option("Default: 1 s for every 200 stops, up to 30 s.")
    ] = None,
    iterations: IterationsOption = None,
    seed: SeedOption = 0,
    workers: WorkersOption = None,
    allow_unserved: AllowUnservedOption = False,
    out: OutOption = None,
    quiet: QuietOption = False,
) -> None:
    """Fit a running plan to the district as it is now, with as few changes as possible, and list them."""
    instance, (plan,) = read_together(instance_path, [plan_path], options, quiet)
    require_outputs(instance, instance_path, options, out or [])
    for path in out or []:
        refuse_overwriting(path, plan_path)
    if not plan.method:  # A solver's warnings were about its own run; a reader's are about this file.
        instance = replace(instance, notes=(*instance.notes, *cautions_apart(plan.notes)[0]))

    def solver(progress: ProgressCallback | None, should_stop: StopCallback) -> Plan:
        return update_plan(
            instance,
            plan,
            max_changes=max_changes,
            objective=objective,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            allow_unserved=allow_unserved,
            progress=progress,
            should_stop=should_stop,
        )

    def changes(updated: Plan) -> str:
        running = RunningPlan(instance, plan)
        return change_list(instance, running.published, updated, running.stand_ins)

    solve_and_show(instance, solver, objective, out or [], quiet, changes)


if __name__ == "__main__":
    run(command, "update")
