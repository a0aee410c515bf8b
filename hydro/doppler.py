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
from seafatigue.hydro.common import GRAVITY, Array, real_times
from seafatigue.hydro.problem import PanelProblem
from seafatigue.hydro.scattering import Waves, WaveSpectrum, wave_count

LONGEST_MEMORY = 20.0  # times √(L/g); it rounds off the peak at Uωe/g = 1/4, where some waves stay with the ship
FADING_DOUBLINGS = 4  # memory fades within a quarter of its span
LEAST_STEP, RELATIVE_STEP = 0.06, 0.025  # between the frequencies that are summed: times √(g/L), and of the frequency
TYPICAL_GRID = 300
CUBIC = 3


def doppler_bytes(problem: PanelProblem, speeds: int) -> float:
    """Rough peak memory of the scattered waves, and of their terms at that many speeds."""
    waves, rows = wave_count(problem), 2 * len(problem.rows[0])
    per_speed = TYPICAL_GRID * (waves + 6 * rows) * problem.keeps_scattered_waves
    return 16.0 * (2 * waves * (len(problem.hull) + rows) + (speeds + 4) * per_speed)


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

    waves: Array  # (term, parity, wave): each wave's response
    modes: Array  # (term, parity, mode, W0 or W1 × row): the change of the modes' potentials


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
        self.knots, self.to_terms = spline.t, spline.c
        # At rest all the waves of one length answer alike.
        _, first, self._length_of = np.unique(spectrum.waves.k[0], return_index=True, return_inverse=True)
        self._at_rest = self._responses(Waves._make(field[:1, first] for field in spectrum.waves), 0.0)
        self._terms_at_rest = real_times(self.to_terms, self._at_rest[0])
        self._by_speed: dict[float, _Terms] = {}

    def _responses(self, waves: Waves, speed: float) -> tuple[Array, Array]:
        """(frequency, parity, wave) of a wave to a push, 2σ / (σ² − (ωe + Uκ)²), and to a carried steady flow.

        A sum in steps of wavenumber repeats in space, so a wave is forgotten once it is half way to the next copy of
        the hull. By then it has long left the hull itself.

        The steady waves move with a hull that is shifted, so in the second (Uκ)² does not drive them anew. That would
        hold the hull like a mooring. The part 2/σ, which is the same at every speed, is left out of it.
        """
        frequencies = self.grid.tolist()
        sine, shift = np.hypot(np.sqrt(1 - waves.cosine**2), waves.heading_step / 2), speed * waves.k * waves.cosine
        pushed, carried = np.zeros((2, len(frequencies), *waves.k.shape), dtype=np.complex64)
        for sign in (1, -1):
            outward, sideways = waves.group_velocity - sign * speed * waves.cosine, speed * sine
            leaving = np.hypot(outward * waves.k_step, sideways * waves.k * waves.heading_step) / np.pi
            forgetting, tuned = np.hypot(leaving, self.scale / LONGEST_MEMORY), sign * waves.omega - shift
            for response, encounter in zip(pushed, frequencies, strict=True):
                response += sign * _oscillator(tuned - encounter, forgetting)
        for index, encounter in enumerate(frequencies):
            carried[index] = encounter * (encounter + 2 * shift) / waves.omega**2 * pushed[index]
        return pushed, carried

    def _terms(self, speed: float) -> _Terms:
        if speed not in self._by_speed:
            rows, changes = self.spectrum.waves.rows, self._responses(self.spectrum.waves, float(speed))
            waves = real_times(self.to_terms, changes[0])
            modes = np.zeros((len(self.grid), *self.pushed.shape[:2], rows.shape[2]), dtype=np.complex64)
            for change, at_rest, overlaps in zip(changes, self._at_rest, (self.pushed, self.carried), strict=True):
                change -= at_rest.take(self._length_of, axis=2)
                for parity, mode in np.argwhere(overlaps.any(axis=2)):
                    modes[:, parity, mode] += change[:, parity] @ (overlaps[parity, mode, :, None] * rows[parity])
            self._by_speed[speed] = _Terms(waves, real_times(self.to_terms, modes))
        return self._by_speed[speed]

    def _at(self, terms: Array, encounter: Array) -> Array:
        return real_times(interpolate.BSpline.design_matrix(encounter, self.knots, CUBIC), terms)

    def radiated(self, encounter: Array, speed_m_s: float) -> Array:
        """(parity, W0 or W1, mode, row, omega) of the modes' velocities."""
        rows = self._at(self._terms(speed_m_s).modes, encounter)
        return rows.reshape(*rows.shape[:3], 2, -1).transpose(1, 3, 2, 4, 0)

    def diffracted(self, velocities: Array, shares: Array, omega: Array, encounter: Array, speeds_m_s: Array) -> Array:
        """(speed, parity, W0 or W1, row, omega) of normal velocities (part, parity, omega, panel).

        Each speed takes its `shares` (speed, part) of them. The change is from the hull at rest at `omega`.
        """
        overlaps, by_speed = np.stack([self.spectrum.overlaps(each) for each in velocities]), []
        at_rest = self._at(self._terms_at_rest, omega).take(self._length_of, axis=2)
        for at_speed, speed, own in zip(encounter, speeds_m_s.tolist(), shares, strict=True):
            change = self._at(self._terms(speed).waves, at_speed)
            change -= at_rest
            amplitudes = real_times(own[None], overlaps)[0]
            amplitudes *= change.swapaxes(0, 1)
            by_speed.append((amplitudes @ self.spectrum.waves.rows).reshape(2, len(at_speed), 2, -1))
        return np.moveaxis(np.stack(by_speed), 2, -1)
