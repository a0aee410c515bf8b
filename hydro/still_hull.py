"""The potential on a hull held still in a plane wave, incident and scattered together, for any heading and length.

Its transposed panel equations are Green's identity for that potential, so a node gets it from a few more right-hand
sides. It is stored as an envelope, over the phase of the incident wave: that varies slowly with heading and
frequency, and can be interpolated where the potential itself could not.
"""

import numpy as np
from scipy import sparse, spatial

from seafatigue.hydro import panels
from seafatigue.hydro.common import Array
from seafatigue.hydro.rankine import Sources
from seafatigue.hydro.waves import PlaneWaves

NODE_ROWS = 8  # a node has four arrays for each of its rows
HEADINGS = 4 * NODE_ROWS  # round the circle
STORED_HEADINGS = (np.arange(HEADINGS) + 0.5) * 2 * np.pi / HEADINGS
PANELS_AT_CORNER = 4


def incident_waves(sources: Sources, k: float, depth_m: float) -> Array:
    """Right-hand sides (parity, source, 16): the real and the imaginary part of waves in one quadrant."""
    values = PlaneWaves.at(sources.centres, k, STORED_HEADINGS[:NODE_ROWS], depth_m).values
    values[1] /= 1j
    weighted = values * sources.areas.astype(np.float32)
    return np.concatenate([weighted.real, weighted.imag], axis=1).swapaxes(1, 2)


def node_rows(solved: Array, sources: Sources, k: float) -> Array:
    """The envelopes at the port panels as (2, 2, NODE_ROWS, panel), from the solutions for `incident_waves`."""
    count = solved.shape[1]
    cosine, sine = np.split(solved.swapaxes(1, 2) / sources.areas[:count], 2, axis=1)
    even, odd_over_i = np.concatenate([cosine + 1j * sine, (cosine - 1j * sine)[:, ::-1]], axis=1)
    potentials = np.concatenate([even + 1j * odd_over_i, (even - 1j * odd_over_i)[::-1]])
    phases = PlaneWaves.at(sources.centres[:count], k, STORED_HEADINGS, np.inf).phases.sum(axis=0)
    return np.asarray(potentials / phases).reshape(2, 2, NODE_ROWS, count)


def surface_slope(hull: Array, along: Array) -> sparse.csr_array:
    """(panel, panel): the slope of values on the panels along tangents (panel, 3), from a plane fitted round each.

    Neighbours are sought from the corners and weighed by area, or a cluster of slivers would be all that a panel saw.
    Those round a sharp edge do not count.
    """
    normals, (areas, centres) = panels.normals(hull), panels.areas_and_centres(hull)
    near = spatial.KDTree(centres).query(hull, min(PANELS_AT_CORNER, len(hull)))[1].reshape(len(hull), -1)
    weights = (np.einsum("pnc,pc->pn", normals[near], normals) > 0.5) * np.sqrt(areas[near])
    steps = centres[near] - centres[:, None]
    steps -= np.einsum("pnc,pc,pd->pnd", steps, normals, normals)
    shares = np.einsum("pc,pcn->pn", along, np.linalg.pinv(weights[..., None] * steps, rcond=0.02)) * weights
    own = np.broadcast_to(np.arange(len(hull))[:, None], near.shape)
    others = sparse.coo_array((shares.ravel(), (own.ravel(), near.ravel())), shape=(len(hull), len(hull)))
    return sparse.csr_array(others - sparse.diags_array(shares.sum(axis=1)), dtype=np.float32)


def potentials(envelopes: Array, waves: PlaneWaves, headings: Array, along: Array, slope: sparse.csr_array) -> Array:
    """(parity, potential or its slope, heading, panel) in `waves` at the panels' centres.

    `envelopes` are `node_rows` at the waves' frequency, and `slope` is the `surface_slope` for `along`. Only the smooth
    envelope is differenced, so few panels to a wave will do.
    """
    orders = np.arange(HEADINGS // 2 + 1)
    shares = np.where(orders % (HEADINGS // 2), 2, 1) / HEADINGS
    wanted = np.exp(1j * np.stack([headings, -headings])[..., None] * orders)
    fourier = ((shares * wanted) @ np.exp(-1j * orders[:, None] * STORED_HEADINGS)).real.astype(np.float32)
    values = envelopes.reshape(HEADINGS, -1)
    both = np.ascontiguousarray([values, (slope @ values.T).T], dtype=np.complex64)
    port, starboard = sides = (fourier[:, None] @ both.view(np.float32)).view(np.complex64)
    (even, odd), (x, y) = waves.phases, waves.k * waves.direction * along.T[:2, None].astype(np.float32)
    for side, sign in zip(sides, (1, -1), strict=True):
        side[1] += 1j * (x + sign * y) * side[0]
        side *= (even + sign * odd) / 2
    return np.stack([port + starboard, port - starboard])
