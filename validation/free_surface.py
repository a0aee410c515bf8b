"""The Doppler shift of the scattered waves, against sources on the free surface itself."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from seafatigue.hydro import steady
from seafatigue.hydro.common import GRAVITY, HEAVE, MODES
from seafatigue.pipeline.run import check_case
from tests.hydro.tables import solved_table
from validation.rankine_solver import with_rankine_sources
from validation.scores import Score
from validation.steady_flow import BOX, KVLCC2, S175, WIGLEY, with_transom

PITCH, YAW = MODES.index("pitch"), MODES.index("yaw")
SEAS = {"bow": [180, 120], "stern": [60, 30]}
WAVELENGTHS = np.array([2.4, 1.6, 1.25, 1, 0.75, 0.55, 0.4])  # over the length
COLUMNS = 48


def _tables(ship, shared, folder, froude):
    """In the double-body flow and the uniform stream, with a midship cut and a pressure point on each side of it."""
    (vessel,) = check_case(ship.case(shared, folder, "double-body", [froude])).study.vessels
    problem, x = vessel.body.problem, ship.length_m / 2
    points = np.array([[x, side * problem.hull[..., 1].max(), -ship.draught_m / 3] for side in (1, -1)])
    problem = replace(problem, cuts_m=np.array([x]), points=points)
    body = replace(vessel.body, problem=problem, neutral_axes_m=np.zeros(1))
    highest_omega = 9 * np.sqrt(GRAVITY / ship.length_m)
    bodies = body.in_flow(steady.solve_steady_flow(problem.hull)), body
    return [solved_table(each, vessel.ladder, highest_omega) for each in bodies]


def _amplitudes(table, speed, headings, omega):
    """Each is (any, heading, omega)."""
    damping = np.array([0.05 * table.critical_roll_damping])
    found = table.responses(np.array([speed]), np.array(headings), omega, damping)
    motions, loads = abs(found.motions[0]), abs(found.section_loads[0, 0])
    return {
        "heave": motions[HEAVE],
        "pitch": motions[PITCH],
        "vertical moment": loads[PITCH],
        "horizontal moment": loads[YAW],
        "side pressure": abs(found.pressures[0, :, 0]),
    }


def free_surface(shared, folder):
    """five hulls against a Rankine solver: r.m.s. difference in %, with the uniform stream's as the limit"""
    ships = {"Wigley III": (WIGLEY, 0.3), "S175": (S175, 0.275), "KVLCC2": (KVLCC2, 0.142)}
    ships |= {"transom": (with_transom(folder), 0.25), "box": (BOX, 0.2)}
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    for (name, (ship, froude)), column in zip(ships.items(), figure.subplots(2, len(ships)).T, strict=True):
        table, uniform = _tables(ship, shared, folder, froude)
        speed, yardstick = froude * np.sqrt(GRAVITY * ship.length_m), with_rankine_sources(table, COLUMNS)
        drawn = np.geomspace(WAVELENGTHS[0], WAVELENGTHS[-1], 60)
        omega, dense = (np.sqrt(2 * np.pi * GRAVITY / (each * ship.length_m)) for each in (WAVELENGTHS, drawn))
        for (sea, headings), axes in zip(SEAS.items(), column, strict=True):
            theirs, *ours = (_amplitudes(each, speed, headings, omega) for each in (yardstick, table, uniform))
            for response, expected in theirs.items():
                shifted, plain = (
                    100 * np.linalg.norm(each[response] - expected) / np.linalg.norm(expected) for each in ours
                )
                yield Score(f"{name}, {sea} seas, {response}", shifted, plain)
            unit = 1025 * GRAVITY * ship.length_m**2 * 2 * table.body.problem.hull[..., 1].max()
            for each, line, label in ((table, "-", "double-body"), (uniform, "--", "uniform")):
                moment = _amplitudes(each, speed, headings[:1], dense)["vertical moment"]
                axes.plot(drawn, moment.ravel() / unit, line, color="C0", label=label)
            axes.plot(WAVELENGTHS, theirs["vertical moment"][0, 0] / unit, "o", color="C1", label="Rankine solver")
            axes.set(title=f"{name}, {headings[0]}°", xlabel="Wavelength / L (–)", ylim=0)
    for axes in figure.axes[:: len(ships)]:
        axes.set_ylabel("Moment / ρgaBL² (–)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(folder / "free_surface.png", dpi=90)


PARTS = [free_surface]
