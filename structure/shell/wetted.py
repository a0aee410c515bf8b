"""Which shells the sea reaches, and on which face, whatever the mesh and its normals."""

import numpy as np
from scipy import sparse

from seafatigue.structure.common import Array, StructureError
from seafatigue.structure.shell.afloat import Afloat, both_sides
from seafatigue.structure.shell.cut_ends import IN_PLANE_M
from seafatigue.structure.shell.model import ShellModel, frames_of, place

GAP_IN_PANELS = 0.35  # how far, in panel sizes, the plating may lie from the flat panels
FLARE = 1.3  # and how much farther for each metre above the water
LEAST_ALIGNMENT = 0.5  # cosine between a shell and its panel
AREA_TOLERANCE = 0.06
NEAREST = 12
FIN_STAND_OFF = 0.2  # of its width: how much farther from the hull a fin's edge lies than its middle; 0.5 if upright
AXES_REMEDY = (
    "x forward from the aft perpendicular, y to port and z up from the baseline; check structure.model_unit too"
)


def span_of(points: Array) -> str:
    """The box round points (..., 3), as messages give it."""
    points = points.reshape(-1, 3)
    return f"{place(points.min(axis=0))} to {place(points.max(axis=0))}"


def _nearest_on(corners: Array, points: Array) -> tuple[Array, Array]:
    """For each point, the nearest of some quadrilaterals (face, 4, 3), and the distance to it."""
    from scipy.spatial import KDTree
    from trimesh.triangles import closest_point

    faces = KDTree(corners.mean(axis=1)).query(points, min(NEAREST, len(corners)))[1].reshape(len(points), -1)
    repeated = np.repeat(points, faces.shape[1], axis=0)
    with np.errstate(all="ignore"):  # a triangle's second half has no area
        halves = [closest_point(corners[faces.ravel()][:, half], repeated) for half in ([0, 1, 2], [0, 2, 3])]
    distances = np.fmin(*(np.linalg.norm(each - repeated, axis=1) for each in halves)).reshape(faces.shape)
    return faces[np.arange(len(points)), np.nan_to_num(distances, nan=np.inf).argmin(axis=1)], np.nanmin(
        distances, axis=1
    )


def _is_fin(model: ShellModel, afloat: Afloat) -> Array:
    """(shell,) whether it is in a plate that stands off the hull with a free edge under water, as a bilge keel does.

    The free edges of a hole or of a cut end lie on the hull like the rest of their plate.
    """
    from scipy.sparse.csgraph import connected_components

    (nodes, shells_on, (shell, edge)), (centres, _, areas) = model.edges, model.frames
    ends = model.nodes[nodes[edge]]
    middles, lengths, x = ends.mean(axis=1), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1), model.corners[..., 0]
    is_inside = (middles[:, 0] > x.min() + IN_PLANE_M) & (middles[:, 0] < x.max() - IN_PLANE_M)
    free = np.flatnonzero((shells_on[edge] == 1) & is_inside & (afloat.above_water_m(middles) < 0))
    if not len(free):
        return np.zeros(len(areas), bool)
    runs_on = shells_on[edge] == 2
    joins = sparse.csr_array((np.ones(runs_on.sum()), (shell[runs_on], edge[runs_on])), (len(areas), len(nodes)))
    count, plate = connected_components(joins @ joins.T, directed=False)
    rows = np.flatnonzero(np.isin(plate, plate[shell[free]]))

    def sums(plates: Array, points: Array, sizes: Array) -> tuple[Array, Array]:
        """(plate,) the size, and the mean distance from the panels."""
        distance = _nearest_on(afloat.panels, np.where(points[:, 1:2] < 0, [1, -1, 1], 1) * points)[1]
        size = np.bincount(plates, sizes, count) + 1e-12
        return size, np.bincount(plates, sizes * distance, count) / size

    length, of_edge = sums(plate[shell[free]], middles[free], lengths[free])
    area, of_plate = sums(plate[rows], centres[rows], areas[rows])
    return np.asarray((of_edge - of_plate > FIN_STAND_OFF * area / length)[plate])


