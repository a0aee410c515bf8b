"""How far a spectral result can be trusted."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr

from seafatigue.fatigue.estimators import Moments, rayleigh
from seafatigue.fatigue.moments import moment_weights
from seafatigue.fatigue.sn_curve import SNCurve
from seafatigue.hydro.common import GRAVITY
from seafatigue.pipeline.assess.stress_in_sea import StressInSea
from seafatigue.pipeline.common import KNOT_M_S, Array
from seafatigue.pipeline.common.log import RunLog
from seafatigue.pipeline.common.result_parts import over
from seafatigue.pipeline.prepare.hotspots import HotSpots

# steady flow: the Froude number beyond which the user is warned, and what goes wrong there
HIGHEST_FROUDE = {
    "uniform": (0.2, 'misjudges resonant motions and side pressures; hydro.steady_flow = "double-body" is truer'),
    "double-body": (
        0.3,
        "leaves out the ship's steady waves, sinkage and trim, and misjudges resonant heave and pitch",
    ),
}
HIGHEST_DEPTH_FROUDE = 0.6  # squat grows as Fh²/√(1 − Fh²), of which a rigid free surface misses a fifth here
# variable: the share beyond which the user is warned, and the warning
WARNINGS = {
    "unresolved_share": (0.1, "of the damage comes from waves shorter than the panels resolve; use smaller panels"),
    "near_zero_share": (0.1, "of the damage comes from encounter frequencies near zero, where linear theory is weak"),
    "energy_outside_share": (
        0.05,
        "of the wave energy lies outside the RAOs' frequencies and does no damage; widen their range",
    ),
}


def describe_speed(speed_kn: float, length_m: float, depth_m: float, steady_flow: str, log: RunLog) -> xr.Dataset:
    """The Froude number at the highest speed. It needs no solve."""
    froude = speed_kn * KNOT_M_S / np.sqrt(GRAVITY * length_m)
    highest, fault = HIGHEST_FROUDE[steady_flow]
    if round(froude, 2) > highest:
        log.warn(f"the Froude number is {froude:.2f}; above {highest} this low-speed theory {fault}")
    depth_froude = speed_kn * KNOT_M_S / np.sqrt(GRAVITY * depth_m)
    if round(depth_froude, 2) > HIGHEST_DEPTH_FROUDE:
        log.warn(
            f"the depth Froude number is {depth_froude:.2f}; above {HIGHEST_DEPTH_FROUDE} a ship squats and "
            "draws the water down, which this theory leaves out"
        )
    return over("", froude_number=froude)


def _rayleigh_rate(m0: Array, m2: Array, probability: Array, curve: SNCurve) -> float:
    (term,) = rayleigh(Moments(m0, m0, m2, m2), curve.slope)  # it uses neither m1 nor m4
    return float(probability @ (term.rate_hz * curve.weibull_damage(term.scale_mpa, term.shape)))


def _doubtful_parts(stress: StressInSea, spots: HotSpots, rows: Array) -> Iterator[tuple[str, int, float, float]]:
    """For each variable of WARNINGS that applies, and each of `rows` here: the doubtful part, and the whole."""
    in_sea, states = stress.loads, stress.exposure.sea.states
    chosen = np.flatnonzero(np.isin(stress.rows, rows))
    for row in stress.rows[chosen]:
        yield "energy_outside_share", row, in_sea.energy_outside_m2, float(states.probability @ states.hs_m**2)
    if not len(chosen) or "resolved" not in in_sea.raos.coords:
        return
    weights = moment_weights(in_sea.encounter_omega, orders=(0, 2))
    is_resolved, is_raised = in_sea.raos["resolved"].values, in_sea.per_condition(in_sea.raos["raised"])[:, None]
    all_weights = np.concatenate([weights, weights * is_resolved, weights * ~is_raised], axis=1)
    moments = in_sea.state_moments(stress.stress_per_load[chosen], all_weights)
    for row, own in zip(stress.rows[chosen], moments.swapaxes(0, 1), strict=True):
        whole, resolved, unraised = (
            _rayleigh_rate(m0, m2, states.probability, spots.curve(row)) for m0, m2 in np.split(own, 3)
        )
        yield "unresolved_share", row, whole - resolved, whole
        yield "near_zero_share", row, whole - unraised, whole


def describe_trust(
    stresses: list[StressInSea], spots: HotSpots, rows: Array, routes: list[str], log: RunLog
) -> xr.Dataset:
    """`rows` are those of the details. A share that does not apply to a detail's RAOs is NaN."""
    sums: dict[tuple[str, int, str], Array] = defaultdict(lambda: np.zeros(2))
    for stress in stresses:
        for name, row, *part_and_whole in _doubtful_parts(stress, spots, rows):
            sums[name, row, stress.exposure.route] += stress.exposure.share * np.array(part_and_whole)
    shares = {name: np.full((len(rows), len(routes)), np.nan) for name in WARNINGS}
    for (name, row, route), (part, whole) in sums.items():
        shares[name][rows.tolist().index(row), routes.index(route)] = np.clip(part / max(whole, 1e-300), 0, 1)
    for name, (limit, text) in WARNINGS.items():
        share = np.nan_to_num(shares[name])
        if share.max() > limit:
            detail, on_route = np.unravel_index(share.argmax(), share.shape)
            log.warn(f"'{spots.names[rows[detail]]}' on '{routes[on_route]}': {share.max():.0%} {text}")
    return over("detail route", **shares)
