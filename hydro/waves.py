"""Airy waves of unit amplitude. Depth may be infinite."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seafatigue.hydro.common import GRAVITY, Array


def wavenumber(omega: Array, depth_m: float) -> Array:
    """k in rad/m from ω² = g k tanh(k h)."""
    deep = omega**2 / GRAVITY
    if np.isinf(depth_m):
        return np.asarray(deep)
    target = deep * depth_m
    kh = target / np.sqrt(np.tanh(target))
    for _ in range(6):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - target) / (tanh + kh * (1 - tanh**2))
    return np.asarray(kh / depth_m)


def frequency(k: float, depth_m: float) -> float:
    return float(np.sqrt(GRAVITY * k * np.tanh(k * depth_m)))


def group_velocity(k: float, depth_m: float) -> float:
    twice = min(2 * k * depth_m, 100)
    return float(frequency(k, depth_m) / k * (1 + twice / np.sinh(twice)) / 2)


def decay(k: Array, z: Array, depth_m: float) -> tuple[Array, Array]:
    """cosh k(z + h) / cosh kh and sinh k(z + h) / cosh kh, written so that neither overflows."""
    direct = np.exp(k * z)
    if np.isinf(depth_m):
        return direct, direct
    reflected, scale = np.exp(-k * (z + 2 * depth_m)), 1 + np.exp(-2 * k * depth_m)
    return (direct + reflected) / scale, (direct - reflected) / scale


def encounter_omega(omega: Array, heading_deg: Array, speed_m_s: Array | float, depth_m: float) -> Array:
    """ω − k U cos β; negative where the ship overtakes the waves. Arguments broadcast."""
    return np.asarray(omega - wavenumber(omega, depth_m) * speed_m_s * np.cos(np.radians(heading_deg)))


@dataclass(frozen=True)
class PlaneWaves:
    """Waves of unit height in the free surface, at port points. Values are (parity, wave, point), in single precision.

    The even and the odd part add up to the wave to port; their difference is the wave to starboard.
    """

    k: Array  # (wave, 1)
    direction: Array  # (2, wave, 1) cosine and sine of the heading
    phases: Array  # (parity, wave, point)
    level: Array  # (wave, point) cosh k(z + h) / cosh kh
    upward: Array  # (wave, point) sinh k(z + h) / cosh kh

    @classmethod
    def at(cls, points: Array, k: Array | float, heading: Array | float, depth_m: float) -> "PlaneWaves":
        """`k` in rad/m and `heading` in rad broadcast to (wave,). The crests pass through the origin."""
        x, y, z = points.T.astype(np.float32)
        wave = np.broadcast_arrays(k, np.cos(heading), np.round(np.sin(heading), 12))
        k, cosine, sine = np.array(wave, dtype=np.float32)[..., None]
        along, across = k * (cosine * x), k * (sine * y)
        travelling = np.empty(along.shape, dtype=np.complex64)
        travelling.real, travelling.imag = np.cos(along), np.sin(along)
        phases = np.stack([travelling * np.cos(across), 1j * travelling * np.sin(across)])
        return cls(k, np.stack([cosine, sine]), phases, *decay(k, z, float(depth_m)))

    @cached_property
    def values(self) -> Array:
        return np.asarray(self.phases * self.level)

    def level_slopes(self, vectors: Array) -> Array:
        """The gradient along the horizontal part of `vectors` (point, 3)."""
        x, y = 1j * self.k * self.direction * vectors.T[:2, None].astype(np.float32)
        return np.asarray(self.values * x + self.values[::-1] * y)

    def slopes(self, vectors: Array) -> Array:
        """The gradient along `vectors` (point, 3)."""
        vertical = self.k * self.upward * vectors[:, 2].astype(np.float32)
        return np.asarray(self.level_slopes(vectors) + self.phases * vertical)
