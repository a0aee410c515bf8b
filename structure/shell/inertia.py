"""Nodal loads (node, 6, 6) of the ship's six accelerations: the model's own mass, and what the mass table has more.

Accelerations are those felt at the centre of gravity, in m/s² and rad/s², so they hold turned gravity.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from seafatigue.structure.common import Array
from seafatigue.structure.shell.afloat import Afloat, MassBlocks
from seafatigue.structure.shell.model import DOFS, GAUSS, ShellModel, rigid_motion

STRIPS_IN_LENGTH = 25  # of the ship; the mass is matched in each
HEAVE = 2


def resultant(points: Array, loads: Array, about: Array) -> Array:
    """(6, case) of loads (point, 6, case)."""
    return np.asarray(rigid_motion(points - about).reshape(-1, DOFS).T @ loads.reshape(-1, loads.shape[-1]))


def own_inertia(model: ShellModel, centre_of_gravity_m: Array) -> Array:
    nodes, masses, offsets = model.lumped_masses
    acceleration = rigid_motion(model.nodes[nodes] + offsets - centre_of_gravity_m)[:, :3]
    loads = np.zeros((len(model.nodes), DOFS, DOFS))
    np.add.at(loads, nodes, rigid_motion(offsets)[:, :3].transpose(0, 2, 1) @ (-masses[:, None, None] * acceleration))
    for point in model.point_masses:
        loads[point.node, 3:, 3:] -= point.inertia_kg_m2
    return loads


def _table_inertia(blocks: MassBlocks, edges: Array, centre_of_gravity_m: Array) -> tuple[Array, Array]:
    """Points (point, 3) and their loads (point, 6, 6): an exact quadrature of the table between the edges."""
    aft, fore = np.maximum(blocks.x_aft_m[:, None], edges[:-1]), np.minimum(blocks.x_fore_m[:, None], edges[1:])
    lengths = (blocks.x_fore_m - blocks.x_aft_m)[:, None]
    # A point mass on a cut belongs to the part aft of it, as in the section loads.
    holds_point = (blocks.x_aft_m[:, None] > edges[:-1]) & (blocks.x_aft_m[:, None] <= edges[1:])
    share = np.where(lengths > 0, (fore - aft).clip(0) / np.maximum(lengths, 1e-12), holds_point)
    block, strip = (np.repeat(index, 2) for index in np.nonzero(share))
    x = aft[block, strip] + (fore - aft)[block, strip] * np.resize(GAUSS, len(block))
    points, mass = np.column_stack([x, 0 * x, blocks.z_m[block]]), blocks.mass_kg[block] * share[block, strip] / 2
    loads = -mass[:, None, None] * rigid_motion(points - centre_of_gravity_m)
    loads[:, 3:] = 0
    loads[:, 3, 3] = -mass * blocks.roll_gyradius_m[block] ** 2
    return points, loads


def _knots(model: ShellModel, afloat: Afloat) -> Array:
    """The middles of the strips, which overlap by half."""
    aft, fore = model.corners[..., 0].min(), model.corners[..., 0].max()
    return np.linspace(aft, fore, max(round(STRIPS_IN_LENGTH * (fore - aft) / np.ptp(afloat.panels[..., 0])), 1) + 1)


def _strips(model: ShellModel, afloat: Afloat, knots: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Of each strip: the point that its moments are about, and its share of each knot (knot,) and node (node,)."""
    for knot, hat in zip(knots, np.eye(len(knots)), strict=True):
        yield np.array([knot, 0, afloat.centre_of_gravity_m[2]]), hat, np.interp(model.nodes[:, 0], knots, hat)


def _onto_folds(model: ShellModel, in_strip: Array, about: Array) -> Array:
    """(node, 3, 6) the smallest forces, where the plates of a strip meet, that have each unit resultant."""
    modes = rigid_motion(model.nodes - about)[:, :3]
    # The small parts keep a strip with too few folds solvable.
    weighted = (model.node_areas * (model.is_on_fold + 1e-6) * (in_strip + 1e-12))[:, None, None] * modes
    return np.asarray(weighted @ np.linalg.inv(modes.reshape(-1, DOFS).T @ weighted.reshape(-1, DOFS)))


def lacking_inertia(
    model: ShellModel, afloat: Afloat, present: Array, x_aft_m: float, x_fore_m: float
) -> tuple[Array, Array]:
    """What must be added to the loads `present` to make the mass table's between two sections; and its kg by strip."""
    centre, knots = afloat.centre_of_gravity_m, _knots(model, afloat)
    edges = np.unique(np.clip([-1e9, *knots, 1e9], x_aft_m, x_fore_m))
    points, of_table = _table_inertia(afloat.masses, edges, centre)
    added, masses_kg = np.zeros_like(present), []
    for about, hat, in_strip in _strips(model, afloat, knots):
        lack = resultant(points, of_table * np.interp(points[:, 0], knots, hat)[:, None, None], about)
        lack -= resultant(model.nodes, present * in_strip[:, None, None], about)
        added[:, :3] += _onto_folds(model, in_strip, about) @ lack
        masses_kg.append(-lack[HEAVE, HEAVE])
    return added, np.array(masses_kg)


def strip_reactions(model: ShellModel, afloat: Afloat, loads: sparse.csc_array) -> tuple[sparse.csc_array, Array]:
    """Two factors, (dof, n) and (n, case), of the forces that balance `loads` (dof, case) within each strip."""
    forces, amounts = [], []
    for about, _, in_strip in _strips(model, afloat, _knots(model, afloat)):
        own = _onto_folds(model, in_strip, about) * (in_strip > 0)[:, None, None]
        forces.append(sparse.csc_array(np.pad(own, ((0, 0), (0, 3), (0, 0))).reshape(-1, DOFS)))
        amounts.append(-(loads.T @ (rigid_motion(model.nodes - about) * in_strip[:, None, None]).reshape(-1, DOFS)))
    return sparse.csc_array(sparse.hstack(forces)), np.hstack(amounts).T
