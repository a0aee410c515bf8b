"""Tables over encounter frequency, solved without the pipeline."""

from copy import copy

import numpy as np

from seafatigue.hydro import panels, scattering, solver, steady
from seafatigue.hydro.body import Body
from seafatigue.hydro.hydrostatics import hydrostatics
from seafatigue.hydro.loft import lid
from seafatigue.hydro.mass import Masses
from seafatigue.hydro.nodes import Ladder
from seafatigue.hydro.problem import PanelProblem
from seafatigue.hydro.response import EncounterTable

RHO = 1025


def solved_table(body, ladder, highest_omega):
    nodes, places = {}, ladder.places(max(highest_omega, scattering.highest_omega(body.problem)))
    while places:
        nodes |= {place: solver.solve_node(body.problem, ladder.omega(place)) for place in places}
        places = ladder.refinements(nodes)
    return EncounterTable(body, ladder, nodes)


def table_of(hull, highest_omega, in_flow=True, points=(), depth=np.inf):
    """A freely floating hull with a cut through its centre of gravity."""
    areas, centres = panels.areas_and_centres(hull)
    column = panels.vector_areas(hull)[:, 2] * centres[:, 2]
    x, length, draught = np.average(centres[:, 0], weights=column), np.ptp(hull[..., 0]), -hull[..., 2].min()
    block = x - 0.4 * length, x + 0.4 * length, RHO * hydrostatics(hull).volume_m3, -0.4 * draught, 0.7 * draught
    problem = PanelProblem(
        hull, lid(hull, 1.5 * areas.mean() ** 0.5), depth, np.array([x]), np.reshape(points, (-1, 3))
    )
    body = Body(problem, Masses(*np.array(block)[:, None]), RHO, np.zeros(1), np.zeros(6), np.zeros(6), np.zeros(3))
    body = body.in_flow(steady.solve_steady_flow(hull, depth)) if in_flow else body
    return solved_table(body, Ladder.of(problem, 0.05 * np.sqrt(9.81 / length)), highest_omega)


def without_shift(table):
    """The same table with the free surface of a hull at rest."""
    other = copy(table)
    other.potentials = copy(table.potentials)
    other.potentials._is_shifted = lambda speed: False
    return other
