"""The units that a typed amount may carry."""

from collections.abc import Mapping

from sbrp.core.travel import KM_PER_MILE

Units = Mapping[str, float]
"""The size of each unit, by its spelling in lower case without spaces or punctuation. Messages
offer the last spelling of each."""

SECONDS_IN: Units = {
    **dict.fromkeys(("seconds", "second", "secs", "sec", "s"), 1.0),
    **dict.fromkeys(("minutes", "minute", "mins", "m", "min"), 60.0),
    **dict.fromkeys(("hours", "hour", "hrs", "hr", "h"), 3600.0),
}
KMH_IN: Units = {**dict.fromkeys(("kph", "kmph", "kmh"), 1.0), **dict.fromkeys(("mih", "mph"), KM_PER_MILE)}
METRES_IN: Units = {
    **dict.fromkeys(("metres", "meters", "m"), 1.0),
    "cm": 0.01,
    **dict.fromkeys(("feet", "foot", "ft"), 0.3048),
    **dict.fromkeys(("inches", "in"), 0.0254),
}
KM_IN_WALKS: Units = {
    **dict.fromkeys(("kilometres", "kilometers", "km"), 1.0),
    **dict.fromkeys(("mi", "mile", "miles"), KM_PER_MILE),
    **dict.fromkeys(("metres", "meters", "m"), 0.001),
    **dict.fromkeys(("feet", "ft"), 0.0003048),
}
TONNES_IN: Units = {
    **dict.fromkeys(("tonnes", "t"), 1.0),
    "kg": 0.001,
    **dict.fromkeys(("pounds", "lbs", "lb"), 0.00045359237),
    **dict.fromkeys(("shorttons", "st"), 0.90718474),
}
