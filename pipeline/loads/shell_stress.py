"""A solved shell model's stresses as combinations of load RAOs, and how well its loads agree with the hull's."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from scipy import sparse

from seafatigue.hydro.common import ROLL, SECTION_LOADS
from seafatigue.pipeline.common import Array
from seafatigue.pipeline.common.load_names import ACCELERATIONS, make_label
from seafatigue.pipeline.common.log import RunLog
from seafatigue.pipeline.common.result_parts import facts
from seafatigue.pipeline.loads.raos import encounter_grid, load_selector
from seafatigue.pipeline.prepare.hotspots import PROTECTION, HotSpots
from seafatigue.pipeline.prepare.shell_loads import ShellStudy
from seafatigue.pipeline.prepare.shell_model import ShellSpot
from seafatigue.structure.shell.unit_stresses import UnitResponse

TOLERANCE = 0.02  # of the peak
MOMENTS = ("vertical_bending", "horizontal_bending")


@dataclass(frozen=True, eq=False)
class SolvedShell:
    study: ShellStudy
    responses: dict[str, UnitResponse]  # by loading
    spots: dict[str, ShellSpot]  # by name
    was_kept: bool  # in the cache

    def calm_factors(self, loading: str) -> Array:
        """(case,) with the shell wet up to the still waterline, and no further."""
        factors = np.ones(len(self.study.case_labels(loading)))
        factors[self.study.splash_cases(loading)] = 0
        return factors

    def read(self, loading: str, name: str) -> Array:
        """MPa per unit (case,) at a hot spot."""
        readout = self.spots[name].readout
        return np.asarray(np.tensordot(readout.factors, self.responses[loading].stresses_mpa[readout.shells], 2))


def with_shell_stresses(spots: HotSpots, solved: SolvedShell) -> HotSpots:
    """The hot spots, with the places and coefficients of those in the model. The splash zone waits for the seas."""
    study, rows = solved.study, np.flatnonzero(np.isin(spots.names, list(solved.spots)))
    labels = list(dict.fromkeys([*spots.labels, *(label for name in study.loads for label in study.case_labels(name))]))
    column, shape = {label: index for index, label in enumerate(labels)}, (len(spots.names), len(labels))
    terms = {}
    for loading in study.loads:
        columns = np.array([column[label] for label in study.case_labels(loading)])
        values = [spots.scf[row] * solved.read(loading, spots.names[row]) for row in rows]
        places = np.repeat(rows, len(columns)), np.tile(columns, len(rows))
        calm = np.reshape(values, (-1, len(columns))) * solved.calm_factors(loading)
        terms[loading] = sparse.csr_array((calm.ravel(), places), shape)
    others, position_m, thickness_factor = (
        each.copy() for each in (spots.stress_per_load, spots.position_m, spots.thickness_factor)
    )
    others.resize(shape)
    for row in rows.tolist():
        _, position_m[row], own_mm = solved.spots[spots.names[row]]
        thickness_mm = np.array(spots.listed[row].thickness_mm or own_mm)
        thickness_factor[row] = [
            spots.curve(row, each).thickness_factor(thickness_mm) for each in range(len(PROTECTION))
        ]
    return replace(
        spots, labels=labels, stress_per_load=others, position_m=position_m, thickness_factor=thickness_factor,
        shell_terms=terms,
    )  # fmt: skip


def _without_roll_damping(moment: Array, raos: xr.DataArray) -> Array:
    """A roll moment (speed, heading, omega), less the part that is in step with the roll rate.

    That is the viscous damping, which acts on the ship and is in no pressure. A wrong shape follows the angle.
    """
    rate = 1j * encounter_grid(raos) * raos.sel(load="roll").values
    damping = (moment * rate.conj()).real.sum(axis=(1, 2)) / ((abs(rate) ** 2).sum(axis=(1, 2)) + 1e-30)
    return np.asarray(moment - damping[:, None, None] * rate)


def describe_balance(solved: SolvedShell, by_loading: dict[str, xr.DataArray], log: RunLog) -> list[xr.Dataset]:
    """The largest differences over all speeds, headings and the waves that the panels resolve, against the peaks."""
    description, cuts_m = [], solved.study.geometry.checked_cuts_m
    for loading, raos in by_loading.items():
        raos = raos.isel(omega_rad_s=raos["resolved"].values)
        selector = load_selector(raos, [*solved.study.case_labels(loading), *ACCELERATIONS])
        factors, values = (
            np.append(solved.calm_factors(loading), np.ones(6)),
            raos.values.reshape(raos.sizes["load"], -1),
        )
        applied, *carried = (each * factors @ selector for each in solved.responses[loading].resultants)
        inertia = applied * np.isin(raos["load"], ACCELERATIONS)
        unbalanced = np.tensordot(applied, raos.values, 1)
        unbalanced[ROLL] = _without_roll_damping(unbalanced[ROLL], raos)
        left, scale = (abs(each).reshape(2, -1).max(axis=1) for each in (unbalanced, inertia @ values))
        # In a part of the ship, the moments at its ends outweigh its own inertia.
        of_hull = {
            name: np.array([raos.sel(load=make_label(name, x)).values.ravel() for x in cuts_m]) for name in MOMENTS
        }
        force, moment = left / np.maximum(scale, [0, abs(of_hull[MOMENTS[0]]).max()])
        description.append(facts("shell balance", loading, force_left_over_share=force, moment_left_over_share=moment))
        if max(force, moment) > TOLERANCE:
            log.warn(
                f"loading '{loading}': {max(force, moment):.1%} of the loads on the shell model did not balance and "
                "went into inertia relief; the model's shape differs from the hull's, the panels are too large, or a "
                "mooring pulls on it"
            )
        for name, hull in of_hull.items():
            model = np.array([each[SECTION_LOADS.index(name)] @ values for each in carried])
            differences = abs(model - hull).max(axis=1) / abs(hull).max()
            for x, own, other, share in zip(
                cuts_m, abs(model).max(axis=1), abs(hull).max(axis=1), differences, strict=True
            ):
                item = f"{loading}, {name.replace('_', ' ')} at {x:g} m"
                description.append(
                    facts("shell moments", item, model_peak_knm=own, hull_peak_knm=other, difference_share=share)
                )
            if differences.max() > TOLERANCE:
                log.warn(
                    f"loading '{loading}': the shell model's {name.replace('_', ' ')} differs from the hull's by "
                    f"{differences.max():.1%} of its peak, at x = {cuts_m[differences.argmax()]:g} m; the model's "
                    "shape differs from the hull's, or the panels are too large"
                )
    return description
