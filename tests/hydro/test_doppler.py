"""Speed in the free-surface condition, against closed forms, laws and a solver with sources on the surface."""

import numpy as np
import pytest
from scipy import special

from seafatigue.hydro import forms, panels, scattering, solver, still_hull, waves
from seafatigue.hydro.common import MODES
from seafatigue.hydro.hydrostatics import wetted
from seafatigue.hydro.loft import lid
from seafatigue.hydro.problem import PanelProblem
from seafatigue.hydro.remesh import remesh
from tests.hydro.shapes import grid
from tests.hydro.tables import RHO, table_of, without_shift
from validation.rankine_solver import with_rankine_sources

SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(len(MODES))
SPEED = 7.0


@pytest.fixture(scope="module")
def ship():
    hull = remesh(wetted(forms.ship(100, 14, 6, 9, 0.7), 6, 0, 100), 2.2)
    return table_of(hull, 4, points=[(50, 7, -1), (50, -7, -1)])


def under_way(table, headings, omega, speed=SPEED):
    damping = np.array([0.05 * table.critical_roll_damping])
    return table.responses(np.array([speed]), np.array(headings), np.array(omega), damping)


def difference(ours, theirs):
    return np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)


def deep_pile():
    """Of radius 1 m and 4 m deep, with a pointed foot."""
    angle, z = np.meshgrid(np.linspace(0, np.pi, 41), -np.append(4 * np.linspace(0, 1, 29) ** 2, 4.5), indexing="ij")
    radius = z > -4.1
    net = np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1).round(12)
    return panels.tidy(np.stack([net[:-1, :-1], net[:-1, 1:], net[1:, 1:], net[1:, :-1]], axis=2).reshape(-1, 4, 3))


def test_the_wave_on_a_deep_pile_and_its_slope_round_it_are_maccamy_and_fuchs():
    hull, k, heading = deep_pile(), 1.5, np.array([0.7])
    centres = panels.areas_and_centres(hull)[1]
    round_it = np.cross([0, 0, 1], centres) / np.hypot(*centres.T[:2])[:, None]
    problem = PanelProblem(hull, lid(hull, 0.125), np.inf, np.empty(0), np.empty((0, 3)), round_it)
    envelopes = solver.solve_node(problem, waves.frequency(k, np.inf))[:, :, 3:]
    wave, slope = waves.PlaneWaves.at(centres, k, heading, np.inf), still_hull.surface_slope(hull, round_it)
    ours = still_hull.potentials(envelopes, wave, heading, round_it, slope).sum(axis=0).squeeze()

    orders = np.arange(-12, 13)[:, None]
    turned = np.exp(1j * orders * (np.arctan2(centres[:, 1], centres[:, 0]) - heading + np.pi / 2))
    terms = 2j / (np.pi * k * special.h1vp(orders, k)) * turned * np.exp(k * centres[:, 2])
    assert difference(ours[0], terms.sum(axis=0)) < 0.02
    assert difference(ours[1], (1j * orders * terms).sum(axis=0)) < 0.05


def test_a_slope_on_a_box_takes_nothing_from_round_the_corner():
    hull = remesh(wetted(forms.box(40, 12, 8), 4, 0, 40), 1.5)
    normals, centres = panels.normals(hull), panels.areas_and_centres(hull)[1]
    along, gradient = np.cross(normals, [1, 2, 3]), np.array([0.3, -0.2, 0.5])
    values = centres @ gradient + normals @ [10, 20, 30]
    np.testing.assert_allclose(still_hull.surface_slope(hull, along) @ values, along @ gradient, atol=1e-3)


def test_a_slope_among_slivers_is_found_along_their_length_too():
    plate = panels.tidy(grid([0, 0, -1], [0, 12, 0], [0.2, 0, 0], 3))
    hull = np.concatenate([plate + np.array([0.2 * step, 0, 0]) for step in range(20)])
    along = np.broadcast_to([0.6, 0.8, 0], (len(hull), 3))
    values = panels.areas_and_centres(hull)[1] @ [1, 2, 0]
    np.testing.assert_allclose(still_hull.surface_slope(hull, along) @ values, 2.2, rtol=1e-4)


@pytest.mark.parametrize("depth", [np.inf, 12])
def test_at_rest_the_scattered_waves_carry_the_energy_that_each_mode_radiates(ship, depth):
    table = ship if depth == np.inf else table_of(ship.body.problem.hull, 1, depth=depth)
    doppler = table.potentials._doppler
    for index in np.searchsorted(doppler.grid, [0.9, 1.3]):
        summed = np.einsum(
            "qw,qmw,qwm->qm",
            doppler._responses(doppler.spectrum.waves, 0.0)[0][index],
            doppler.pushed[:, :3],
            doppler.spectrum.waves.rows[..., :3],
        )
        solved = np.einsum("qmm->qm", table.potentials.radiated(doppler.grid[[index]], 0)[:, 0, :3, :3, 0])
        np.testing.assert_allclose(summed.imag, solved.imag, rtol=0.1)


@pytest.mark.parametrize("heading", [150, 60])
def test_motions_loads_and_pressures_are_those_of_sources_on_the_free_surface(ship, heading):
    tables = with_rankine_sources(ship, 32), ship, without_shift(ship)
    found = [under_way(table, [heading], [0.7, 0.85, 1.0]) for table in tables]
    picked = [(r.motions[0, HEAVE], r.motions[0, PITCH], r.section_loads[0, 0, PITCH], r.pressures) for r in found]
    for theirs, ours, unshifted in zip(*picked, strict=True):
        assert difference(ours, theirs) < min(0.15, difference(unshifted, theirs))


@pytest.mark.parametrize("heading", [120, 60])
def test_at_speed_the_side_doubles_a_short_wave_and_shelters_the_other(ship, heading):
    omega = np.linspace(1.5, 1.9, 21)
    lee, weather = abs(under_way(ship, [heading], omega).pressures.squeeze()) / (
        RHO * 9.81 * np.exp(-(omega**2) / 9.81)
    )
    assert weather == pytest.approx(2, abs=0.4) and lee.max() < 0.6


def test_pressure_has_no_step_where_the_ship_keeps_pace_with_the_waves(ship):
    keeping_pace = 9.81 / (SPEED * np.cos(np.radians(30)))
    before, after = under_way(ship, [30], keeping_pace + np.array([-1e-3, 1e-3])).pressures.squeeze().T
    assert difference(before, after) < 0.05


def test_a_speed_gives_the_same_alone_and_among_others_and_a_crawl_is_rest(ship):
    speeds, given = np.array([0, 1e-4, 3, SPEED]), (np.array([30, 150]), np.array([0.5, 0.9, 1.6]))
    together = ship.responses(speeds, *given, np.full(4, 0.05 * ship.critical_roll_damping)).section_loads
    assert difference(together[..., 1, :, :], together[..., 0, :, :]) < 1e-3
    assert difference(together[..., 3:, :, :], under_way(ship, *given).section_loads) < 1e-4


def test_the_weather_side_has_no_dip_where_the_scattered_waves_end(ship):
    omega = scattering.highest_omega(ship.body.problem) * np.linspace(0.6, 1, 21)
    at_rest, fast = (abs(under_way(ship, [90], omega, speed).pressures.squeeze()[1]) for speed in (0, SPEED))
    assert fast == pytest.approx(at_rest, rel=0.15)
