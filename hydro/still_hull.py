"""The potential on a hull held still in a plane wave, incident and scattered together, for any heading and length.

Its transposed panel equations are Green's identity for that potential, so a node gets it from a few more right-hand
sides. It is stored as an envelope, over the phase of the incident wave: that varies slowly with heading and
frequency, and can be interpolated where the potential itself could not.
"""

import numpy as np

from seafatigue.hydro.common import Array
from seafatigue.hydro.rankine import Sources
from seafatigue.hydro.waves import PlaneWaves

NODE_ROWS = 8  # a node has four arrays for each of its rows
HEADINGS = 4 * NODE_ROWS  # round the circle


def half_circle(count: int) -> Array:
    """The middles of `count` equal steps of heading from 0 to π."""
    return (np.arange(count) + 0.5) * np.pi / count


def incident_waves(sources: Sources, k: float, depth_m: float) -> Array:
    """Right-hand sides (parity, source, 16): the real and the imaginary part of waves in one quadrant."""
    values = PlaneWaves.at(sources.centres, k, half_circle(HEADINGS // 2)[:NODE_ROWS], depth_m).values
    values[1] /= 1j
    weighted = values * sources.areas.astype(np.float32)
    return np.concatenate([weighted.real, weighted.imag], axis=1).swapaxes(1, 2)


def node_rows(solved: Array, sources: Sources, k: float) -> Array:
    """The envelopes at the port panels as (2, 2, NODE_ROWS, panel), from the solutions for `incident_waves`."""
    count = solved.shape[1]
    cosine, sine = np.split(solved.swapaxes(1, 2) / sources.areas[:count], 2, axis=1)
    even, odd_over_i = np.concatenate([cosine + 1j * sine, (cosine - 1j * sine)[:, ::-1]], axis=1)
    potentials = np.concatenate([even + 1j * odd_over_i, (even - 1j * odd_over_i)[::-1]])
    headings = np.append(half_circle(HEADINGS // 2), np.pi + half_circle(HEADINGS // 2))
    phases = PlaneWaves.at(sources.centres[:count], k, headings, np.inf).phases.sum(axis=0)
    return np.asarray(potentials / phases).reshape(2, 2, NODE_ROWS, count)


def potentials(rows: Array, waves: PlaneWaves, headings: Array) -> Array:
    """(parity, heading, panel) in `waves` at the panels' centres, from `node_rows` interpolated to their frequency."""
    stored = (np.arange(HEADINGS) + 0.5) * 2 * np.pi / HEADINGS
    apart = np.stack([headings, -headings])[..., None] - stored
    orders = np.arange(1, HEADINGS // 2)
    fourier = (1 + 2 * np.cos(apart[..., None] * orders).sum(axis=-1) + np.cos(apart * HEADINGS / 2)) / HEADINGS
    envelopes = fourier.astype(np.complex64) @ rows.reshape(HEADINGS, -1)
    even, odd = waves.phases
    port, starboard = envelopes[0] * (even + odd), envelopes[1] * (even - odd)
    return np.asarray(np.stack([port + starboard, port - starboard]) / 2)