def _is_hidden(model: ShellModel, rows: Array, directions: Array, reaches: Array, can_hide: Array) -> Array:
    """Whether the line from each of these shells, so far along its direction, meets one that `can_hide` (shell,)."""
    from scipy.spatial import KDTree

    centres, corners = model.frames.centres, model.corners
    radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    middles = centres[rows] + directions * reaches[:, None] / 2
    hidden = np.zeros(len(rows), bool)
    size_class = np.ceil(np.log2(radii))  # a few large shells must not widen the search for all
    for size in np.unique(size_class[can_hide]):
        members = np.flatnonzero((size_class == size) & can_hide)
        found = KDTree(centres[members]).query_ball_point(middles, reaches / 2 + radii[members].max())
        ray = np.repeat(np.arange(len(rows)), [len(each) for each in found])
        target = members[np.concatenate([[], *found]).astype(int)]
        normal, origin = model.normals[target], centres[rows[ray]]
        with np.errstate(all="ignore"):
            distance = ((centres[target] - origin) * normal).sum(axis=1) / (directions[ray] * normal).sum(axis=1)
        # Its own plating, if warped, passes within a hair of the start.
        crosses = (distance > 0.02 * radii[rows[ray]]) & (distance < reaches[ray])
        ray, target = ray[crosses], target[crosses]
        from_hit = corners[target] - (origin[crosses] + directions[ray] * distance[crosses, None])[:, None]
        turns = (np.cross(from_hit, np.roll(from_hit, -1, axis=1)) * normal[crosses, None]).sum(axis=2)
        hidden[ray[turns.min(axis=1) > -1e-9]] = True
    return hidden


def sea_sides(model: ShellModel, afloat: Afloat, up_to_m: float) -> Array:
    """(shell,) 1 where the sea is on the top face, −1 on the bottom face, else 0; up to a height above the water.

    A fin has the sea on both faces, and so 0.
    """
    panels, (centres, _, _) = frames_of(afloat.panels), model.frames
    gap = GAP_IN_PANELS * np.sqrt(np.median(panels.areas))
    can_be_hull = ~_is_fin(model, afloat)
    rows = np.flatnonzero(can_be_hull & (afloat.above_water_m(model.corners).min(axis=1) < up_to_m))
    sides = np.zeros(len(centres))
    if not len(rows):
        return sides
    mirror = np.where(centres[rows, 1:2] < 0, [1, -1, 1], 1)
    panel, distance = _nearest_on(afloat.panels, centres[rows] * mirror)
    alignment = (panels.axes[panel, 2] * mirror * model.normals[rows]).sum(axis=1)
    height = np.maximum(afloat.above_water_m(centres[rows]), 0)
    is_near = (distance < gap + FLARE * height) & (abs(alignment) > LEAST_ALIGNMENT)
    rows, side, reach = rows[is_near], np.sign(alignment[is_near]), (distance + 2 * gap)[is_near]
    sides[rows] = side * ~_is_hidden(model, rows, side[:, None] * model.normals[rows], reach, can_be_hull)
    return sides


def check_fit(
    model: ShellModel, afloat: Afloat, sides: Array, wet_areas: Array, x_aft_m: float, x_fore_m: float
) -> float:
    """The model's wetted area over that of the panels between two sections. Refuses a model that is another hull."""
    panels = frames_of(afloat.panels)
    gap = GAP_IN_PANELS * np.sqrt(np.median(panels.areas))
    low, high = afloat.panels[..., 0].min(axis=1), afloat.panels[..., 0].max(axis=1)
    inside = (np.minimum(high, x_fore_m) - np.maximum(low, x_aft_m) + 1e-9).clip(0) / (high - low + 1e-9)
    remedy = f"The model spans {span_of(model.nodes)}. It needs both sides of the ship, with {AXES_REMEDY}"
    if not sides.any() or not inside.any():
        raise StructureError(f"no plating of the model lies on the wetted hull. {remedy}")
    points, areas = both_sides(panels.centres[inside > 0.99]), np.tile(panels.areas[inside > 0.99], 2)
    distance = _nearest_on(model.corners[sides != 0], points)[1] if len(points) else np.zeros(1)
    ratio = float(wet_areas.sum() / (2 * panels.areas @ inside))
    if abs(ratio - 1) > AREA_TOLERANCE or (len(points) and areas @ (distance > gap) > AREA_TOLERANCE / 3 * areas.sum()):
        where = (
            f" The hull at {place(points[distance.argmax()])} is {distance.max():.2g} m from any plating."
            if distance.max() > gap
            else ""
        )
        raise StructureError(
            f"the model does not fit the hull: its wetted area is {ratio:.0%} of the hull's.{where} {remedy}"
        )
    return ratio
