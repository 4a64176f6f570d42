"""The experiments that `sbrp bench --preset` knows."""

from sbrp.experiments.presets import (
    bird,
    bounds,
    full_factorial,
    optima,
    paper_parameters,
    paper_results,
    scale,
    stop_selection,
    tuned,
    vroom,
)

PRESETS = {
    "grid": full_factorial.GRID,
    "table1": paper_results.TABLE1,
    "table2": paper_results.TABLE2,
    "table3": paper_results.TABLE3,
    "table4": paper_parameters.TABLE4,
    "table5": paper_parameters.TABLE5,
    "figure6": paper_parameters.FIGURE6,
    "figure7": paper_parameters.FIGURE7,
    "cost": tuned.COST,
    "buses": tuned.BUSES,
    "large": tuned.LARGE_BUSES,
    "bird": bird.BIRD,
    "gain": tuned.GAIN,
    "proofs": optima.PROOFS,
    "optima": optima.OPTIMA,
    "bounds": bounds.BOUNDS,
    "schittekat": stop_selection.SCHITTEKAT,
    "vroom": vroom.VROOM,
    "boston": scale.BOSTON,
    "memory": scale.MEMORY,
    "scale": scale.SCALE,
    "startup": scale.STARTUP,
}
