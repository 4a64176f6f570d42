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
