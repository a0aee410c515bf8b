"""The parts of a panel solve, against Capytaine's own matrices and against a series of eigenfunctions."""

import numpy as np
import pytest
from scipy import special

from seafatigue.hydro import elimination, panels, solver, still_hull, waves
from seafatigue.hydro.loft import lid
from seafatigue.hydro.lookup import wave_influence
from seafatigue.hydro.nodes import Ladder
from seafatigue.hydro.problem import PanelProblem
from seafatigue.hydro.rankine import Sources
from seafatigue.hydro.wave_term import WaveTerm
from validation.stock import stock_influence


def bowl(length, breadth, draught, along=14, round_=5, taper=0.3):
    """The port half of half an ellipsoid, in warped panels and triangles."""
    u, v = np.meshgrid(np.linspace(0, np.pi, along + 1), np.linspace(0, np.pi / 2, round_ + 1), indexing="ij")
    x, y, z = -np.cos(u) * length / 2, np.sin(u) * np.sin(v) * breadth / 2, -np.sin(u) * np.cos(v) * draught
    grid = np.stack([x + length / 2, y * (1 + taper * x / length), z], axis=-1).round(12)
    return panels.tidy(np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 4, 3))


def problem_of(depth=np.inf, stream=None, with_lid=True):
    hull = bowl(40, 10, 4)
    cover = lid(hull, 2.5) if with_lid else np.empty((0, 4, 3))
    return PanelProblem(hull, cover, depth, np.array([13.0]), np.array([[20, -5, -1.0]]), stream)


def node_from_stock_matrices(problem, omega, tabulated=True):
    corners, count = np.concatenate([problem.hull, problem.lid]), len(problem.hull)
    k = float(waves.wavenumber(np.array(omega), problem.depth_m))
    port, starboard = stock_influence(corners, k, problem.depth_m, tabulated)
    node = []
    for rows, matrices in zip(problem.rows, (port + starboard, port - starboard), strict=True):
        system = np.einsum("cps,pc->ps", matrices[1:], Sources.of(corners).normals)
        upstream = np.einsum("cps,pc->ps", matrices[1:, :count], -problem.stream_at_panels)
        node.append(rows @ np.stack([matrices[0, :count], upstream]) @ np.linalg.inv(system)[:, :count])
    return np.array(node)


def largest_difference(ours, theirs):
    return (np.linalg.norm(ours - theirs, axis=-1) / np.linalg.norm(theirs, axis=-1)).max()


@pytest.mark.parametrize("with_lid", [True, False])
@pytest.mark.parametrize(("omega", "limit"), [(0.02, 1e-4), (0.7, 1e-3), (1.5, 1e-3), (3, 3e-3), (8, 5e-3)])
def test_a_node_is_that_of_capytaines_matrices_in_any_stream(omega, limit, with_lid):
    stream = np.random.default_rng(0).normal(size=(len(problem_of().hull), 3))
    problem = problem_of(stream=stream, with_lid=with_lid)
    assert len(problem.lid) > 20 or not with_lid
    ours = solver.solve_node(problem, omega)[:, :, : problem.rows.shape[1]]
    assert largest_difference(ours, node_from_stock_matrices(problem, omega)) < limit


def twin_boxes():
    """Two boxes of 30 × 5.5 × 4 m, a metre apart."""
    x, y, z = np.linspace(0, 30, 11), np.linspace(0.5, 6, 3), np.linspace(-4, 0, 3)
    faces = []
    for lines in ((x, y, z[:1]), (x, y[:1], z), (x, y[-1:], z), (x[:1], y, z), (x[-1:], y, z)):
        grid = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).squeeze()
        face = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 4, 3)
        outward = panels.vector_areas(face)[0] @ (face[0, 0] - [15, 3, -2]) > 0
        faces.append(face if outward else face[:, ::-1])
    hull = np.concatenate(faces)
    return PanelProblem(hull, lid(hull, 4), np.inf, np.empty(0), np.empty((0, 3)))


def test_resonance_in_a_gap_is_that_of_the_green_function_integrated_for_every_pair():
    problem = twin_boxes()
    resonant, below = (solver.solve_node(problem, omega)[:, 0] for omega in (1.52, 1.3))
    assert np.abs(resonant[0, 1]).max() > 3 * np.abs(below[0, 1]).max()
    assert largest_difference(resonant, node_from_stock_matrices(problem, 1.52, tabulated=False)[:, 0]) < 1e-3


