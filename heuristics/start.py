"""Turn anyone's plan into a solution to search from."""

from sbrp.core import InputError, Instance, Plan
from sbrp.heuristics.kernel.solution import Solution, solution_of
from sbrp.heuristics.kernel.state import NO_TYPE


def start_solution(instance: Instance, plan: Plan) -> Solution:
    """The plan's routes, without second visits to stops or calls at schools that no one aboard attends.

    Routes that break another rule stay in; loading a solution takes them apart.
    """
    type_index = {bus.name: index for index, bus in enumerate(instance.fleet)}
    unplaced = dict(instance.stop_node)
    routes, types = [], []
    for route in plan.routes:
        nodes: list[int] = []
        awaited: set[str] = set()
        for visit in route.visits:
            if visit.id not in (instance.stop_node if visit.kind == "stop" else instance.school_node):
                raise InputError(
                    f"the start plan visits {visit.kind} {visit.id}, which this instance does not have; "
                    "remove it from the plan, or leave out --start"
                )
            if visit.kind == "school" and visit.id in awaited:
                awaited.remove(visit.id)
                nodes.append(instance.school_node[visit.id])
            elif visit.kind == "stop" and visit.id in unplaced:
                nodes.append(unplaced.pop(visit.id))
                awaited.add(instance.stops[nodes[-1] - len(instance.depots) - len(instance.schools)].school)
        if nodes:
            routes.append(nodes)
            types.append(type_index.get(route.bus_type or "", NO_TYPE))
    return solution_of(routes, types, list(unplaced.values()))
