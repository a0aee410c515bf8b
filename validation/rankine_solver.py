"""A yardstick: the double-body problem solved in full, with sources on the hull and on a patch of the free surface.

It needs a dense solve for every speed and frequency, and holds for a single hull in deep water. It shares the Rankine
integrals, the steady flow and the incident wave with the product, and nothing of the wave term, the table or the
Doppler shift.
"""

from copy import copy

import numpy as np
from scipy import linalg, sparse

from seafatigue.hydro.common import GRAVITY
from seafatigue.hydro.rankine import Sources, rankine_blocks

BEYOND_ENDS, ABEAM = 0.55, 0.6  # the patch, in lengths
BEACH_BEYOND_ENDS, BEACH_ABEAM = 0.2, 0.3  # where it starts
BEACH_DAMPING, BEACH_FREQUENCY = 0.7, 2  # its strength over the frequency, and the least that this is, times √(g/L)
WIDENING = 1.12  # from one row of panels to the next


def _patch(hull, columns):
    """Corners (column, row, 3) of a grid that follows the waterline; `columns` of them lie along the hull."""
    corners = hull.reshape(-1, 3)
    length = np.ptp(corners[:, 0])
    waterline = corners[abs(corners[:, 2]) < 1e-6 * length]
    x, y, _ = waterline[np.lexsort(waterline.T[1::-1])].T
    step = np.ptp(x) / columns
    along = x[0] + step * np.arange(-int(BEYOND_ENDS * columns), int((1 + BEYOND_ENDS) * columns) + 1)
    half_breadth = np.interp(along + 1e-6 * length, x, y, left=0, right=0)
    out = np.append(0, np.cumsum(0.4 * step * WIDENING ** np.arange(60)))
    out = out[: np.searchsorted(out, ABEAM * length) + 1]
    across = half_breadth[:, None] * (1 - out / out[-1]) + out
    return np.stack(np.broadcast_arrays(along[:, None], across, -1e-7 * length), axis=-1)


class RankinePotentials:
    """Takes the place of a table's `Potentials`."""

    def __init__(self, table, columns):
        self.body, self.rows_of = table.body, table.potentials.rows_of
        hull, flow, grid = self.body.problem.hull, self.body.steady_flow, _patch(self.body.problem.hull, columns)
        patch = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
        sources = Sources.of(np.concatenate([hull, patch.reshape(-1, 4, 3)]))
        count, total = len(hull), len(sources.areas)
        influence = np.empty((2, 4, total, total), dtype=np.float32)  # parity, potential and gradient, point, source
        for block, values in rankine_blocks(sources, np.broadcast_to(np.eye(3)[:, None], (3, total, 3)), np.inf):
            is_hull = (np.arange(total)[block] < count)[:, None]
            port, starboard = (values[:, 0] + is_hull * values[:, 1]).transpose(1, 0, 3, 2)
            influence[..., block] = port + starboard, port - starboard
        self.on_hull, self.on_patch = influence[:, 0, :count].copy(), influence[:, 0, count:].copy()
        self.normal, self.upstream = (
            np.einsum("qcps,pc->qps", influence[:, 1:, :count], np.float32(along))
            for along in (self.body.normals, -flow.stream)
        )
        stream = influence[0, 1:3, count:, :count] @ (flow.outflow / sources.areas[:count]) - [[1], [0]]
        x, y, _ = sources.centres[count:].T
        self._differentiate(patch.shape[:2], grid[1, 0, 0] - grid[0, 0, 0], y, *stream)
        length, stern = np.ptp(hull[..., 0]), hull[..., 0].min()
        along = (abs((x - stern) / length - 0.5) - 0.5 - BEACH_BEYOND_ENDS) / (BEYOND_ENDS - BEACH_BEYOND_ENDS)
        abeam = (y / length - BEACH_ABEAM) / (ABEAM - BEACH_ABEAM)
        self.beach = BEACH_DAMPING * (np.maximum(along, 0) ** 2 + np.maximum(abeam, 0) ** 2)
        self.least_frequency = BEACH_FREQUENCY * np.sqrt(GRAVITY / length)

    def _differentiate(self, shape, step, y, stream_x, stream_y):
        """w·∇ on the grid, biased upstream to third order; and the divergence of w in the surface."""
        columns, rows = shape
        upwind = sparse.diags([-2.0, -3.0, 6.0, -1.0], [-1, 0, 1, 2], (columns, columns)).tolil() / 6
        upwind[0, :3] = [-1.5, 2, -0.5]
        centred = np.gradient(np.eye(columns), axis=0)
        along, central = (sparse.kron(each / step, sparse.eye(rows)) for each in (upwind, centred))
        outward = sparse.kron(sparse.eye(columns), np.gradient(np.eye(rows), axis=0, edge_order=2))
        width, across_lines = outward @ y, stream_y - stream_x * (central @ y)
        self.convection = sparse.diags(stream_x) @ along + sparse.diags(across_lines / width) @ outward
        self.divergence = (central @ (stream_x * width) + outward @ across_lines) / width

    def _solve(self, velocities, encounter, speed):
        """Rows (parity, 2, row, any) of normal velocities (parity, panel, any)."""
        damping = self.beach * max(abs(encounter), self.least_frequency)
        following = sparse.diags(damping - 1j * encounter) + speed * self.convection  # gζ = −Dφ/Dt
        surface = ((following + sparse.diags(speed * self.divergence)) @ following / GRAVITY).astype(np.complex64)
        found = []
        for parity, given in enumerate(velocities):
            system = np.vstack([self.normal[parity], surface @ self.on_patch[parity]])
            sheet = np.arange(len(given), len(system))
            system[sheet, sheet] -= 0.5  # the rise of the water under a sheet of sources
            right = np.pad(given, ((0, len(sheet)), (0, 0))).astype(np.complex64)
            strengths = linalg.lu_solve(linalg.lu_factor(system, overwrite_a=True), right)
            on_hull = np.stack([self.on_hull[parity] @ strengths, self.upstream[parity] @ strengths])
            found.append(self.body.problem.rows[parity] @ on_hull)
        return np.stack(found)

    def diffracted(self, velocities, omega, encounter, speeds):
        """At one speed. The modes are solved with the same matrices, and kept for `radiated`."""
        (speed,), (encounter,) = speeds, encounter
        waves = (velocities[0] + speed * velocities[1]).swapaxes(0, 1)
        both = [np.dstack([self.body.mode_velocities, wave]) for wave in waves]
        self._solved = np.stack([self._solve(*each, speed) for each in zip(both, encounter, strict=True)], axis=-1)
        return self._solved[None, ..., -1, :]

    def radiated(self, encounter, speed):
        return self._solved[..., :-1, :]


def with_rankine_sources(table, columns=64):
    """The same table, but for its potentials."""
    other = copy(table)
    other.potentials = RankinePotentials(table, columns)
    return other
