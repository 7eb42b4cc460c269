"""Gauges with the same number of visits, side by side in arrays."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from gauges.forecast.history import Track

# Arrays for this many gauges stay in the processor's cache.
_MOST = 1000


def stacked(tracks: Sequence[Track], most: int = _MOST) -> Iterator[tuple[list[int], Track]]:
    """Each stack, with the places that its gauges have among `tracks`."""
    alike = defaultdict(list)
    for place, track in enumerate(tracks):
        alike[len(track.times)].append(place)
    for every in alike.values():
        for start in range(0, len(every), most):
            places = every[start : start + most]
            some = [tracks[place] for place in places]
            times = np.array([track.times for track in some], float).T.copy()
            wears = np.array([track.wears for track in some], float).T.copy()
            yield places, Track(tuple(times), tuple(wears), np.array([t.allowance for t in some], float))
