"""One node of the table over encounter frequency: W0 = L S K⁻¹ and W1 = −L (w·∇S) K⁻¹, with w the stream."""

from functools import lru_cache

import numpy as np

from seafatigue.hydro import elimination, still_hull, waves
from seafatigue.hydro.common import Array, HullError
from seafatigue.hydro.problem import PanelProblem
from seafatigue.hydro.rankine import Sources, rankine_blocks
from seafatigue.hydro.wave_term import Tables, WaveTerm

BLOCK = 64  # sources looked up at a time
SPLIT_WORTH = 0.7  # of the complex elimination's arithmetic; the split one also copies more
TYPICAL_PLANE_WAVES, OPERATIONS_PER_S = 50, 6.5e10  # for the estimate of time
POTENTIAL, NORMAL, UPSTREAM = range(3)  # a source's potential, and its slopes along the normal and against the stream


def _diagonals(system: Array) -> Array:
    """A view (parity, panel)."""
    return system.reshape(2, -1)[:, :: system.shape[1] + 1]


class _Equations:
    """Builds Kᵀ (parity, source, point) and [L S, −L w·∇S]ᵀ (parity, source, 2 × row), and solves them."""

    def __init__(self, problem: PanelProblem) -> None:
        self.depth_m, self.hull_count, count = problem.depth_m, len(problem.hull), problem.unknowns
        self.sources = sources = Sources.of(np.concatenate([problem.hull, problem.lid]))
        upstream = np.pad(-problem.stream_at_panels, ((0, len(problem.lid)), (0, 0)))
        self.directions = np.stack([sources.normals, upstream])
        self.rows = np.ascontiguousarray(problem.rows.swapaxes(1, 2), dtype=np.float32)
        centred = sources.centres - [sources.centres[:, 0].mean(), 0, 0]
        geometry = centred.T, sources.areas, self.directions.swapaxes(1, 2)
        self.geometry = [np.ascontiguousarray(values, dtype=np.float32) for values in geometry]

        self.rankine_system = np.empty((2, count, count), dtype=np.float32)
        self.rankine_right = np.empty((2, count, 2 * self.rows.shape[2]), dtype=np.float32)
        for block, images in rankine_blocks(sources, self.directions, problem.depth_m):
            sides = images.sum(axis=1)
            values = np.stack([sides[:, 0] + sides[:, 1], sides[:, 0] - sides[:, 1]], axis=1, dtype=np.float32)
            self.rankine_system[:, block], self.rankine_right[:, block] = values[NORMAL], self._mapped(values)

    def _mapped(self, values: Array) -> Array:
        """From (3, parity, any, point) to (parity, any, 2 × row)."""
        on_hull = values[..., : self.hull_count]
        return np.concatenate([on_hull[POTENTIAL] @ self.rows, on_hull[UPSTREAM] @ self.rows], axis=2)

    def _fill(self, tables: Tables, system: Array, with_rankine: bool) -> Array:
        """Writes the real or imaginary part of Kᵀ into `system`, and returns that part of the right-hand side."""
        from seafatigue.hydro.lookup import wave_influence

        count, right = system.shape[1], np.empty_like(self.rankine_right)
        space = np.empty(6 * BLOCK * count, dtype=np.float32)
        for start in range(0, count, BLOCK):
            block = slice(start, min(start + BLOCK, count))
            values = space[: 6 * (block.stop - start) * count].reshape(3, 2, -1, count)
            wave_influence(start, *self.geometry, *tables, values)
            np.add(values[NORMAL], self.rankine_system[:, block] if with_rankine else 0, out=system[:, block])
            right[:, block] = self._mapped(values)
        return right + self.rankine_right if with_rankine else right

    def solve_split(self, wave: WaveTerm, more: Array) -> list[Array] | None:
        """For each parity (hull panel, column), mostly in real numbers; None if that is not accurate.

        The columns are 2 × row, and then those of the further real right-hand sides `more` (parity, source, any).
        """
        system = np.empty_like(self.rankine_system)
        right = np.concatenate([self._fill(wave.real_part(), system, with_rankine=True), more], axis=2)
        _diagonals(system)[:] += wave.lid_diagonal.real
        lid_diagonal = wave.lid_diagonal.imag[self.hull_count :].astype(np.float32)
        plane = wave.plane_waves(self.directions)
        sent = -plane[POTENTIAL] * self.sources.areas[:, None].astype(np.float32)
        solved, checked = [], self.rankine_right.shape[2]
        right_waves = np.pad(self._mapped(plane.swapaxes(2, 3)), ((0, 0), (0, 0), (0, more.shape[2])))
        for real, *others in zip(system, sent, plane[NORMAL], right, right_waves, [checked] * 2, strict=True):
            if (solution := elimination.solve_split(real, lid_diagonal, *others)) is None:
                return None
            solved.append(solution)
        return solved

    def solve_complex(self, wave: WaveTerm, more: Array) -> list[Array]:
        """The same, in complex numbers throughout."""
        system = np.empty(self.rankine_system.shape, dtype=np.complex64)
        right = self._fill(wave.real_part(), system.real, with_rankine=True)
        right = right + 1j * self._fill(wave.imaginary_part(), system.imag, with_rankine=False)
        right = np.concatenate([right, more], axis=2)
        _diagonals(system)[:] += wave.lid_diagonal
        return [elimination.solve_complex(*parts)[: self.hull_count] for parts in zip(system, right, strict=True)]

    def solve(self, k: float, more: Array) -> Array:
        """(parity, hull panel, column). Very short waves need so many plane waves that splitting saves nothing."""
        wave = WaveTerm(self.sources, k, self.depth_m)
        count, columns = self.rankine_right.shape[1:]
        rest = count - self.hull_count + wave.plane_wave_count
        split = elimination.split_operations(self.hull_count, rest, columns)
        saves = split < SPLIT_WORTH * elimination.complex_operations(count, columns)
        solved = self.solve_split(wave, more) if saves else None
        return np.stack(solved or self.solve_complex(wave, more))


