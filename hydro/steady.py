"""The steady flow past a hull under a rigid free surface: the double-body flow.

Seen from the ship the water moves at U w, with w = (−1, 0, 0) far away. The disturbance is w′ = w + (1, 0, 0).
A displacement α of the hull needs the derivatives of α·w′ along the normal, for the m-terms, and along w, for the
change of the steady pressure. For a rigid mode α·w′ is harmonic, so both follow from the sources that give its values
on the panels (after Wu, 1991), and no second derivative is taken. At a sharp edge both are singular, but the two
pressures that they cause cancel there. They do so on the panels too, since they come from the same sources.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from seafatigue.hydro import panels
from seafatigue.hydro.common import ANTISYMMETRIC, GRAVITY, MODES, Array
from seafatigue.hydro.loft import enclosed_water
from seafatigue.hydro.problem import UNIFORM_STREAM, PanelProblem, content_key
from seafatigue.hydro.rankine import Sources, rankine_blocks
from seafatigue.hydro.soundness import place_of
from seafatigue.hydro.steady_seabed import SeabedImages, feels_seabed

STEADY_VERSION = 1  # raise this when a change alters the stored flow
# α·w′ of these modes changes sign in the free surface, as that of the antisymmetric modes does in the centre plane.
VERTICAL = [MODES.index(mode) for mode in ("heave", "roll", "pitch")]
LEVEL = [MODES.index(mode) for mode in ("surge", "sway", "yaw")]
FASTEST = 3.0  # |w| is 1.5 on a sphere, 2 on an upright cylinder, and about 2 beside the edge of a panelled box
FAST_SHARE = 0.01  # of the integral of w² over the hull
MOST_ENCLOSED = 0.01  # of the waterplane. Enclosed water resonates too sharply for the Doppler shift
LARGEST_LEAK = 0.25  # net flow out of the panels, over that which the hull pushes aside


@dataclass(frozen=True, eq=False)
class SteadyFlow:
    """At the centres of the port panels, per unit speed. Modes are about the origin."""

    stream: Array  # (panel, 3) w
    normal_slopes: Array  # (panel, mode) n·∇(α·w′)
    stream_slopes: Array  # (panel, mode) w·∇(α·w′)
    outflow: Array  # (panel,) the sources' strength times their area, in m²

    def packed(self) -> Array:
        """All as one array (panel, 16)."""
        return np.column_stack([self.stream, self.normal_slopes, self.stream_slopes, self.outflow])

    @classmethod
    def unpacked(cls, values: Array) -> "SteadyFlow":
        return cls(values[:, :3], values[:, 3:9], values[:, 9:15], values[:, 15])

    @property
    def disturbance(self) -> Array:
        """(panel, 3) w′."""
        return np.asarray(self.stream - UNIFORM_STREAM)

    @property
    def pressure_per_motion(self) -> Array:
        """(panel, mode) −α·∇(w²/2): the change of the steady pressure at a point of the moving hull, over ρU²."""
        turned = np.cross(UNIFORM_STREAM, self.stream)
        return np.asarray(np.hstack([0 * turned, turned]) - self.stream_slopes)

    def steepness(self, speed_m_s: float) -> Array:
        """(panel,) the gradient of the steady pressure over that of the hydrostatic. It is unbounded at an edge."""
        return np.asarray(speed_m_s**2 / GRAVITY * np.linalg.norm(self.stream_slopes[:, :3], axis=1))


def steady_key(problem: PanelProblem) -> str:
    """A hash of what the flow depends on, which sections and pressure points are not among."""
    return content_key(f"steady flow {STEADY_VERSION} {problem.depth_m!r}", problem.hull)


def steady_bytes(hull: Array) -> float:
    """Peak memory of the solve: 19 real matrices in single precision."""
    return 76.0 * len(hull) ** 2


def _along_modes(points: Array, vectors: Array) -> Array:
    """α·v as (point, mode)."""
    return np.hstack([vectors, np.cross(points, vectors)])


def _influence(sources: Sources) -> Array:
    """(even or odd in z, even or odd in y, potential and its three slopes, source, point)."""
    count = len(sources.areas)
    axes = np.broadcast_to(np.eye(3)[:, None], (3, count, 3))
    signs = np.kron(*[np.array([[1, 1], [1, -1]], dtype=np.float32)] * 2)
    influence = np.empty((4, 4, count, count), dtype=np.float32)
    for block, values in rankine_blocks(sources, axes, np.inf):
        by_image = values.astype(np.float32).reshape(4, 4, -1)
        influence[:, :, block] = (signs @ by_image).swapaxes(0, 1).reshape(4, 4, -1, count)
    return influence.reshape(2, 2, 4, count, count)


def _strengths(matrix: Array, values: Array) -> Array:
    """The sources (source, ...) that give `values` (point, ...), from their effect (source, point)."""
    factors = linalg.lu_factor(matrix.T.astype(np.float32), overwrite_a=True, check_finite=False)
    return np.asarray(linalg.lu_solve(factors, values.astype(np.float32), check_finite=False))


def solve_steady_flow(hull: Array, depth_m: float = np.inf) -> SteadyFlow:
    """The flow past the port panels `hull` (panel, 4, 3), their twins to starboard and their images."""
    sources = Sources.of(hull)
    centres, normals = sources.centres, sources.normals
    influence = _influence(sources)
    velocities = influence[0, 0, 1:]
    through_hull = np.einsum("csp,pc->sp", velocities, normals.astype(np.float32))
    seabed = SeabedImages(sources, depth_m) if feels_seabed(hull, depth_m) else None
    if seabed:
        through_hull += seabed.normal_velocities()
    strengths = _strengths(through_hull, -normals @ UNIFORM_STREAM)
    own = (strengths @ velocities).T.astype(float)
    stream = own + UNIFORM_STREAM

    values, gradients = _along_modes(centres, own), np.empty((len(hull), len(MODES), 3))
    for odd_in_z, odd_in_y in np.ndindex(2, 2):
        modes = [mode for mode in range(6) if (mode in VERTICAL, mode in ANTISYMMETRIC) == (odd_in_z, odd_in_y)]
        potential, slopes = influence[odd_in_z, odd_in_y, 0], influence[odd_in_z, odd_in_y, 1:]
        gradients[:, modes] = (_strengths(potential, values[:, modes]).T @ slopes).T
    if seabed:  # its images lie away from the hull, so their flow can be differentiated as it is
        velocity, strain = seabed.flow(strengths)
        stream += velocity
        for axis, step in enumerate(np.eye(3)):
            gradients[..., axis] += _along_modes(centres, strain[:, axis])
            gradients[:, 3:, axis] += np.cross(step, velocity)
    normal_slopes, stream_slopes = (np.einsum("pmc,pc->pm", gradients, along) for along in (normals, stream))
    return SteadyFlow(stream, normal_slopes, stream_slopes, strengths * sources.areas)


def reason_not_to_solve(hull: Array, depth_m: float) -> str | None:
    """Why the steady flow cannot be used with these panels in this depth, if so. It needs no solve."""
    if enclosed_water(hull) > MOST_ENCLOSED:
        return "it gives false resonances of water between hulls or columns, or in a moonpool"
    areas, centres = panels.areas_and_centres(hull)
    too_large = panels.radii(hull) > 2 * (depth_m + centres[:, 2])
    if areas[too_large].sum() > 0.1 * areas.sum():
        clearance = depth_m + hull[..., 2].min()
        return f"the panels are too large for the {clearance:.2g} m under the keel; lower hull.panel_size_m"
    return None


def reason_to_distrust(hull: Array, flow: SteadyFlow) -> str | None:
    """What shows that this is not the flow past a closed hull, with the remedy; None if nothing does."""
    remedy = "set or change hull.panel_size_m"
    if not np.isfinite(flow.packed()).all():
        return f"it is not finite, as with overlapping panels; {remedy}"
    vector_areas = panels.vector_areas(hull)
    speed = np.linalg.norm(flow.stream, axis=1)
    energy = speed**2 * np.linalg.norm(vector_areas, axis=1)
    if energy[speed > FASTEST].sum() > FAST_SHARE * energy.sum():
        where = place_of(hull[[np.where(speed > FASTEST, energy, 0).argmax()]])
        return (
            f"it reaches {speed.max():.3g} times the ship's speed, at {where}, as on folded panels, "
            f"in a narrow gap or round a plate; {remedy}"
        )
    leak = abs(flow.outflow.sum()) / (np.abs(vector_areas[:, 0]).sum() / 2)
    if leak > LARGEST_LEAK:
        return f"{leak:.0%} of the water that the hull pushes aside leaks through its panels; {remedy}"
    return None
