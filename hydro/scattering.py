"""The waves of all lengths and headings that a hull at rest scatters, each with its wavenumber κ along the hull.

The hull turns a wave, so κ is not that of the incident one. The waves of one length are therefore mixed into those for
which the mean of κ coming in and κ going out has one value. Either of the two alone breaks reciprocity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seafatigue.hydro import panels, still_hull, waves
from seafatigue.hydro.common import GRAVITY, Array
from seafatigue.hydro.problem import PanelProblem

STEP_KL = 3.0  # between wavenumbers, times the length: the sums repeat only two lengths away
EVEN_FREQUENCY_STEPS = 12  # so many of the first steps are shorter, for the long waves
FEWEST_HEADINGS = 6
HIGHEST_KL = 80.0  # the number of waves goes with its square
FADING_FROM = 0.75  # of the highest wavenumber
INCIDENT_FADING = 0.4, 0.7  # likewise. Under way a wave is scattered into shorter ones too, which the sum must hold
BASIS_SIZE = 96  # five times as many change loads and pressures by 0.3 % of their peak


class Waves(NamedTuple):
    """Each field is (parity, wave, ...), in SI units and single precision."""

    omega: Array  # σ, at rest
    group_velocity: Array
    k: Array
    k_step: Array
    cosine: Array  # κ/k
    heading_step: Array
    rows: Array  # (..., W0 or W1 × row) of the wave's potential ψ, times its weight −g k dk dθ / (4π² σ)
    potential: Array  # (..., panel) ψ, or (..., shape) in a basis


@dataclass(frozen=True, eq=False)
class WaveSpectrum:
    length_m: float
    waves: Waves
    shapes: Array  # (parity, panel, shape) real, times the area; far fewer of them than panels make up all the waves

    def overlaps(self, velocities: Array) -> Array:
        """∫ψ* v dS as (parity, any, wave), of normal velocities (parity, any, panel)."""
        return np.asarray(((velocities @ self.shapes).conj() @ self.waves.potential.swapaxes(1, 2)).conj())


def _length_m(problem: PanelProblem) -> float:
    return max(float(np.ptp(problem.hull[..., 0])), 2 * float(problem.hull[..., 1].max()))


def _highest_wavenumber(problem: PanelProblem) -> float:
    return min(HIGHEST_KL / _length_m(problem), 2 * np.pi / problem.shortest_wave_m / FADING_FROM)


def highest_omega(problem: PanelProblem) -> float:
    """The frequency in rad/s that the table must reach, whatever the waves of the case."""
    return waves.frequency(_highest_wavenumber(problem), problem.depth_m) if problem.keeps_scattered_waves else 0.0


def _fading(value: Array, start: float, end: float) -> Array:
    return np.asarray(np.sin(np.pi / 2 * np.clip((end - value) / (end - start), 0, 1)) ** 2)


def shifted_share(problem: PanelProblem, omega: Array) -> Array:
    """How much of the Doppler shift the diffraction of a wave takes: all of it in long waves, none in short."""
    return _fading(waves.wavenumber(omega, problem.depth_m) / _highest_wavenumber(problem), *INCIDENT_FADING)


def _wavenumbers(problem: PanelProblem) -> list[tuple[float, float, float]]:
    """Each with its step, in rad/m, and the share of it that is kept."""
    step, highest = STEP_KL / _length_m(problem), _highest_wavenumber(problem)
    place = np.arange(highest / step + EVEN_FREQUENCY_STEPS) + 0.5
    root = np.hypot(place, EVEN_FREQUENCY_STEPS)
    k = step * (root - EVEN_FREQUENCY_STEPS)
    kept = _fading(k / highest, FADING_FROM, 1)
    return [each for each in zip(k.tolist(), (step * place / root).tolist(), kept.tolist(), strict=True) if each[2]]


def _headings(k: float, length_m: float) -> Array:
    """The middles of equal steps from 0 to π."""
    count = int(np.pi * k * length_m / STEP_KL) + FEWEST_HEADINGS
    return (np.arange(count) + 0.5) * np.pi / count


def wave_count(problem: PanelProblem) -> int:
    """Of each parity."""
    length = _length_m(problem)
    return sum(len(_headings(k, length)) for k, _, _ in _wavenumbers(problem)) * problem.keeps_scattered_waves


def _mixed_by_mean_wavenumber(scattering: Array, headings: Array) -> tuple[Array, Array]:
    """κ/k as (parity, wave), and the share of each incident wave in them as (parity, wave, incident).

    `scattering` is (parity, going out, coming in). On panels it loses a little energy, so the nearest matrix that
    loses none is taken.
    """
    left, _, right = np.linalg.svd(scattering)
    turning, coming_in = left @ right, np.diag(np.cos(headings)).astype(np.float32)
    going_out = turning.conj().swapaxes(1, 2) @ coming_in @ turning
    cosines, mix = np.linalg.eigh((coming_in + going_out) / 2)
    return np.clip(cosines, -1, 1), mix.swapaxes(1, 2)


def wave_spectrum(problem: PanelProblem, envelopes_at: Callable[[float], Array], per_pressure: Array) -> WaveSpectrum:
    """`envelopes_at` takes a frequency in rad/s. `per_pressure` (parity, row, panel) are the rows that are wanted."""
    depth, length, normals = problem.depth_m, _length_m(problem), panels.normals(problem.hull)
    port_areas, centres = panels.areas_and_centres(problem.hull)
    areas, upstream = 2 * port_areas.astype(np.float32), -problem.stream_at_panels
    slope = still_hull.surface_slope(problem.hull, upstream)

    def of_one_length(k: float, k_step: float, kept: float) -> Waves:
        omega, group_velocity = waves.frequency(k, depth), waves.group_velocity(k, depth)
        headings = _headings(k, length)
        step, incident = np.pi / len(headings), waves.PlaneWaves.at(centres, k, headings, depth)
        on_hull = still_hull.potentials(envelopes_at(omega), incident, headings, upstream, slope)
        velocities, potentials = incident.slopes(normals), on_hull[:, 0]
        strength = GRAVITY * k * step / (2 * np.pi * omega * group_velocity)
        scattered = 1j * strength * (velocities.conj() * areas) @ potentials.swapaxes(1, 2)
        cosines, mix = _mixed_by_mean_wavenumber(np.eye(len(headings), dtype=np.float32) + scattered, headings)

        rows = per_pressure[:, None] @ on_hull.swapaxes(2, 3)
        rows *= -kept * GRAVITY * k * k_step * step / (4 * np.pi**2 * omega)
        fields = (omega, group_velocity, k, k_step, cosines, step)
        over_waves = [np.full(cosines.shape, each, dtype=np.float32) for each in fields]
        return Waves._make([*over_waves, mix @ rows.reshape(2, -1, len(headings)).swapaxes(1, 2), mix @ potentials])

    by_length = [of_one_length(*each) for each in _wavenumbers(problem)]
    found = Waves._make(np.concatenate(field, axis=1) for field in zip(*by_length, strict=True))
    # Random mixtures of the waves span them all (Halko, Martinsson and Tropp, 2011).
    shares = np.random.default_rng(0).standard_normal((BASIS_SIZE // 2, found.k.shape[1]), dtype=np.float32)
    samples, root = (shares @ found.potential).swapaxes(1, 2), np.sqrt(areas)[:, None]
    shapes = root * np.linalg.qr(root * np.concatenate([samples.real, samples.imag], axis=2))[0]
    return WaveSpectrum(length, found._replace(potential=found.potential @ shapes), shapes)
