"""Which frequencies a hull needs: first those round its resonances, then wherever the stress spectra are rough."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import xarray as xr
from scipy import sparse

from seafatigue.hydro.body import WHOLE
from seafatigue.hydro.common import ANTISYMMETRIC, GRAVITY, MODES
from seafatigue.hydro.resonance import Resonance, resonances
from seafatigue.hydro.response import EncounterTable
from seafatigue.hydro.roll_damping import EquivalentDamping
from seafatigue.hydro.waves import encounter_omega
from seafatigue.pipeline.common import KNOT_M_S, Array
from seafatigue.pipeline.loads.conditions import FINE_HEADING_DEG, Conditions
from seafatigue.pipeline.loads.frequencies import WITHIN_REACH, integration_weights, roughness, too_long_for_peak
from seafatigue.pipeline.loads.raos import at_roll_damping, load_selector
from seafatigue.pipeline.prepare.exposures import Sea
from seafatigue.scatter.mixing import mixing
from seafatigue.scatter.spectra import unit_spectrum

SCAN_PER_NODE = 4
SAMPLED_SHAPES = 200
JUDGED_STRESSES = 48
JUDGED_MOTIONS = ("heave", "roll", "pitch")
# Where the mean sea has under this share of its peak density, a resonance is only sampled, with longer steps.
# If it matters all the same, the stress spectrum is rough there and gets its frequencies then.
FAINT, FAINT_SLACK = 0.1, 3.0
ROUGHEST = 0.01  # of a moment, at one frequency; the integral errs some ten times less
NEGLIGIBLE = 1e-8  # a moment in MPa², m² or deg² at Hs = 1 m; rounding noise is rough too
UNDAMPED_RATIO, UNDAMPED_SHARE = 0.002, 0.1
SHARP_ROLL_RATIO, PREVAILING = 0.1, 1.5  # of critical damping; times the share of a heading, were all alike


@dataclass(frozen=True, eq=False)
class FrequencyNeeds:
    """Of one loading."""

    table: EncounterTable
    damping: EquivalentDamping
    conditions: Conditions
    seas: list[Sea]

    @cached_property
    def _least_roll_damping(self) -> Array:
        """(speed,) in N·m·s."""
        return self.damping.in_regular_roll(0, self.conditions.speeds_kn * KNOT_M_S)

    @cached_property
    def resonances(self) -> list[list[Resonance]]:
        """At each speed, with the least roll damping that any sea can give."""
        table, body = self.table, self.table.body
        nodes = np.log([table.ladder.omega(place) for place in table.potentials.places])
        scan = np.exp(np.interp(np.arange(0, len(nodes) - 0.9, 1 / SCAN_PER_NODE), np.arange(len(nodes)), nodes))
        inertia = body.about_centre(body.inertia[WHOLE])
        return [
            resonances(partial(table.force_per_motion, speed_m_s=speed, roll_damping=damping), inertia, scan)
            for speed, damping in zip(self.conditions.speeds_kn * KNOT_M_S, self._least_roll_damping, strict=True)
        ]

    def just_above(self, highest_omega: float) -> float | None:
        """The highest natural frequency at rest that the waves would excite, were their range somewhat wider.

        Added mass is taken as at `highest_omega`, where the table may end.
        """
        if self.conditions.speeds_kn[0] > 0:  # head seas then reach far higher encounter frequencies
            return None
        body = self.table.body
        stiffness = -body.about_centre(body.static_force[WHOLE])
        inertia = (self.table.force_per_motion(np.array([highest_omega]), 0, 0)[0].real + stiffness) / highest_omega**2
        squared = np.linalg.eigvals(np.linalg.solve(inertia, stiffness)).real / highest_omega**2
        missed = squared[(squared > 1) & (squared < WITHIN_REACH**2)]
        return highest_omega * float(np.sqrt(missed.max())) if len(missed) else None

    @cached_property
    def _mean_seas(self) -> list[tuple[Array, Array, float]]:
        """For each sea: shares (speed, heading, period) of its shapes, weighted as damage is; periods; and gamma."""
        conditions, means = self.conditions, []
        for sea in self.seas:
            states = sea.states
            weight = np.cumsum(np.bincount(states.shape, states.probability * states.hs_m**3))
            quantiles = weight[-1] * (np.arange(SAMPLED_SHAPES) + 0.5) / SAMPLED_SHAPES
            shapes, counts = np.unique(np.searchsorted(weight, quantiles), return_counts=True)
            fields = {name: getattr(states, name)[shapes] for name in ("tp_s", "heading_deg", "energy", "speed_kn")}
            axes = conditions.speeds_kn, conditions.headings_deg
            mix = mixing(replace(states, **fields), *axes, conditions.spread_on, sea.spreading_exponent)
            shares = np.zeros((*map(len, axes), len(mix.tp_s)))
            shares[mix.speed_index, mix.heading_index] = (counts @ mix.weights).reshape(-1, len(mix.tp_s))
            means.append((shares / SAMPLED_SHAPES, mix.tp_s, sea.gamma))
        return means

    def unresolved_heading_deg(self) -> float | None:
        """The quartering heading at which roll peaks sharply, if spread seas prevail there and the headings are coarse.

        There the highest encounter frequency, g / (4 U cos β), is that of roll, so a wide band of waves excites it.
        """
        conditions = self.conditions
        step = 360 / conditions.spread_on.sum()
        rolls = [[each for each in at_speed if each.mode == "roll"] for at_speed in self.resonances]
        spread = [mean[0] for sea, mean in zip(self.seas, self._mean_seas, strict=True) if sea.spreading_exponent]
        if step <= FINE_HEADING_DEG or not spread:
            return None
        is_near, peaks = np.full(spread[0].shape[:2], False), np.zeros(len(rolls))
        off_stern = np.minimum(conditions.headings_deg, 360 - conditions.headings_deg)
        for index, (speed, found) in enumerate(zip(conditions.speeds_kn * KNOT_M_S, rolls, strict=True)):
            if found and found[0].damping_ratio < SHARP_ROLL_RATIO and 4 * speed * found[0].omega > GRAVITY:
                peaks[index] = np.degrees(np.arccos(GRAVITY / (4 * speed * found[0].omega)))
                is_near[index] = np.abs(off_stern - peaks[index]) < step
        near = np.mean([(shares.sum(axis=2) * is_near).sum(axis=1) for shares in spread], axis=0)
        return float(peaks[near.argmax()]) if near.sum() > PREVAILING * 4 * step / 360 else None

    def _mean_spectrum(self, omega: Array) -> Array:
        """(speed, heading, omega) for Hs = 1 m. Each sea counts alike, so a mild route is not neglected."""
        total = np.zeros((len(self.conditions.speeds_kn), len(self.conditions.headings_deg), len(omega)))
        for shares, tp_s, gamma in self._mean_seas:
            total += shares @ unit_spectrum(omega, tp_s[:, None], gamma) / len(self.seas)
        return total

    def _encounter(self, omega: Array) -> Array:
        """|ωe| (speed, heading, omega), as the responses take it."""
        speeds, headings = self.conditions.speeds_kn[:, None, None] * KNOT_M_S, self.conditions.headings_deg[:, None]
        true = encounter_omega(omega, headings, speeds, self.table.body.problem.depth_m)
        return np.asarray(np.abs(self.table.ladder.raised(true, omega)))

    def too_long_for_resonances(self, omega_and_middles: Array) -> Array:
        """Marks the steps that leave any resonance unresolved, at any speed and heading."""
        density = self._mean_spectrum(omega_and_middles[1::2])
        slack = np.where(density > FAINT * density.max(), 1, FAINT_SLACK)
        is_oblique = self.conditions.headings_deg % 180 != 0
        marked = np.full(density.shape[-1], False)
        for at_speed, encounter, own in zip(self.resonances, self._encounter(omega_and_middles), slack, strict=True):
            for mode, natural, half_width in at_speed:
                excited = is_oblique if MODES.index(mode) in ANTISYMMETRIC else slice(None)
                marked |= too_long_for_peak(encounter[excited], natural, half_width, own[excited]).any(axis=0)
        return marked

    def _spectra(self, raos: xr.DataArray, stress_per_load: sparse.csr_array) -> Iterator[Array]:
        """Spectra (response, condition, omega) in the mean sea of a sample of the stresses, and then of the motions."""
        loaded = np.flatnonzero(np.diff(stress_per_load.indptr))
        sample = stress_per_load[loaded[:: max(-(-len(loaded) // JUDGED_STRESSES), 1)]]
        judged = sparse.csr_array(sparse.vstack([sample, load_selector(raos, JUDGED_MOTIONS)]))
        used, waves = np.unique(judged.indices), self._mean_spectrum(raos["omega_rad_s"].values)
        loads = raos.isel(load=used)
        is_linear = self.damping.viscous.is_linear
        for values in [loads.values, *([] if is_linear else [at_roll_damping(loads, self._least_roll_damping)])]:
            responses = judged[:, used] @ values.reshape(len(used), -1)
            yield (np.abs(responses) ** 2 * waves.ravel()).reshape(len(responses), -1, waves.shape[-1])

    def too_long_for_stresses(self, raos: xr.DataArray, stress_per_load: sparse.csr_array) -> Array:
        """Marks the steps beside each frequency at which m0 or m2 of a stress has not converged."""
        omega = raos["omega_rad_s"].values
        weights, is_rough = integration_weights(omega), np.full(len(omega), False)
        squared = self._encounter(omega).reshape(-1, len(omega)) ** 2
        for spectra in self._spectra(raos, stress_per_load):
            for integrand in (spectra, spectra * squared):
                moment = integrand.sum(axis=1) @ weights + NEGLIGIBLE
                is_rough |= (roughness(omega, integrand).sum(axis=1) * weights > ROUGHEST * moment[:, None]).any(axis=0)
        return np.asarray(is_rough[:-1] | is_rough[1:])

    def undamped(self, raos: xr.DataArray, stress_per_load: sparse.csr_array) -> list[Resonance]:
        """The resonances that have next to no damping, and yet give much of a stress."""
        omega, found = raos["omega_rad_s"].values, []
        for speed, at_speed in enumerate(self.resonances):
            for peak in (each for each in at_speed if each.damping_ratio < UNDAMPED_RATIO):
                if peak.mode == "roll" and not self.damping.viscous.is_linear:
                    continue  # its damping grows with the motion
                is_near = np.abs(self._encounter(omega) / peak.omega - 1) < 5 * UNDAMPED_RATIO
                is_near[np.arange(len(is_near)) != speed] = False
                of_stresses = next(self._spectra(raos, stress_per_load))[: -len(JUDGED_MOTIONS)]
                variance = of_stresses * integration_weights(omega)
                part = variance[:, is_near.reshape(-1, len(omega))].sum(axis=1)
                found += [peak] if (part > UNDAMPED_SHARE * variance.sum(axis=(1, 2)) + NEGLIGIBLE).any() else []
        return found
