"""Two ways to solve the panel equations, in single precision. Matrices are (source, point), so these are Kᵀ w = m.

A real elimination takes a quarter of the arithmetic of a complex one, and K is nearly real: its imaginary part is a sum
of a few plane waves, and a diagonal on the lid. With the waves' amplitudes as further unknowns, the hull's
panels are eliminated in real numbers, and only the lid and the waves are left to a complex system.
"""

import numpy as np
from scipy.linalg import blas, lapack

from seafatigue.hydro.common import Array, real_times

LARGEST_RESIDUAL = 2e-4  # of the right-hand side


def complex_operations(unknowns: int, columns: int) -> float:
    return 8 / 3 * unknowns**3 + 8 * unknowns**2 * columns


def split_operations(hull: int, rest: int, columns: int) -> float:
    """`rest` counts the lid's panels and the plane waves."""
    eliminating = 2 / 3 * hull**3 + 2 * hull * (hull + rest) * (rest + 2 * columns)
    return eliminating + complex_operations(rest, columns)


def solve_complex(system: Array, right: Array) -> Array:
    """The solution (point, column). `system` is overwritten."""
    factors, pivots, _ = lapack.cgetrf(system.T, overwrite_a=True)
    return np.asarray(lapack.cgetrs(factors, pivots, right, trans=1)[0])


def solve_split(
    real: Array, lid_diagonal: Array, sent: Array, felt: Array, right: Array, right_waves: Array, checked: int
) -> Array | None:
    """The hull's part (point, column) of w in (real + i diagonal + i sent feltᵀ) w = right + i sent right_waves.

    `sent` and `felt` are (panel, wave), and the diagonal is that of the last panels. None if the real part of the
    hull's equations is too near singular, as it is in narrow bands of frequency. The residuals of the first `checked`
    columns tell.
    """
    lid, waves = len(lid_diagonal), sent.shape[1]
    hull, rest = len(real) - lid, lid + waves
    # The amplitudes a = i (feltᵀ w − right_waves) give the rows: real w + sent a = right; feltᵀ w + i a = right_waves.
    factors, pivots, zero_pivot = lapack.sgetrf(real[:hull, :hull].T)
    if zero_pivot:
        return None
    beside = np.concatenate([real[:hull, hull:], sent[:hull], right[:hull]], axis=1)
    below = np.concatenate([real[hull:, :hull], felt[:hull].T])
    corner = np.block(
        [[real[hull:, hull:], sent[hull:], right[hull:]], [felt[hull:].T, np.zeros((waves, waves), "f4"), right_waves]]
    )
    beside = _solve_factored(factors, pivots, beside)
    corner -= below @ beside
    del factors, below
    reduced = corner[:, :rest].astype(np.complex64)
    reduced[np.diag_indices(rest)] += 1j * np.concatenate([lid_diagonal, np.ones(waves)])
    others = solve_complex(reduced, corner[:, rest:])
    on_hull = beside[:, rest:] - real_times(beside[:, :rest], others)

    solution = np.concatenate([on_hull, others[:lid]])[:, :checked]
    right, right_waves = right[:, :checked], right_waves[:, :checked]
    amplitudes = 1j * (real_times(felt.T, solution) - right_waves)
    residual = real_times(real, solution) + real_times(sent, amplitudes) - right
    residual[hull:] += 1j * lid_diagonal[:, None] * solution[hull:]
    size = np.linalg.norm(right, axis=0) + np.linalg.norm(sent @ right_waves, axis=0)
    return on_hull if (np.linalg.norm(residual, axis=0) <= LARGEST_RESIDUAL * size).all() else None


def _solve_factored(factors: Array, pivots: Array, right: Array) -> Array:
    """Solves with the transpose of the factored matrix, overwriting `right`. LAPACK's would copy it first."""
    solved = blas.strsm(1.0, factors, right.T, side=1, lower=0, overwrite_b=True)
    solved = blas.strsm(1.0, factors, solved, side=1, lower=1, diag=1, overwrite_b=True)
    order = list(range(len(pivots)))
    for row, other in enumerate(pivots.tolist()):
        order[row], order[other] = order[other], order[row]
    return np.asarray(solved.T[np.argsort(order)])