@lru_cache(maxsize=1)
def _slot(key: str) -> list[_Equations]:
    """Keeps the last problem's equations in each process."""
    return []


def forget() -> None:
    """Frees all that is kept of the last problem."""
    _slot.cache_clear()


def solve_node(problem: PanelProblem, omega: float) -> Array:
    """(parity, W0 or W1, row, panel) at |ωe| = `omega` in rad/s. Any scattered waves follow as further rows."""
    slot = _slot(problem.key)
    if not slot:
        slot.append(_Equations(problem))
    k, sources = float(waves.wavenumber(np.array(omega), problem.depth_m)), slot[0].sources
    more = np.empty((2, len(sources.areas), 0), dtype=np.float32)
    if problem.keeps_scattered_waves:
        more = still_hull.incident_waves(sources, k, problem.depth_m)
    of_rows, of_waves = np.split(slot[0].solve(k, more), [2 * problem.rows.shape[1]], axis=2)
    node = of_rows.swapaxes(1, 2).reshape(2, 2, -1, len(problem.hull))
    if problem.keeps_scattered_waves:
        node = np.concatenate([node, still_hull.node_rows(of_waves, sources, k)], axis=2)
    if not np.isfinite(node).all():
        raise HullError(
            f"the panel solve at {omega:.3g} rad/s is not finite; the mesh may have overlapping panels. "
            "Set hull.panel_size_m to remesh it"
        )
    return np.ascontiguousarray(node, dtype=complex)


def node_bytes(problem: PanelProblem) -> int:
    """Size of one stored node."""
    rows = 3 + 3 * len(problem.cuts_m) + len(problem.points) + still_hull.NODE_ROWS * problem.keeps_scattered_waves
    return 4 * 16 * rows * problem.unknowns


def solve_bytes(problem: PanelProblem) -> float:
    """Peak memory of a process that solves nodes: the Rankine terms, one node's equations, the interpreter."""
    return 38.0 * problem.unknowns**2 + 6 * node_bytes(problem) + 3.3e8


def solve_seconds(problem: PanelProblem) -> float:
    """Rough time of a typical node on one core: tables, looking up, elimination. See docs/benchmarks.md."""
    count, columns = problem.unknowns, 2 * (3 + 3 * len(problem.cuts_m) + len(problem.points))
    tables, pair = (0.004, 2.4e-8) if np.isinf(problem.depth_m) else (0.015, 3.6e-8)
    operations = elimination.split_operations(len(problem.hull), len(problem.lid) + TYPICAL_PLANE_WAVES, columns)
    return tables + pair * count**2 + 2 * (operations + 6 * count**2 * columns) / OPERATIONS_PER_S
