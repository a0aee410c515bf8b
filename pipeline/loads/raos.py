"""The one form in which RAOs reach the assessment, whatever their source.

It is a complex array over `DIMS`, for one loading: the load per metre of wave amplitude, with its phase as a lead.

| Coordinate or attribute | Over | Meaning |
|---|---|---|
| `spread_on` | heading | Directional spreading uses this heading |
| `load_in_results`, `speed_in_results` | load, speed | It goes into raos.nc |
| `heading_in_table`, `omega_in_table` | heading, frequency | It goes into raos.csv too |
| `omega_weight` | frequency | Its weight in integrals, in rad/s |
| `water_depth_m` | | Infinite in deep water |

RAOs of a hull also have:

| `resolved` | frequency | The panels resolve this wave |
| `raised` | speed, heading, frequency | The encounter frequency was raised to its floor |
| `waterline_load`, `height_above_water_m` | load | For the splash zone of a pressure; else empty and NaN |
| `centre_of_gravity_m` | | Where the accelerations are taken |
| `roll_damping` | | Its `EquivalentDamping` |

If that damping grows with the motion, they also have what gives the RAOs at any other:

| `rao_roll_damping` | speed | The viscous damping of these RAOs, in N·m·s |
| `per_roll_moment` | all | The loads under a roll moment of 1 N·m |
| `roll_rate`, `roll_rate_per_moment` | speed, heading, frequency | In rad/s, in the wave and under that moment |
"""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from scipy import sparse

from seafatigue.fatigue.moments import trapezoid_weights
from seafatigue.hydro.waves import encounter_omega
from seafatigue.pipeline.case.hydro import Hydro
from seafatigue.pipeline.common import KNOT_M_S, Array
from seafatigue.pipeline.prepare.hotspots import HotSpots

DIMS = ("load", "speed_kn", "heading_deg", "omega_rad_s")
MOST_SPEEDS_IN_RESULTS = 4  # of more, only the lowest and the highest


def load_raos(
    values: Array, loads: Sequence[str], speeds_kn: Array, headings_deg: Array, omega: Array, depth_m: float,
    own_coords: Mapping[str, object] | None = None,
) -> xr.DataArray:  # fmt: skip
    """Labels `values`. The flags are those of an imported file; other sources assign their own."""
    is_end_speed = (speeds_kn == speeds_kn[0]) | (speeds_kn == speeds_kn[-1])
    coords = dict(zip(DIMS, (np.array(loads, dtype=object), speeds_kn, headings_deg, omega), strict=True)) | {
        "spread_on": ("heading_deg", np.full(len(headings_deg), True)),
        "load_in_results": ("load", np.full(len(loads), False)),
        "speed_in_results": ("speed_kn", is_end_speed | (len(speeds_kn) <= MOST_SPEEDS_IN_RESULTS)),
        "heading_in_table": ("heading_deg", np.full(len(headings_deg), True)),
        "omega_weight": ("omega_rad_s", trapezoid_weights(omega)),
        "omega_in_table": ("omega_rad_s", np.full(len(omega), True)),
    }
    return xr.DataArray(values, {**coords, **(own_coords or {})}, DIMS, attrs={"water_depth_m": depth_m})


def encounter_grid(raos: xr.DataArray) -> Array:
    """The encounter frequencies (speed, heading, omega) in rad/s; negative where the ship overtakes the waves."""
    speeds, headings = raos["speed_kn"].values[:, None, None] * KNOT_M_S, raos["heading_deg"].values[:, None]
    return encounter_omega(raos["omega_rad_s"].values, headings, speeds, raos.attrs["water_depth_m"])


def load_selector(raos: xr.DataArray, names: Sequence[str]) -> sparse.csr_array:
    """(name, load): 1 where the name is that of a load of the RAOs."""
    loads = raos.get_index("load").get_indexer(list(names))
    rows = np.flatnonzero(loads >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, loads[rows])), shape=(len(names), raos.sizes["load"]))


def stress_per_load(spots: HotSpots, rows: Array, loading: str, raos: xr.DataArray) -> sparse.csr_array:
    """(row, load of the RAOs) in MPa per unit."""
    by_name = spots.coefficients(loading, raos.attrs.get("centre_of_gravity_m"))[rows]
    return sparse.csr_array(by_name @ load_selector(raos, spots.labels))


def damping_moment(roll_rate: Array, rate_per_moment: Array, more_damping: Array) -> Array:
    """The roll moment of `more_damping` (N·m·s), which itself changes the roll rate that it opposes."""
    return np.asarray(-more_damping * roll_rate / (1 + more_damping * rate_per_moment))


def at_roll_damping(raos: xr.DataArray, damping: Array | float) -> Array:
    """The RAOs' values with another viscous roll damping in N·m·s: one, or one for each speed."""
    more = (damping - raos["rao_roll_damping"].values)[:, None, None]
    moment = damping_moment(raos["roll_rate"].values, raos["roll_rate_per_moment"].values, more)
    return np.asarray(raos.values + raos["per_roll_moment"].values * moment)


def omega_grid(hydro: Hydro, step: float) -> Array:
    """Equal steps from the lowest wave frequency, ending on the highest, in rad/s."""
    lowest, highest = hydro.omega_min_rad_s, hydro.omega_max_rad_s
    steps = np.ceil((highest - lowest) / step - 1e-6)
    return np.unique(np.minimum(lowest + step * np.arange(steps + 1), highest).round(10))


def in_table(omega: Array, hydro: Hydro) -> tuple[str, Array]:
    """The coordinate `omega_in_table` of a computed RAO: raos.csv keeps the step that the case asks for."""
    return "omega_rad_s", np.isin(omega, omega_grid(hydro, hydro.omega_step_rad_s))
