"""A panel problem, and the linear map from panel pressures to everything that is wanted of it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version

import numpy as np

from seafatigue.hydro import panels
from seafatigue.hydro.common import ANTISYMMETRIC, SYMMETRIC, Array
from seafatigue.hydro.pressure_fit import fitting_rows

METHOD_VERSION = 2  # raise this when a change alters what is stored at a node
NEAREST_PANELS = 4
UNIFORM_STREAM = (-1.0, 0.0, 0.0)


def content_key(method: str, *arrays: Array) -> str:
    """The name under which a solve is cached."""
    digest = hashlib.sha256(method.encode())
    for values in arrays:
        # Rounding to a micrometre lets machines that round differently share a cache.
        digest.update(repr(values.shape).encode() + np.rint(values * 1e6).astype("<i8").tobytes())
    return digest.hexdigest()[:32]


def load_rows(shares: Array, centres: Array, vector_areas: Array) -> Array:
    """Force and moment about the origin (6, panel) of unit pressure on a share of each panel."""
    force = -shares[:, None] * vector_areas
    return np.concatenate([force, np.cross(centres, force)], axis=1).T


@dataclass(frozen=True, eq=False)
class PanelProblem:
    """All that a panel solve depends on. Port half, z = 0 at the waterline, in m."""

    hull: Array  # (panel, 4, 3)
    lid: Array  # (panel, 4, 3)
    depth_m: float
    cuts_m: Array  # (cut,)
    points: Array  # (point, 3) where pressure is wanted
    stream: Array | None = None  # (panel, 3) steady flow past each hull panel per unit speed; None is uniform
    knots: int = 0  # the last points are so many to port and then their twins, for `fitting_rows`

    @cached_property
    def key(self) -> str:
        """A hash of the content, the method and Capytaine's version."""
        method = f"{METHOD_VERSION} {version('capytaine')} {self.depth_m!r}" + f" {self.knots} knots" * bool(self.knots)
        method += " with scattered waves" * self.keeps_scattered_waves
        return content_key(method, self.hull, self.lid, self.cuts_m, self.points, self.stream_at_panels)

    @property
    def keeps_scattered_waves(self) -> bool:
        """Whether the nodes hold the potentials of `still_hull`. The uniform stream does without."""
        return self.stream is not None

    @property
    def stream_at_panels(self) -> Array:
        """(panel, 3). Seen from the ship, which heads along +x, the uniform stream runs aft."""
        return np.broadcast_to(UNIFORM_STREAM if self.stream is None else self.stream, (len(self.hull), 3))

    @cached_property
    def rows(self) -> Array:
        """(parity, row, panel), for the even and the odd part of the pressure.

        Three rows for the whole body, three for the part aft of each cut, then one for each point.
        """
        _, centres = panels.areas_and_centres(self.hull)
        areas = 2 * panels.vector_areas(self.hull)  # both sides
        parts = [load_rows(*panels.aft_parts(self.hull, x), areas) for x in (np.inf, *self.cuts_m)]
        at_points = np.zeros((len(self.points), len(centres)))
        for row, (x, y, z) in zip(at_points, self.points, strict=True):
            squared = ((centres - [x, abs(y), z]) ** 2).sum(axis=1)
            nearest = np.argsort(squared)[:NEAREST_PANELS]
            row[nearest] = 1 / (squared[nearest] + 1e-12)
            row /= row.sum()
        of_even, of_odd = at_points, at_points.copy()
        if self.knots:
            port = slice(-2 * self.knots, -self.knots)
            fitted = fitting_rows(self.hull, self.points[port], at_points[port])
            of_even[port.start :], of_odd[port.start :] = (np.vstack([each, each]) for each in fitted)
        even = np.concatenate([*(part[SYMMETRIC] for part in parts), of_even])
        odd = np.concatenate([*(part[ANTISYMMETRIC] for part in parts), of_odd * np.sign(self.points[:, 1:2])])
        return np.stack([even, odd])

    @cached_property
    def shortest_wave_m(self) -> float:
        """Capytaine's rule of eight panel radii to a wave, on the panels within half that wave of the surface."""
        radii, tops = panels.radii(self.hull), self.hull[..., 2].max(axis=1)
        areas = panels.areas_and_centres(self.hull)[0]
        felt = tops >= tops.max() - 4 * np.median(radii)
        # A few stray large panels do not spoil the solution; a tenth of the area does.
        return 8 * float(np.quantile(radii[felt], 0.9, weights=areas[felt], method="inverted_cdf"))

    @property
    def unknowns(self) -> int:
        return len(self.hull) + len(self.lid)
