"""The unit load cases of a model in one loading, each balanced by inertia relief.

The cases are those of `sea_loads`, then the six section loads (kN, kN·m) at each cut end. The six accelerations
need no cases of their own: balancing the others gives the ship just its accelerations, plus any imbalance.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from seafatigue.structure.common import Array, StructureError
from seafatigue.structure.shell.afloat import Afloat, Extent
from seafatigue.structure.shell.inertia import HEAVE, lacking_inertia, own_inertia, resultant, strip_reactions
from seafatigue.structure.shell.model import DOFS, ShellModel, rigid_motion
from seafatigue.structure.shell.pressures import SPLASH_KNOTS_M, liquid_loads, sea_loads, splash_cases, wet_areas
from seafatigue.structure.shell.wetted import check_fit, sea_sides

TANK_TOLERANCE = 0.05


def _as_nodal(loads: Array) -> Array:
    return loads.reshape(-1, DOFS, loads.shape[-1])


def carried_inertia(model: ShellModel, afloat: Afloat) -> tuple[Array, Array]:
    """Loads (node, 6, 6) of the structure and of the liquids in it, and the kg of each liquid that it holds."""
    centre = afloat.centre_of_gravity_m
    loads, held_kg = own_inertia(model, centre), []
    for liquid in afloat.liquids:
        of_liquid = _as_nodal(liquid_loads(model, liquid, centre))
        loads += of_liquid
        held_kg.append(-of_liquid[:, HEAVE, HEAVE].sum())
    return loads, np.array(held_kg)


@dataclass(frozen=True, eq=False)
class UnitLoads:
    model: ShellModel  # with its end planes
    extent: Extent
    afloat: Afloat
    sea_sides: Array  # (shell,)
    inertia: Array  # (node, 6, acceleration), all of it
    added_inertia: Array  # the part of it that stands for mass which the model lacks
    figures: dict[str, float]  # named with their units

    @classmethod
    def of(cls, model: ShellModel, extent: Extent, afloat: Afloat) -> "UnitLoads":
        """Refuses a model that does not fit the hull or its tanks."""
        sides = sea_sides(model, afloat, SPLASH_KNOTS_M[-1])
        fit = check_fit(model, afloat, sides, wet_areas(model, afloat, sides), extent.x_aft_m, extent.x_fore_m)
        carried, liquids_kg = carried_inertia(model, afloat)
        for liquid, held_kg in zip(afloat.liquids, liquids_kg, strict=True):
            full_kg = 1e3 * liquid.density_t_m3 * liquid.section.area * (liquid.x_fore_m - liquid.x_aft_m)
            if abs(held_kg / full_kg - 1) > TANK_TOLERANCE:
                raise StructureError(
                    f"the model's plating holds {held_kg / 1e3:,.0f} t of the {full_kg / 1e3:,.0f} t in tank "
                    f"'{liquid.name}'; its walls must lie where the table of plates has them"
                )
        added, strips_kg = lacking_inertia(model, afloat, carried, extent.x_aft_m, extent.x_fore_m)
        figures = {
            "wetted_area_ratio": fit,
            "own_mass_t": model.lumped_masses[1].sum() / 1e3,
            "liquid_mass_t": liquids_kg.sum() / 1e3,
            "added_mass_t": strips_kg.clip(0).sum() / 1e3,
            "removed_mass_t": (-strips_kg).clip(0).sum() / 1e3,
        }
        return cls(model, extent, afloat, sides, carried + added, added, figures)

    def applied(self) -> sparse.csc_array:
        """(dof, case) in N and N·m."""
        model, cuts = self.model, self.extent.cuts
        at_ends = sparse.lil_array((model.unknowns, DOFS * len(cuts)))
        for index, (x, sign) in enumerate(cuts):
            node = len(model.nodes) - len(cuts) + index
            to_node = rigid_motion(self.afloat.on_axis(x) - model.nodes[node]).T
            at_ends[DOFS * node : DOFS * (node + 1), DOFS * index : DOFS * (index + 1)] = sign * 1e3 * to_node
        return sparse.csc_array(sparse.hstack([sea_loads(model, self.afloat, self.sea_sides), at_ends]))

    def resultants(self, applied: sparse.csc_array, about: Array, shares: Array | float = 1.0) -> tuple[Array, Array]:
        """(6, case) and (6, acceleration) in kN and kN·m, of a share of the loads on each node."""
        shares = np.broadcast_to(shares, len(self.model.nodes))[:, None, None] / 1e3
        rows = (rigid_motion(self.model.nodes - about) * shares).reshape(-1, DOFS)
        return (applied.T @ rows).T, resultant(self.model.nodes, self.inertia * shares, about)

    def relief(self, applied: sparse.csc_array) -> Array:
        """(acceleration, case) that balances each case, but for those of the splash zone."""
        of_cases, of_accelerations = self.resultants(applied, self.afloat.centre_of_gravity_m)
        of_cases[:, splash_cases(self.afloat)] = 0
        return -np.linalg.solve(of_accelerations, of_cases)

    def splash_reactions(self, applied: sparse.csc_array) -> tuple[sparse.csc_array, Array]:
        """Two factors, (dof, n) and (n, case), of the forces that balance each splash case where it acts.

        The zone's factors give the damage of local pressure. Left to inertia relief, they would change the hull
        girder's loads wherever the side flares, and a whole ship would not agree with a part of it.
        """
        splash = splash_cases(self.afloat)
        forces, of_splash = strip_reactions(self.model, self.afloat, applied[:, splash])
        amounts = np.zeros((len(of_splash), applied.shape[1]))
        amounts[:, splash] = of_splash
        return forces, amounts

    def section_loads(self, applied: sparse.csc_array, x_m: float) -> Array:
        """(6, case) in kN and kN·m, that the model carries through a section; not for the splash cases."""
        is_aft = (np.sign(np.round(x_m - self.model.nodes[:, 0], 4)) + 1) / 2
        of_cases, of_accelerations = self.resultants(applied, self.afloat.on_axis(x_m), is_aft)
        return np.asarray(-of_cases - of_accelerations @ self.relief(applied))
