"""Surfaces from stations. A station is a polyline (point, 2) of (y, z) from the keel up the port side."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from seafatigue.hydro import panels
from seafatigue.hydro.common import Array
from seafatigue.hydro.rays import crossings

SHALLOWEST = 0.05  # depth of hull under a lid panel, over its size; nearer, the two would nearly coincide


def _at(x: float, station: Array) -> Array:
    return np.column_stack([np.full(len(station), x), station])


def stitch(aft: Array, fore: Array) -> Array:
    """Panels between two polylines (point, 3), on the set of rungs of least total length."""
    length = np.linalg.norm(aft[:, None] - fore[None], axis=2).tolist()
    cost = [[0.0] + [np.inf] * len(fore)] + [[np.inf] * (len(fore) + 1) for _ in aft]
    for i, rungs in enumerate(length):
        above, row = cost[i], cost[i + 1]
        for j, rung in enumerate(rungs):
            row[j + 1] = rung + min(above[j], above[j + 1], row[j])
    i, j, band = len(aft) - 1, len(fore) - 1, []
    while i or j:
        _, a, b = min((cost[a + 1][b + 1], a, b) for a, b in ((i - 1, j - 1), (i - 1, j), (i, j - 1)))
        band.append([aft[a], aft[i], fore[j], fore[b]])
        i, j = a, b
    return np.array(band).reshape(-1, 4, 3)


def _row(start: Array, end: Array, size: float) -> Array:
    return np.asarray(np.linspace(start, end, max(round(float(np.linalg.norm(end - start)) / size), 1) + 1))


def flat_panels(x: float, rings: list[Array], size: float) -> Array:
    """Panels that face aft and fill closed rings (point, 2) of (y, z), in level strips."""
    parts = [np.empty((0, 4, 3))]
    if not rings:
        return parts[0]
    tail, head = (np.concatenate([ring[part] for ring in rings]) for part in (np.s_[:-1], np.s_[1:]))
    levels = np.unique(tail[:, 1])
    is_apart = np.diff(levels) > 1e-4 * min(size, np.ptp(levels))
    for lower, upper in zip(levels[:-1][is_apart], levels[1:][is_apart], strict=True):
        crosses = (tail[:, 1] <= lower) != (head[:, 1] <= lower)
        (y0, z0), (y1, z1) = tail[crosses].T, head[crosses].T
        y = y0[:, None] + ((y1 - y0) / (z1 - z0))[:, None] * ([lower, upper] - z0[:, None])
        for inner, outer in y[np.argsort(y.sum(axis=1))].reshape(-1, 2, 2):
            below, above = (
                _at(x, _row(np.array([start, z]), np.array([end, z]), size))
                for start, end, z in zip(inner, outer, (lower, upper), strict=True)
            )
            parts.append(stitch(above, below))
    return np.concatenate(parts)


def _cap(x: float, station: Array) -> Array:
    """The flat end inside a station, facing aft."""
    return flat_panels(x, [np.vstack([station, [0, station[-1, 1]], [0, station[0, 1]], station[0]])], np.inf)


def _reaching(station: Array, neighbour: Array) -> Array:
    """The station, with centreline points at the neighbour's heights wherever it has no hull itself.

    So a bulb or skeg that ends between two stations closes at its own height, and not as a fin to a distant stem.
    """
    heights = np.unique(neighbour[:, 1])
    ends = np.vstack([[0, -np.inf], station, [0, np.inf]])
    pieces = []
    for (y0, z0), (y1, z1) in pairwise(ends):
        between = heights[(heights > z0) & (heights < z1) & (y0 == y1 == 0)]
        pieces += [np.column_stack([0 * between, between]), np.array([[y1, z1]])]
    return np.concatenate(pieces[:-1])


def strip(x_aft: float, aft: Array, x_fore: float, fore: Array) -> Array:
    """Panels between two stations."""
    if aft[0, 0] == fore[0, 0] == 0 and aft[0, 1] <= aft[-1, 1]:
        aft, fore = _reaching(aft, fore), _reaching(fore, aft)
    return stitch(_at(x_aft, aft), _at(x_fore, fore))


def loop_strip(x_aft: float, aft: Array, x_fore: float, fore: Array) -> Array:
    """Panels between two closed stations, as of a pontoon. The seam joins the points that lie most alike."""
    a, b = (ring[:-1] - (ring.min(axis=0) + ring.max(axis=0)) / 2 for ring in (aft, fore))
    apart = np.linalg.norm(a[:, None] / (np.ptp(a, axis=0) + 1e-9) - b / (np.ptp(b, axis=0) + 1e-9), axis=2)
    i, j = np.unravel_index(apart.argmin(), apart.shape)
    return stitch(_at(x_aft, np.vstack([aft[i:-1], aft[: i + 1]])), _at(x_fore, np.vstack([fore[j:-1], fore[: j + 1]])))


def joined_lengthwise(strips: Array, size: float) -> Array:
    """Short panels of successive strips, listed from aft, as one wherever they lie in line."""
    joined: list[Array] = []
    ending_at: dict[bytes, int] = {}
    for panel, edges in zip(strips, np.rint(strips / size * 1e3).astype(int), strict=True):
        index = ending_at.pop(edges[:2].tobytes(), None)
        if index is not None:
            aft, fore = joined[index][:2], panel[[3, 2]]
            on_line = aft + (fore - aft) * (panel[0, 0] - aft[0, 0]) / (fore[0, 0] - aft[0, 0])
            if fore[0, 0] - aft[0, 0] < 1.25 * size and np.abs(on_line - panel[:2]).max() < 1e-3 * size:
                joined[index] = np.vstack([aft, panel[2:]])
            else:
                index = None
        if index is None:
            index = len(joined)
            joined.append(panel)
        ending_at[edges[[3, 2]].tobytes()] = index
    return np.reshape(joined, (-1, 4, 3))


def loft(x_m: Sequence[float], stations: Sequence[Array], matched: bool = False) -> Array:
    """The port half through the stations, closed at both ends. `matched` stations join point to point."""
    strips = []
    for (x_aft, aft), (x_fore, fore) in pairwise(zip(x_m, stations, strict=True)):
        if matched:
            a, b = _at(x_aft, aft), _at(x_fore, fore)
            strips.append(np.stack([a[:-1], a[1:], b[1:], b[:-1]], axis=1))
        else:
            strips.append(strip(x_aft, aft, x_fore, fore))
    ends = _cap(x_m[0], stations[0]), panels.flipped(_cap(x_m[-1], stations[-1]))
    return panels.tidy(np.concatenate([*strips, *ends]))


def _waterline_edges(wet: Array) -> Array:
    """(edge, 2, 2) of (x, y)."""
    edges = np.stack([wet, np.roll(wet, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    return np.asarray(edges[(edges[..., 2] == 0).all(axis=1), :, :2])


def _spans(edges: Array, x: float) -> Array:
    start, end = edges[(edges[:, 0, 0] <= x) != (edges[:, 1, 0] <= x)].transpose(1, 0, 2)
    y = np.sort(start[:, 1] + (end[:, 1] - start[:, 1]) * (x - start[:, 0]) / (end[:, 0] - start[:, 0]))
    return np.asarray((np.append(0, y) if len(y) % 2 else y).reshape(-1, 2))


def waterplane_spans(wet: Array, x: float) -> Array:
    """The intervals (span, 2) of y that lie inside the waterline at `x`."""
    return _spans(_waterline_edges(wet), x)


def enclosed_water(wet: Array) -> float:
    """The water surface between parts of the hull, as in a moonpool or between hulls, over the waterplane's area."""
    edges = _waterline_edges(wet)
    if not len(edges):
        return 0.0
    spans = [_spans(edges, x) for x in np.linspace(edges[..., 0].min(), edges[..., 0].max(), 402)[1:-1]]
    outer, inside = np.array([(each.max(initial=0), np.diff(each).sum()) for each in spans]).T
    outline = np.minimum(np.maximum.accumulate(outer), np.maximum.accumulate(outer[::-1])[::-1])
    return float(outline.sum() / inside.sum() - 1)


