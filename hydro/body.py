"""A floating body in one loading: its inertia, stiffness and damping, whole and aft of each cut.

Matrices are (part, 6, mode) about the origin, in SI units. The first part is the whole body, and is built
from the same sums as the others, so loads close at the bow.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seafatigue.hydro import panels
from seafatigue.hydro.common import ANTISYMMETRIC, GRAVITY, ROLL, SYMMETRIC, Array
from seafatigue.hydro.mass import Masses, motion_at
from seafatigue.hydro.problem import PanelProblem
from seafatigue.hydro.steady import LEVEL, SteadyFlow

WHOLE, AFT_OF_CUTS = 0, slice(1, None)  # along the axis of parts


def unfold_rows(rows: Array, parts: int) -> tuple[Array, Array]:
    """From (parity, row, ...) to loads (part, 6, ...) and pressures (parity, point, ...)."""
    loads = np.empty((parts, 6, *rows.shape[2:]), dtype=rows.dtype)
    loads[:, SYMMETRIC], loads[:, ANTISYMMETRIC] = rows[:, : 3 * parts].reshape(2, parts, 3, *rows.shape[2:])
    return loads, rows[:, 3 * parts :]


def unfold_modes(rows: Array) -> Array:
    """From (parity, row, 3 modes of that parity, ...) to (parity, row, 6 modes, ...)."""
    full = np.zeros((*rows.shape[:2], 6, *rows.shape[3:]), dtype=rows.dtype)
    full[0][:, SYMMETRIC], full[1][:, ANTISYMMETRIC] = rows
    return full


def by_parity(values: Array) -> Array:
    """From (any, 6 modes) to (parity, any, 3 modes of that parity)."""
    return np.stack([values[:, SYMMETRIC], values[:, ANTISYMMETRIC]])


def rise(points: Array) -> Array:
    """Upward displacement (point, mode) per unit motion at the origin."""
    x, y, _ = points.T
    return np.column_stack([0 * x, 0 * x, 1 + 0 * x, y, -x, 0 * x])


@dataclass(frozen=True, eq=False)
class Body:
    """Heights are from the waterline."""

    problem: PanelProblem
    masses: Masses
    density_kg_m3: float
    neutral_axes_m: Array  # (cut,)
    extra_damping: Array  # (6,) at the centre of gravity
    mooring_stiffness: Array  # (6,) at `mooring_point`
    mooring_point: Array  # (3,)
    steady_flow: SteadyFlow | None = None  # None is the uniform stream

    def in_flow(self, flow: SteadyFlow) -> "Body":
        return replace(self, problem=replace(self.problem, stream=flow.stream), steady_flow=flow)

    @property
    def parts(self) -> int:
        return len(self.problem.cuts_m) + 1

    @cached_property
    def centres(self) -> Array:
        return panels.areas_and_centres(self.problem.hull)[1]

    @cached_property
    def normals(self) -> Array:
        areas = panels.vector_areas(self.problem.hull)
        return np.asarray(areas / np.linalg.norm(areas, axis=1, keepdims=True))

    @cached_property
    def mode_velocities(self) -> Array:
        """(parity, panel, 6): α·n of the parity's three modes, then their −m, which in a uniform stream is n·∂α/∂x."""
        n = self.normals
        shape = np.concatenate([n, np.cross(self.centres, n)], axis=1)
        slope = np.concatenate([0 * n, np.cross([1.0, 0, 0], n)], axis=1)
        if self.steady_flow:
            slope += self.steady_flow.normal_slopes
        return np.concatenate([by_parity(shape), by_parity(slope)], axis=2)

    @property
    def carried_velocities(self) -> Array:
        """The part of `mode_velocities` that only carries the steady flow along with a level motion of the hull."""
        carried = np.zeros((len(self.centres), 6))
        if self.steady_flow:
            carried[:, LEVEL] = self.steady_flow.normal_slopes[:, LEVEL]
        return np.concatenate([0 * by_parity(carried), by_parity(carried)], axis=2)

    @cached_property
    def steady_restoring(self) -> tuple[Array, Array]:
        """Loads (part, 6, mode) and pressures (parity, point, 3) per unit motion and U², from the steady pressure."""
        per_motion = self.steady_flow.pressure_per_motion if self.steady_flow else np.zeros((len(self.centres), 6))
        rows = self.density_kg_m3 * self.problem.rows @ by_parity(per_motion)
        return unfold_rows(unfold_modes(rows), self.parts)[0], unfold_rows(rows, self.parts)[1]

    @cached_property
    def _mass_parts(self) -> list[Masses]:
        return [self.masses, *(self.masses.aft_of(x) for x in self.problem.cuts_m)]

    @cached_property
    def inertia(self) -> Array:
        return np.array([part.inertia() for part in self._mass_parts])

    @cached_property
    def static_force(self) -> Array:
        """Force per unit motion from the change of hydrostatic pressure, turned gravity and the mooring."""
        pressure = -self.density_kg_m3 * GRAVITY * rise(self.centres)
        rows = self.problem.rows @ by_parity(pressure)
        buoyancy, _ = unfold_rows(unfold_modes(rows), self.parts)
        fairlead = motion_at(self.mooring_point)
        holds_mooring = np.append(True, self.problem.cuts_m >= self.mooring_point[0])
        mooring = holds_mooring[:, None, None] * (fairlead.T @ np.diag(self.mooring_stiffness) @ fairlead)
        return np.asarray(buoyancy + np.array([part.tilted_weight() for part in self._mass_parts]) - mooring)

    def _shared_by_inertia(self, at_centre: Array) -> Array:
        """Loads (6, ...) at the centre of gravity as (part, 6, ...): each part takes what its inertia would resist."""
        whole = motion_at(self.masses.centre_m).T @ at_centre
        return np.asarray(self.inertia @ np.linalg.solve(self.inertia[WHOLE], whole))

    @cached_property
    def unit_roll_moment(self) -> Array:
        """Loads (part, 6) of a roll moment of 1 N·m, such as viscous damping exerts."""
        return self._shared_by_inertia(np.eye(6)[ROLL])

    def damping(self, roll_damping: float) -> Array:
        """Extra damping, and viscous roll damping in N·m·s."""
        at_centre = np.diag(self.extra_damping + roll_damping * np.eye(6)[ROLL])
        return self._shared_by_inertia(at_centre @ motion_at(self.masses.centre_m))

    def about_centre(self, matrix: Array) -> Array:
        """A whole-body matrix (..., 6, 6) for motions of, and moments about, the centre of gravity."""
        back = motion_at(-self.masses.centre_m)
        return np.asarray(back.T @ matrix @ back)
