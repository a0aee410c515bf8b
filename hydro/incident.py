"""What a wave of unit amplitude does at a hull held still, before the hull scatters it.

The hull's steady disturbance rides up and down on the wave. That adds the potential −U ζ w′z, with ζ the water's rise,
which carries the flow −U ζ ∂w′z/∂z that the free-surface condition asks for. The heave terms of the steady flow then
act on the hull's rise relative to the water, and a ship at any speed follows a long wave.
"""

from typing import NamedTuple

import numpy as np

from seafatigue.hydro import waves
from seafatigue.hydro.body import Body
from seafatigue.hydro.common import GRAVITY, HEAVE, Array


class OnPanels(NamedTuple):
    """Each is (parity, omega, panel) in single precision, and a factor of some power of the speed U."""

    pressures: list[Array]  # over ρg; of 1, and in a steady flow of U and U²
    velocities: list[Array]  # along the normal; of 1, and in a steady flow of U


def _waves(body: Body, points: Array, omega: Array, heading: float) -> waves.PlaneWaves:
    depth = body.problem.depth_m
    return waves.PlaneWaves.at(points - [body.masses.centre_m[0], 0, 0], waves.wavenumber(omega, depth), heading, depth)


def head_at_points(body: Body, omega: Array, heading: float) -> Array:
    """The wave's own pressure over ρg at the pressure points, as (parity, point, omega). Knots are left out."""
    points = body.problem.points[: len(body.problem.points) - 2 * body.problem.knots]
    return _waves(body, points, omega, heading).values.swapaxes(1, 2)


def on_panels(body: Body, omega: Array, heading: float) -> OnPanels:
    """For wave frequencies in rad/s and a heading in rad."""
    wave = _waves(body, body.centres, omega, heading)
    potential = (-1j * GRAVITY / omega).astype(np.complex64)[:, None]
    velocity = potential * wave.slopes(body.normals)
    if (flow := body.steady_flow) is None:
        return OnPanels([wave.values], [velocity])
    rise = wave.phases * (wave.upward * (GRAVITY * wave.k / omega.astype(np.float32)[:, None] ** 2))
    # Of Bernoulli's −ρU w′·∇φ, the vertical part cancels against the pressure of the lifted flow.
    convected = wave.level_slopes(flow.disturbance) * (potential / -GRAVITY)
    lifted_pressure = rise * (flow.stream_slopes[:, HEAVE] / GRAVITY).astype(np.float32)
    lifted_velocity = rise * -flow.normal_slopes[:, HEAVE].astype(np.float32)
    return OnPanels([wave.values, convected, lifted_pressure], [velocity, lifted_velocity])