def _lid_strip_ends(edges: Array, size: float) -> Array:
    """Evenly spaced between the places where a hull, a column or a moonpool begins or ends."""
    x, (aft, fore) = np.unique(edges[..., 0]), np.sort(np.sort(edges[..., 0], axis=1), axis=0).T
    crossed = np.searchsorted(aft, x, "right") - np.searchsorted(fore, x, "right")
    along, across = np.abs(edges[:, 1] - edges[:, 0]).T
    square_ends = edges[(along < 1e-3 * size) & (across > size / 10), 0, 0]
    breaks = [x[0]]
    for at in np.union1d(x[1:][np.diff(crossed) != 0], square_ends):
        if min(at - breaks[-1], x[-1] - at) > size / 10:
            breaks.append(at)
    step = min(size, (x[-1] - x[0]) / 3)
    runs = [np.linspace(a, b, max(round((b - a) / step), 1) + 1)[1:] for a, b in pairwise([*breaks, x[-1]])]
    return np.concatenate([x[:1], *runs])


def _lid_strip(edges: Array, aft: float, fore: float, size: float) -> list[Array]:
    margin, shares = min(1e-3 * size, (fore - aft) / 10), np.linspace(0, 1, 5)
    cuts = [_spans(edges, x) for x in np.clip(aft + shares * (fore - aft), aft + margin, fore - margin)]
    if len({len(spans) for spans in cuts}) > 1:
        return []  # something small begins and ends here; a gap of one strip does no harm
    pieces = []
    for span in np.array(cuts).transpose(1, 0, 2):  # (cut, inner and outer y)
        # Where the waterline is hollow, pull the straight edge in so that it stays inside the hull.
        beyond = span[0] + shares[:, None] * (span[-1] - span[0]) - span
        inset = np.array([-beyond[:, 0].min(), -beyond[:, 1].max()])
        count = max(round((span[2, 1] - span[2, 0]) / size), 1) + 1
        rows = [np.linspace(min(inner, outer), outer, count) for inner, outer in np.maximum(span[[0, -1]] + inset, 0)]
        a, b = (np.column_stack([np.full(count, x), y, 0 * y]) for x, y in zip((aft, fore), rows, strict=True))
        pieces.append(np.stack([a[:-1], a[1:], b[1:], b[:-1]], axis=1))
    return pieces


def lid(wet: Array, size_m: float) -> Array:
    """Panels on the waterplane inside the hull, facing down. They remove the irregular frequencies."""
    edges, none = _waterline_edges(wet), np.empty((0, 4, 3))
    if not len(edges) or not np.ptp(edges[..., 0]) > 0:
        return none
    strips = (_lid_strip(edges, aft, fore, size_m) for aft, fore in pairwise(_lid_strip_ends(edges, size_m)))
    cover = panels.tidy(np.concatenate([none, *(piece for pieces in strips for piece in pieces)]))
    if not len(cover):
        return cover
    # Keep what has the hull's inside under it, and not too near. The ray is askew so that it misses all edges.
    below = crossings(wet, panels.areas_and_centres(cover)[1], np.array([0.00131, 0.00173, -1]))
    is_inside = np.bincount(below.point, np.where(below.leaves, 1, -1), len(cover)) > 0
    is_inside[below.point[below.distance < SHALLOWEST * size_m]] = False
    return np.asarray(cover[is_inside])
