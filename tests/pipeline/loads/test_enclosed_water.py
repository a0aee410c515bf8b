"""Water between hulls or in a moonpool resonates sharply."""

import numpy as np
import pytest

import seafatigue
from seafatigue.hydro.loft import enclosed_water
from seafatigue.hydro.remesh import remesh
from tests.cases import BOX, barge_case, complex_raos, leg, write_masses
from tests.hydro import shapes
from tests.hydro.test_envelope import wet_part
from tests.pipeline.prepare.test_hulls import write_stl

SHARP = "resonates more sharply"


def catamaran(folder, speed_kn=0, roll_gyradii_m=(6.6,), **hydro):
    """Two boxes of 60 × 5 × 3 m, their middles 14 m apart."""
    loadings = []
    for index, gyradius in enumerate(roll_gyradii_m):
        write_masses(folder / f"{index}.csv", (0, 60, 1845, 5, gyradius))
        loadings.append({"name": f"l{index}", "share": 1 / len(roll_gyradii_m), "draught_m": 3, "mass": f"{index}.csv"})
    write_stl(folder / "twin.stl", shapes.both_sides(shapes.block([0, 4.5, 0], [60, 9.5, 6], 2)))
    hull = {"mesh": "twin.stl", "length_m": 60, "mesh_bow": "+x", "neutral_axis_m": 3, "panel_size_m": 1.5}
    keys = {"hull": hull, "loading": loadings, "hydro": {"heading_step_deg": 30} | hydro}
    return seafatigue.run(barge_case(folder, leg(speed_kn=speed_kn), **keys), workers=1, report=False)


@pytest.mark.parametrize(
    ("build", "share"), [(shapes.barge, 0), (shapes.wigley, 0), (shapes.catamaran, 8 / 6), (shapes.moonpool, 60 / 1140)]
)
def test_its_share_of_the_waterplane(build, share):
    solid = build()
    assert enclosed_water(remesh(wet_part(solid.corners, solid.draught), 2)) == pytest.approx(share, abs=0.003)


def test_it_lies_between_columns_in_line_too():
    columns = np.concatenate([shapes.block([x, -5, 0], [x + 10, 5, 8], 2) for x in (0, 30)])
    assert enclosed_water(wet_part(columns, 4)) == pytest.approx(1, abs=0.02)


def test_twin_hulls_under_way_take_the_uniform_stream_and_say_so(tmp_path):
    asked, uniform = (catamaran(tmp_path, 5, steady_flow=flow) for flow in ("double-body", "uniform"))
    assert "the uniform stream is used" in asked.results.attrs["warnings"]
    np.testing.assert_array_equal(complex_raos(asked), complex_raos(uniform))


def test_a_resonance_that_the_nodes_cannot_follow_is_named_and_a_barge_has_none(tmp_path):
    assert SHARP in catamaran(tmp_path / "twin").results.attrs["warnings"]
    barge = seafatigue.run(barge_case(tmp_path, hull=BOX), workers=1, report=False)
    assert SHARP not in barge.results.attrs["warnings"]


def test_the_roll_period_of_twin_hulls_is_that_of_their_peak_wherever_the_gap_resonates(tmp_path):
    """Above the gap's resonance the added inertia is negative, which gives false roots."""
    found = catamaran(tmp_path, roll_gyradii_m=np.linspace(5.4, 6.6, 13))
    roll = abs(complex_raos(found, response="roll", heading_deg=90))
    peaks = (roll / roll["omega_rad_s"] ** 2).sel(omega_rad_s=slice(0.6, None)).idxmax("omega_rad_s")
    assert found.results["roll_period_s"].values == pytest.approx(2 * np.pi / peaks.values, rel=0.03)
