"""Load RAOs in one sea: the thin layer between the labelled RAOs and the NumPy kernels of the moments."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from scipy import sparse

from seafatigue.fatigue.moments import MomentKernel, moment_weights
from seafatigue.pipeline.assess.roll_damping import DampedKernel, RollInSea
from seafatigue.pipeline.common import Array
from seafatigue.pipeline.loads.raos import DIMS, at_roll_damping, encounter_grid
from seafatigue.pipeline.prepare.exposures import Sea
from seafatigue.scatter.mixing import Mixing, mixing
from seafatigue.scatter.spectra import energy_below, unit_spectrum


@dataclass(frozen=True, eq=False)
class RaosInSea:
    """A *condition* is one speed and heading. Only those that the sea calls for are kept."""

    raos: xr.DataArray
    sea: Sea

    @cached_property
    def omega(self) -> Array:
        return np.asarray(self.raos["omega_rad_s"])

    @cached_property
    def _mixing(self) -> Mixing:
        speeds, headings, spread_on = (self.raos[name].values for name in ("speed_kn", "heading_deg", "spread_on"))
        return mixing(self.sea.states, speeds, headings, spread_on, self.sea.spreading_exponent)

    @cached_property
    def _unit_spectra(self) -> Array:
        """Density (period, omega) for Hs = 1 m."""
        return unit_spectrum(self.omega, self._mixing.tp_s[:, None], self.sea.gamma)

    def per_condition(self, values: xr.DataArray) -> Array:
        """From values over speed, heading, frequency and perhaps load, to ([load,] condition, omega)."""
        ordered = values.variable.transpose(..., *DIMS[1:]).values
        *loads, speeds, headings, frequencies = ordered.shape
        if len(self._mixing.speed_index) == speeds * headings:  # all are used, in their own order: no copy
            return np.asarray(ordered.reshape(*loads, speeds * headings, frequencies))
        return np.asarray(ordered[..., self._mixing.speed_index, self._mixing.heading_index, :])

    @cached_property
    def encounter_omega(self) -> Array:
        """(condition, omega) in rad/s."""
        return np.asarray(encounter_grid(self.raos)[self._mixing.speed_index, self._mixing.heading_index])

    def moment_weights(self, *orders: int) -> Array:
        """|ωe|ⁿ as (condition, order, omega)."""
        return moment_weights(self.encounter_omega, orders)

    def kernel(self, frequency_weights: Array | None = None) -> MomentKernel:
        """For the RAOs as they stand; by default of m0, m1, m2 and m4."""
        weights = moment_weights(self.encounter_omega) if frequency_weights is None else frequency_weights
        return MomentKernel(weights, self._unit_spectra * self.raos["omega_weight"].values, self._mixing.weights)

    @cached_property
    def roll(self) -> RollInSea | None:
        """None unless the roll damping depends on the sea state."""
        if "per_roll_moment" not in self.raos.coords:
            return None
        return RollInSea(
            self.raos.attrs["roll_damping"],
            self.sea.states,
            self.kernel(self.moment_weights(0)),
            self.per_condition(self.raos["roll_rate"]),
            self.per_condition(self.raos["roll_rate_per_moment"]),
            self.raos["rao_roll_damping"].values[self._mixing.speed_index, None],
        )

    def kernel_for_totals(self) -> tuple[MomentKernel | DampedKernel, Array]:
        """A kernel of as few rows as will do, and the row (state,) whose moments each state has, times its Hs²."""
        if self.roll is None:
            return self.kernel(), self.sea.states.shape
        return self.roll.by_group(self.kernel(), self.per_condition(self.raos["per_roll_moment"]))

    def state_moments(self, coefficients: sparse.csr_array, frequency_weights: Array | None = None) -> Array:
        """Moments (weight, response, state) in every sea state, of combinations (response, load) of the loads."""
        states, kernel, loads = self.sea.states, self.kernel(frequency_weights), self.per_condition(self.raos)
        if self.roll is None:
            unit = kernel.moments(loads, coefficients).transpose(0, 2, 1)[..., states.shape]
        else:
            damped = self.roll.by_state(kernel, self.per_condition(self.raos["per_roll_moment"]))
            unit = damped.moments(loads, coefficients).transpose(0, 2, 1)
        return np.asarray(unit * states.hs_m**2)

    @cached_property
    def damage_weights(self) -> Array:
        """(state,), summing to 1: how much each counts for a detail on a slope of 3, were its RAO flat."""
        weights = self.sea.states.probability * self.sea.states.hs_m**3
        return np.asarray(weights / weights.sum())

    def mean_variance(self, coefficients: sparse.csr_array) -> Array:
        """(response,) in the mean by `damage_weights` of the states' spectra, at their mean roll damping."""
        states, kernel = self.sea.states, self.kernel(self.moment_weights(0))
        energy = np.bincount(states.shape, self.damage_weights * states.hs_m**2, len(states.speed_kn))
        mean = MomentKernel(kernel.frequency_weights, kernel.spectra, sparse.csr_array(energy[None] @ kernel.mixing))
        return np.asarray(mean.moments(self.at_mean_damping, coefficients)[0, 0])

    @cached_property
    def at_mean_damping(self) -> Array:
        """The RAOs (load, condition, omega) at the mean by `damage_weights` of the states' roll damping."""
        return self._at_damping(self.raos, float(self.roll.state_damping @ self.damage_weights) if self.roll else 0)

    def _at_damping(self, raos: xr.DataArray, damping: float) -> Array:
        return self.per_condition(raos.copy(deep=False, data=at_roll_damping(raos, damping)) if self.roll else raos)

    def raos_in_state(self, state: int, loads: Array) -> Array:
        """(load, condition, omega) of the loads with these indices, at the roll damping of one sea state."""
        return self._at_damping(self.raos.isel(load=loads), self.roll.state_damping[state] if self.roll else 0)

    def wave_spectrum(self, state: int) -> Array:
        """Density (condition, omega) in m²·s/rad of one sea state, shared out over the conditions."""
        states = self.sea.states
        shares = self._mixing.weights[[states.shape[state]]].toarray().reshape(-1, len(self._mixing.tp_s))
        return np.asarray(states.hs_m[state] ** 2 * shares @ self._unit_spectra)

    @cached_property
    def energy_outside_m2(self) -> float:
        """The part of the sea's mean Hs² that lies outside the RAOs' frequencies."""
        states = self.sea.states
        below_first, below_last = (energy_below(end, states.tp_s, self.sea.gamma) for end in self.omega[[0, -1]])
        outside = ((1 - below_last + below_first) * states.energy).sum(axis=1)
        return float((states.probability * states.hs_m**2) @ outside[states.shape])
