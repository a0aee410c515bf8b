"""Types, constants, the error and a product shared within this package."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
GRAVITY = 9.81  # m/s²
MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
HEAVE, ROLL = MODES.index("heave"), MODES.index("roll")
SECTION_LOADS = (
    "axial_force", "horizontal_shear", "vertical_shear", "torsion", "vertical_bending", "horizontal_bending",
)  # fmt: skip
SYMMETRIC = [0, 2, 4]  # modes and loads that are even in y
ANTISYMMETRIC = [1, 3, 5]


class HullError(ValueError):
    """A hull, its masses or a tower cannot be analysed as described."""


def real_times(real: Array, values: Array) -> Array:
    """A real matrix (any, first) times complex `values` (first, ...) in single precision. The matrix stays real."""
    flat = np.ascontiguousarray(values, dtype=np.complex64).reshape(len(values), -1).view(np.float32)
    product = real.astype(np.float32, copy=False) @ flat
    return np.asarray(product.view(np.complex64).reshape(-1, *values.shape[1:]))
