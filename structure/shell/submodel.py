"""A finely meshed slice of a model, whose two ends move with that model."""

import numpy as np
from scipy import sparse

from seafatigue.structure.common import Array, StructureError
from seafatigue.structure.shell.cut_ends import IN_PLANE_M
from seafatigue.structure.shell.model import DOFS, ShellModel, place
from seafatigue.structure.shell.pressures import SPLASH_KNOTS_M, sea_loads
from seafatigue.structure.shell.statics import Statics
from seafatigue.structure.shell.unit_loads import UnitLoads, carried_inertia
from seafatigue.structure.shell.wetted import sea_sides


def end_motion(coarse: ShellModel, fine: ShellModel) -> tuple[Array, sparse.csr_array]:
    """Which fine nodes lie on the ends (node,), and their motion from the coarse model's (fine dof, coarse dof)."""
    edges = coarse.edges.nodes
    weights, is_on_end = sparse.lil_array((len(fine.nodes), len(coarse.nodes))), np.zeros(len(fine.nodes), bool)
    for x in (fine.nodes[:, 0].min(), fine.nodes[:, 0].max()):
        in_plane = edges[(abs(coarse.nodes[edges, 0] - x) < IN_PLANE_M).all(axis=1)]
        start, span = coarse.nodes[in_plane[:, 0]], np.diff(coarse.nodes[in_plane], axis=1)[:, 0]
        for node in np.flatnonzero(abs(fine.nodes[:, 0] - x) < IN_PLANE_M):
            share = (((fine.nodes[node] - start) * span).sum(axis=1) / (span**2).sum(axis=1)).clip(0, 1)
            gaps = np.linalg.norm(start + share[:, None] * span - fine.nodes[node], axis=1)
            if gaps.min(initial=np.inf) > IN_PLANE_M:
                raise StructureError(f"the submodel's end at {place(fine.nodes[node])} is not on the model")
            edge = gaps.argmin()
            weights[node, in_plane[edge]], is_on_end[node] = [1 - share[edge], share[edge]], True
    return is_on_end, sparse.csr_array(sparse.kron(weights, sparse.eye_array(DOFS)))


def _onto_folds(coarse: ShellModel, fine: ShellModel) -> sparse.csr_array:
    """(fine dof, coarse dof): a load on the coarse model between the fine one's ends goes to its nearest fold."""
    from scipy.spatial import KDTree

    x, folds = coarse.nodes[:, 0], np.flatnonzero(fine.is_on_fold)
    inside = np.flatnonzero((x > fine.nodes[:, 0].min() + IN_PLANE_M) & (x < fine.nodes[:, 0].max() - IN_PLANE_M))
    nearest = folds[KDTree(fine.nodes[folds]).query(coarse.nodes[inside])[1]]
    of_nodes = sparse.csr_array((np.ones(len(inside)), (nearest, inside)), (len(fine.nodes), len(coarse.nodes)))
    return sparse.csr_array(sparse.kron(of_nodes, sparse.eye_array(DOFS)))


class DrivenSubmodel:
    """It takes the same sea, liquids and accelerations as the coarse model, and the mass that was added to that."""

    def __init__(self, coarse: ShellModel, fine: ShellModel) -> None:
        self.model = fine
        is_on_end, self.from_coarse = end_motion(coarse, fine)
        self.onto_folds = _onto_folds(coarse, fine)
        self.statics = Statics(fine, np.repeat(is_on_end[:, None], DOFS, axis=1))

    def loads(self, coarse: UnitLoads, cases: int) -> tuple[sparse.csc_array, Array]:
        """(dof, case) as `UnitLoads.applied`, and (dof, acceleration)."""
        fine, afloat = self.model, coarse.afloat
        applied = sea_loads(fine, afloat, sea_sides(fine, afloat, SPLASH_KNOTS_M[-1]))
        applied.resize(fine.unknowns, cases)  # the loads at the coarse model's ends stay there
        own = carried_inertia(fine, afloat)[0].reshape(-1, DOFS)
        return applied, own + self.onto_folds @ coarse.added_inertia.reshape(-1, DOFS)

    def displacements(self, loads: Array, coarse_displacements: Array) -> Array:
        """(dof, case)."""
        return self.statics.displacements(loads, self.from_coarse @ coarse_displacements)
