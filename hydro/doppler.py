"""Speed in the free-surface condition, from the waves of the hull at rest.

The free-surface part of any potential is a sum over the waves ψ that the hull scatters. Each answers a normal velocity
v as an oscillator does, in proportion to ∫ψ* v dS / (σ² − ωe²). Under way the water streams past, and a wave with the
wavenumber κ along the hull is driven at ωe + Uκ in place of ωe. The change of the sum is added to the table over
encounter frequency, so no speed needs a solve of its own.
"""

from typing import NamedTuple

import numpy as np
from scipy import interpolate

from seafatigue.hydro.body import Body
from seafatigue.hydro.common import GRAVITY, Array
from seafatigue.hydro.scattering import WaveSpectrum

LONGEST_MEMORY = 20.0  # times √(L/g); it rounds off the peak at Uωe/g = 1/4, where some waves stay with the ship
FADING_DOUBLINGS = 4  # memory fades within a quarter of its span
LEAST_STEP, RELATIVE_STEP = 0.06, 0.025  # between the frequencies that are summed: times √(g/L), and of the frequency
CUBIC = 3


def _oscillator(detuning: Array, forgetting: Array) -> Array:
    """1 / (detuning − i0), for an oscillator that forgets what drove it more than about 1/forgetting ago.

    The memory is cut off at a gamma-distributed time, whose transform is a geometric series.
    """
    rate = 2**FADING_DOUBLINGS * forgetting
    lag = 1 / (rate + 1j * detuning)
    response, ratio = 1j * lag, rate * lag
    for _ in range(FADING_DOUBLINGS):
        response *= 1 + ratio
        ratio *= ratio
    return np.asarray(response)


class _Terms(NamedTuple):
    """Of the spline at one speed."""

    waves: Array  # (term, parity, wave): the change of each wave's response
    modes: Array  # (term, parity, mode, W0 or W1 × row): that of the modes' potentials


class Doppler:
    """What speed adds to the rows of a potential, as a spline over the signed encounter frequency."""

    def __init__(self, spectrum: WaveSpectrum, body: Body, highest_omega: float) -> None:
        self.spectrum, self.scale = spectrum, float(np.sqrt(GRAVITY / spectrum.length_m))
        self.pushed, self.carried = (
            spectrum.overlaps(velocities.swapaxes(1, 2).astype(np.float32))
            for velocities in (body.mode_velocities - body.carried_velocities, body.carried_velocities)
        )
        bend = self.scale * LEAST_STEP / RELATIVE_STEP
        last = int(np.arcsinh(highest_omega / bend) / RELATIVE_STEP) + 2 * CUBIC
        self.grid = bend * np.sinh(RELATIVE_STEP * np.arange(-last, last + 1))
        spline = interpolate.make_interp_spline(self.grid, np.eye(len(self.grid)), CUBIC)
        self.knots, self.to_terms = spline.t, spline.c.astype(np.float32)
        self._at_rest = self._response(0.0)
        self._by_speed: dict[float, _Terms] = {}

    def _response(self, speed: float) -> Array:
        """(frequency, parity, wave): 2σ / (σ² − (ωe + Uκ)²).

        A sum in steps of wavenumber repeats in space, so a wave is forgotten once it is half way to the next copy of
        the hull. By then it has long left the hull itself.
        """
        waves, encounter = self.spectrum.waves, self.grid.astype(np.float32)[:, None, None]
        sine = np.hypot(np.sqrt(1 - waves.cosine**2), waves.heading_step / 2)
        response = np.zeros((len(encounter), *waves.k.shape), dtype=np.complex64)
        for sign in (1, -1):
            outward, sideways = waves.group_velocity - sign * speed * waves.cosine, speed * sine
            leaving = np.hypot(outward * waves.k_step, sideways * waves.k * waves.heading_step) / np.pi
            detuning = sign * waves.omega - speed * waves.k * waves.cosine - encounter
            response += sign * _oscillator(detuning, np.hypot(leaving, self.scale / LONGEST_MEMORY))
        return response

    def _carried_change(self, under_way: Array, speed: float) -> Array:
        """As `under_way` less the response at rest, for the steady flow that a level motion carries along.

        The steady waves move with the hull, so (Uκ)² must not drive them anew: it would hold the hull like a mooring.
        """
        waves, encounter = self.spectrum.waves, self.grid.astype(np.float32)[:, None, None]
        driving = encounter + 2 * speed * waves.k * waves.cosine
        return np.asarray(encounter / waves.omega**2 * (driving * under_way - encounter * self._at_rest))

    def _terms(self, speed: float) -> _Terms:
        if speed not in self._by_speed:
            under_way = self._response(speed)
            pushed, carried = (
                np.tensordot(self.to_terms, change.astype(np.complex64).view(np.float32), 1).view(np.complex64)
                for change in (under_way - self._at_rest, self._carried_change(under_way, speed))
            )
            amplitudes = pushed.swapaxes(0, 1)[:, None] * self.pushed[:, :, None]
            amplitudes += carried.swapaxes(0, 1)[:, None] * self.carried[:, :, None]
            modes = np.moveaxis(amplitudes @ self.spectrum.waves.rows[:, None], 2, 0).copy()
            self._by_speed[speed] = _Terms(pushed, modes)
        return self._by_speed[speed]

    def _at(self, terms: Array, encounter: Array) -> Array:
        weights = interpolate.BSpline.design_matrix(encounter, self.knots, CUBIC).astype(np.float32)
        values = weights @ terms.reshape(len(terms), -1).view(np.float32)
        return np.asarray(values.view(np.complex64).reshape(-1, *terms.shape[1:]))

    def radiated(self, encounter: Array, speed_m_s: float) -> Array:
        """(parity, W0 or W1, mode, row, omega) of the modes' velocities."""
        rows = self._at(self._terms(speed_m_s).modes, encounter)
        return rows.reshape(*rows.shape[:3], 2, -1).transpose(1, 3, 2, 4, 0)

    def diffracted(self, velocities: list[Array], encounter: Array, speeds_m_s: Array) -> Array:
        """(speed, parity, W0 or W1, row, omega), as `Potentials.diffracted`."""
        overlaps, by_speed = [self.spectrum.overlaps(each) for each in velocities], []
        for at_speed, speed in zip(encounter, speeds_m_s.tolist(), strict=True):
            amplitudes = self._at(self._terms(speed).waves, at_speed).swapaxes(0, 1)
            amplitudes *= sum(speed**power * each for power, each in enumerate(overlaps))
            by_speed.append((amplitudes @ self.spectrum.waves.rows).reshape(2, len(at_speed), 2, -1))
        return np.moveaxis(np.stack(by_speed), 2, -1)
