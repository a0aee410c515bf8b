"""Where the table over encounter frequency has its nodes, and how to interpolate between them.

Nodes are named by their place u on a ladder that depends on the hull alone, so that runs at other
speeds find the same nodes in the cache. Whole u are always used; halves and quarters are added
where the measured interpolation error asks for them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import interpolate, optimize

from seafatigue.hydro import waves
from seafatigue.hydro.common import GRAVITY, Array
from seafatigue.hydro.problem import PanelProblem

LOWEST_KH = 0.15  # in finite depth |ωe| is kept above this, unless the waves themselves are longer
LEAVE_ONE_OUT_TOLERANCE = 0.04  # with the node put back, a cubic errs some twenty times less
FINEST_STEP = 0.25
NOT_FOLLOWED = 0.5  # ships stay under the tolerance, a semi-submersible reaches 0.3, and a catamaran 5


@dataclass(frozen=True)
class Ladder:
    """u = 1.5 ln ω + 16 atan(ω / ωc), from 0 at the lowest node: even where the hull feels waves, sparse above."""

    lowest: float  # rad/s
    floor: float  # rad/s; smaller |ωe| are raised to this
    knee: float  # rad/s
    resolved: float  # rad/s; the highest frequency that the panels resolve

    @classmethod
    def of(cls, problem: PanelProblem, lowest_wave_omega: float) -> "Ladder":
        scale = float(np.sqrt(GRAVITY / np.ptp(problem.hull[..., 0])))
        shallow = waves.frequency(LOWEST_KH / problem.depth_m, problem.depth_m) if problem.depth_m < np.inf else 0
        shallow = min(shallow, lowest_wave_omega)
        floor = max(0.3 * scale, shallow)
        resolved = waves.frequency(2 * np.pi / problem.shortest_wave_m, problem.depth_m)
        return cls(max(min(floor, lowest_wave_omega / 2), shallow), floor, 6 * scale, resolved)

    def place(self, omega: Array | float) -> Array:
        bend = np.arctan(omega / self.knee) - np.arctan(self.lowest / self.knee)
        return np.asarray(1.5 * np.log(omega / self.lowest) + 16 * bend)

    def omega(self, place: float) -> float:
        return float(optimize.brentq(lambda omega: self.place(omega) - place, self.lowest / 2, 1e9, xtol=1e-13))

    def raised(self, encounter: Array, omega: Array) -> Array:
        """ωe kept away from zero, where nothing restrains surge, sway and yaw. At rest it is never changed."""
        least = np.maximum(np.minimum(self.floor, omega / 2), self.lowest)
        return np.asarray(np.where(encounter < 0, -1, 1) * np.maximum(np.abs(encounter), least))

    def places(self, highest_omega: float) -> list[float]:
        """Whole places that cover |ωe| up to `highest_omega`."""
        return [float(place) for place in range(max(int(np.ceil(self.place(highest_omega))), 4) + 1)]

    def _misses(self, nodes: dict[float, Array]) -> Iterator[tuple[float, list[float], float]]:
        """Each resolved place, its two neighbours, and how badly the four nearest nodes predict its node."""
        places, size = sorted(nodes), self._size(nodes)
        for index in range(2, len(places) - 2):
            here, around = places[index], [places[index + step] for step in (-2, -1, 1, 2)]
            if here > self.place(self.resolved):
                break
            weights = spline_weights(np.array(around), np.array(here))
            whole_body = np.array([nodes[place][:, 0, :3] for place in (here, *around)])
            miss = np.linalg.norm(np.tensordot(weights, whole_body[1:], 1) - whole_body[0], axis=-1)
            yield here, around[1:3], float((miss / size).max())

    def refinements(self, nodes: dict[float, Array]) -> list[float]:
        """New places beside each resolved node that its neighbours predict badly."""
        doubtful = [(here, beside) for here, beside, miss in self._misses(nodes) if miss > LEAVE_ONE_OUT_TOLERANCE]
        return sorted({(a + b) / 2 for a, beside in doubtful for b in beside if abs(a - b) > FINEST_STEP})

    def too_sharp(self, nodes: dict[float, Array]) -> list[float]:
        """The frequencies in rad/s, rising, of resonances that even the refined nodes do not follow."""
        return [self.omega(here) for here, _, miss in self._misses(nodes) if miss > NOT_FOLLOWED]

    @staticmethod
    def _size(nodes: dict[float, Array]) -> Array:
        """Typical size (parity, row) of the whole-body rows, kept above zero for modes that make no waves."""
        size = np.median([np.linalg.norm(node[:, 0, :3], axis=-1) for node in nodes.values()], axis=0)
        return np.asarray(np.maximum(size, 1e-4 * size.max()))


def spline_weights(places: Array, at: Array) -> Array:
    """Weights (..., node) of a cubic spline through `places`. It never extrapolates."""
    if at.min() < places[0] - 1e-9 or at.max() > places[-1] + 1e-9:
        raise AssertionError("an encounter frequency lies outside the table")
    return np.asarray(interpolate.CubicSpline(places, np.eye(len(places)))(at))
