"""`python -m sbrp.exact`: a proven optimum for a small instance."""

from pathlib import Path
from typing import Annotated, cast

import typer

from sbrp.commands.instance_options import InstanceOptions, with_instance_options
from sbrp.commands.judging import InstanceArgument
from sbrp.commands.outputs import refuse_overwriting
from sbrp.commands.progress_bar import progress_bar
from sbrp.commands.running import INTERRUPTED, run, stop_signals
from sbrp.commands.summary import summary
from sbrp.core import NoPlanError
from sbrp.core.plan import Objective
from sbrp.plans import read_plan, require_output, write_plan
from sbrp.proving import Formulation, solve_exact


@with_instance_options
def command(
    instance_path: InstanceArgument,
    options: InstanceOptions,
    formulation: Annotated[
        str,
        typer.Option(metavar="auto|paper|routes", help="The paper's arc model, or a choice among routes."),
    ] = "auto",
    objective: Annotated[
        str, typer.Option(metavar="cost|buses", help="Least cost, or fewest buses and then least cost.")
    ] = "cost",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Then return the best plan and its bound. Default: no limit."),
    ] = None,
    start: Annotated[Path | None, typer.Option(metavar="PLAN", help="A plan to start from.")] = None,
    heuristic_start: Annotated[bool, typer.Option(help="Start from the heuristic's plan.")] = True,
    write_model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the model as .lp or .mps.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the plan: .json, .html, .csv, .xlsx, .geojson.")
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress.")] = False,
) -> None:
    """Prove the optimum of an instance of up to about 30 stops. Ctrl-C keeps the best plan so far."""
    instance = options.read(instance_path)
    if out is not None:
        require_output(out, instance)
        refuse_overwriting(out, instance_path, options.fleet, options.matrix, options.roads)
    start_plan = None if start is None else read_plan(start, instance)
    with stop_signals() as stop:
        try:
            with progress_bar(cast(Objective, objective), quiet) as progress:
                plan = solve_exact(
                    instance,
                    formulation=cast(Formulation, formulation),
                    objective=cast(Objective, objective),
                    time_limit=time_limit,
                    start=start_plan,
                    heuristic_start=heuristic_start,
                    write_model=write_model,
                    progress=progress,
                    should_stop=stop.is_set,
                )
        except NoPlanError as error:
            if stop.is_set():
                error.exit_code = INTERRUPTED
            raise
        if out is not None:
            write_plan(plan, out, instance)
    print(summary(instance, plan), flush=True)
    if stop.is_set():
        raise typer.Exit(INTERRUPTED)


if __name__ == "__main__":
    run(command, "exact")
