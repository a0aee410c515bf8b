"""Forces, motions and pressures in the double-body flow, against laws that hold for any correct solver."""

import numpy as np
import pytest

from seafatigue.hydro import forms
from seafatigue.hydro.common import MODES
from seafatigue.hydro.hydrostatics import wetted
from seafatigue.hydro.remesh import remesh
from tests.hydro.tables import RHO, table_of
from tests.hydro.test_steady import lamb_coefficients, spheroid

SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(len(MODES))


def by_power_of_speed(table, omega):
    """The parts (6, 6) of the force per motion that go with U and with U²."""
    astern, still, ahead = (table.force_per_motion(np.array([omega]), speed, 0)[0] for speed in (-1, 0, 1))
    return (ahead - astern) / 2, (ahead + astern) / 2 - still


@pytest.fixture(scope="module")
def egg():
    """Fuller forward than aft, and upright at the waterline."""
    hull = spheroid(4, 36, 8)
    hull[..., 1:] *= 1 + 0.08 * hull[..., :1]
    return hull


@pytest.fixture(scope="module")
def ship():
    hull = remesh(wetted(forms.ship(100, 16, 6, 9, 0.7), 6, 0, 100), 2.5)
    return table_of(hull, 0.6, points=[(x, 3, -5) for x in (15, 50, 90)])


def test_a_yawed_spheroid_feels_munks_moment_and_no_side_force():
    table = table_of(spheroid(4, 36, 10), 0.3)
    along, across = lamb_coefficients(4)
    munk = (across - along) * RHO * 2 / 3 * np.pi * 4
    force = by_power_of_speed(table, table.ladder.lowest * 1.001)[1].real
    assert force[YAW, YAW] == pytest.approx(munk, rel=0.04)
    assert abs(force[SWAY, YAW]) < 0.01 * munk


def test_a_slow_shift_of_a_box_changes_no_pressure_though_its_edges_are_singular():
    table = table_of(remesh(wetted(forms.box(40, 12, 8), 4, 0, 40), 1.5), 0.2)
    force = by_power_of_speed(table, table.ladder.lowest * 1.001)[1]
    restoring = table.body.steady_restoring[0][0]
    for mode in (SURGE, SWAY):
        assert abs(force[mode, mode]) < 0.01 * abs(restoring[mode, mode])


def test_a_slow_shift_under_way_meets_no_mooring_force_from_the_ships_own_waves(ship):
    omega = np.array([ship.ladder.lowest * 1.001])
    force, inertia = ship.force_per_motion(omega, 8.0, 0)[0], ship.body.inertia[0, SURGE, SURGE]
    for mode in (SURGE, SWAY):
        assert abs(force[mode, mode].real) < 0.05 * ship.ladder.floor**2 * inertia


def test_timman_and_newmans_reciprocity(egg):
    """Reversing the speed transposes the forces, so their part in U is antisymmetric. A uniform stream fails this."""
    misses = []
    for in_flow in (True, False):
        force = by_power_of_speed(table_of(egg, 2.6, in_flow), 2.5)[0]
        scale = np.array([1, 1, 1, 1, 1 / 4, 1 / 4])  # moments over the half length
        force *= np.outer(scale, scale)
        misses.append(np.linalg.norm(force + force.T) / np.linalg.norm(force - force.T))
    assert misses[0] < 0.05 and misses[1] > 0.15


@pytest.mark.parametrize("heading", [180, 135])
def test_at_speed_a_ship_follows_a_long_wave_and_feels_no_pressure(ship, heading):
    omega = np.array([0.08])  # the pressure that accelerates the hull is then 0.4 % of the wave's
    found = ship.responses(np.array([4.0, 8.0]), np.array([heading]), omega, np.zeros(2))
    motions, slope = found.motions.squeeze(), omega.item() ** 2 / 9.81 * np.cos(np.radians(heading))
    assert motions[HEAVE] == pytest.approx(1, abs=0.01)
    # The ship's own waves should tilt with it. They are left out, so pitch misses by a term in U⁴.
    slow, fast = motions[PITCH] / (-1j * slope) - 1
    assert abs(slow) < 0.015 and abs(16 * slow - fast) / 15 < 0.015
    assert abs(found.pressures).max() < 0.01 * RHO * 9.81


def test_at_rest_the_flow_changes_nothing(ship):
    still = table_of(ship.body.problem.hull, 0.6, in_flow=False, points=ship.body.problem.points)
    given = np.zeros(1), np.array([120]), np.array([0.3, 0.5]), np.zeros(1)
    ours, theirs = ship.responses(*given), still.responses(*given)
    for field in ("motions", "section_loads", "pressures"):
        expected = getattr(theirs, field)
        # The two take single-precision products of different shapes, and a section's moment is a small difference.
        np.testing.assert_allclose(getattr(ours, field), expected, atol=1e-4 * abs(expected).max())
