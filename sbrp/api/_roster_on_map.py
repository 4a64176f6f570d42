"""A roster's candidates and walks, from the map that the buses drive on."""

from sbrp.core import Instance
from sbrp.core.progress import Watch
from sbrp.core.roster import Roster


def roster_on_map(instance: Instance, notes: list[str], watch: Watch) -> Roster:
    """The instance's roster, with corners for `candidates` and the map's `walks`, unless it has its own.

    The instance is on roads, and had its roster when they were measured, since the homes say how much of the
    map is read. It needs no stops. The setting `no_crossing` comes with the travel: it is a field of
    `RoadSettings`, which takes the user's text, such as "primary, secondary", or a list of classes, and
    `profile.road_classes` checks either. Warnings are added to `notes`.
    """
    assert instance.roster is not None
    return instance.roster