def test_the_stream_is_part_of_the_key_and_uniform_by_default():
    aft = np.tile([-1.0, 0, 0], (len(problem_of().hull), 1))
    np.testing.assert_array_equal(problem_of().stream_at_panels, aft)
    assert len({problem_of(stream=stream).key for stream in (None, aft, 1.01 * aft)}) == 3


@pytest.mark.parametrize("depth", [np.inf, 6.0])
@pytest.mark.parametrize("k", [0.03, 0.4, 3.0])
def test_real_and_complex_elimination_agree(k, depth):
    equations = solver._Equations(problem_of(depth))
    wave = WaveTerm(equations.sources, k, depth)
    more = still_hull.incident_waves(equations.sources, k, depth)
    split, whole = (np.swapaxes(solve(wave, more), 1, 2) for solve in (equations.solve_split, equations.solve_complex))
    assert largest_difference(split, whole) < 5e-4


def test_a_singular_real_part_is_noticed():
    rng = np.random.default_rng(0)
    real, sent, felt, right = (rng.normal(size=(30, width)).astype("f4") for width in (30, 4, 4, 2))
    no_lid, no_waves = np.empty(0, "f4"), np.zeros((4, 2), "f4")
    exact = np.linalg.solve(real + 1j * sent @ felt.T, right)
    np.testing.assert_allclose(elimination.solve_split(real, no_lid, sent, felt, right, no_waves, 2), exact, atol=1e-4)
    for dependent in (real[1] / 3 + real[2], 0):
        real[0] = dependent
        assert np.linalg.cond(real + 1j * sent @ felt.T) < 1e4
        assert elimination.solve_split(real, no_lid, sent, felt, right, no_waves, 2) is None


def johns_series(r, z, zeta, k, h, terms=3000):
    """The finite-depth Green function, which goes as 1/r, from its eigenfunctions (John, 1950)."""
    nu, n = k * np.tanh(k * h), np.arange(1, terms + 1)
    roots = n * np.pi / h
    for _ in range(60):
        roots = (n * np.pi - np.arctan(nu / roots)) / h
    shapes = np.cosh(k * (z + h)) * np.cosh(k * (zeta + h)) / (np.sinh(2 * k * h) / (2 * k) + h)
    standing = np.cos(roots * (z + h)) * np.cos(roots * (zeta + h)) * special.k0(roots * r)
    weights = 4 * (roots**2 + nu**2) / ((roots**2 + nu**2) * h - nu)
    return 2j * np.pi * shapes * special.hankel1(0, k * r) + standing @ weights


@pytest.mark.parametrize("depth", [4.2, 12, 300])
@pytest.mark.parametrize("kh", [0.003, 0.15, 1, 4, 25])
def test_finite_depth_is_johns_series(kh, depth):
    problem, k = problem_of(depth), kh / depth
    sources = Sources.of(np.concatenate([problem.hull, problem.lid]))
    wave, count = WaveTerm(sources, k, depth), len(sources.areas)
    geometry = sources.centres.T, np.ones(count), np.broadcast_to(np.eye(3)[..., None], (3, 3, count))
    parts = np.empty((2, 4, 2, count, count), "f4")
    for tables, out in zip((wave.real_part(), wave.imaginary_part()), parts, strict=True):
        wave_influence(0, *(np.ascontiguousarray(each, "f4") for each in geometry), *tables, out)
    ours = -4 * np.pi * (parts[0] + 1j * parts[1]).mean(axis=1)  # the mean of the parities is the port source

    def wave_term(point, source):
        r, z, zeta = np.hypot(*(point - source)[:2]), point[2], source[2]
        images = 1 / np.hypot(r, [z - zeta, z + zeta, z + zeta + 2 * depth])
        return johns_series(r, z, zeta, k, depth) - images.sum()

    checked = 0
    for source, point in np.random.default_rng(1).integers([len(problem.hull), count], size=(25, 2)):
        at, origin = sources.centres[point], sources.centres[source]
        if (r := np.hypot(*(at - origin)[:2])) > 1:
            slopes = [(wave_term(at + step, origin) - wave_term(at - step, origin)) / 2e-4 for step in 1e-4 * np.eye(3)]
            scale = max(abs(value := wave_term(at, origin)), 1 / r)
            assert abs(ours[0, source, point] - value) < 1e-3 * scale
            assert np.abs(ours[1:, source, point] - slopes).max() < 1e-3 * scale * max(k, 1 / r)
            checked += 1
    assert checked > 15


def test_the_ladder_reaches_the_longest_wave_in_shallow_water():
    problem = problem_of(depth=4.4)
    ladder = Ladder.of(problem, 0.05)
    assert ladder.raised(np.array(0.05), np.array(0.05)) == 0.05 == pytest.approx(ladder.omega(0))
