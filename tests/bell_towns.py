"""A town in which it is plain what moving a bell saves."""

from sbrp.core import BusType, Depot, Instance, Rules, School, Stop, Travel


def three_at_once(when="morning", last_later_by=0, buses=None, school_fields=None, **rules):
    """Schools on one campus, each with a busload 600 s away: a bus needs 1,200 s between two."""
    schools = [
        School(
            id=name,
            x=0,
            y=0,
            earliest=28_740 + later,
            latest=28_800 + later,
            earliest_departure=54_000 + later,
            latest_departure=54_060 + later,
            **(school_fields or {}).get(name, {}),
        )
        for name, later in zip("ABC", (0, 0, last_later_by), strict=True)
    ]
    no_service = dict.fromkeys(
        ("boarding_time", "boarding_per_student", "unloading_time", "unloading_per_student"), 0
    )
    return Instance(
        depots=[Depot(id="yard", x=0, y=0)],
        fleet=[BusType(name="bus", seats=10, fixed_cost=100, cost_per_distance=1, depot="yard", count=buses)],
        schools=schools,
        stops=[Stop(id=name.lower(), x=6, y=0, school=name, students=10) for name in "ABC"],
        travel=Travel(metric="manhattan", speed=36),
        rules=Rules(ride_limit=900, when=when, **no_service, **rules),
    )
