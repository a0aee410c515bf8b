"""Hulls under way in the double-body flow: against model tests, finer meshes and the uniform stream."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import seafatigue
from seafatigue.hydro import forms
from seafatigue.hydro.common import GRAVITY
from seafatigue.hydro.hydrostatics import hydrostatics, wetted
from seafatigue.pipeline.common import KNOT_M_S
from tests.cases import complex_raos, leg, one_route, spot, write_case, write_masses
from validation.scores import Score

FLOWS = {"uniform": "--", "double-body": "-"}  # and their lines in a figure
PITCH_ALLOWANCE = 0.02  # over the uniform stream's error


@dataclass(frozen=True)
class Ship:
    hull: dict  # keys of the case, with files relative to the shared data
    draught_m: float
    mass_t: float
    lcg_m: float
    kg_m: float
    roll_gyradius_m: float
    pitch_gyradius_m: float
    mooring: dict | None = None

    @property
    def length_m(self):
        return self.hull["length_m"]

    def speed_kn(self, froude):
        return froude * np.sqrt(GRAVITY * self.length_m) / KNOT_M_S

    def case(self, shared, folder, flow, froudes, **hull):
        """Waves from 0.3 to 6 ship lengths. The mass is one even block, which has the ship's pitch gyradius."""
        half, scale = np.sqrt(3) * self.pitch_gyradius_m, np.sqrt(GRAVITY / self.length_m)
        block = self.lcg_m - half, self.lcg_m + half, self.mass_t, self.kg_m, self.roll_gyradius_m
        write_masses(folder / "mass.csv", block)
        files = {key: str(shared / "data" / self.hull[key]) for key in ("mesh", "offsets") if key in self.hull}
        case = {
            "hull": self.hull | files | hull,
            "loading": [{"name": "test", "draught_m": self.draught_m, "mass": "mass.csv", "mooring": self.mooring}],
            "hydro": {
                "omega_min_rad_s": scale,
                "omega_max_rad_s": 4.5 * scale,
                "omega_step_rad_s": 0.025 * scale,
                "heading_step_deg": 30,
                "speeds_kn": [self.speed_kn(froude) for froude in froudes],
                "steady_flow": flow,
            },
            "route": one_route(leg(hs_m=self.length_m / 60, period_s=2.6 / scale, speed_kn=self.speed_kn(froudes[-1]))),
            "hotspot": [spot(x_m=self.length_m / 2, vertical_modulus_m3=1e-6 * self.length_m**3)],
        }
        return write_case(folder, case)

    def run(self, shared, folder, flow, froudes, **hull):
        """The results, and amplitudes over λ/L at each Froude number, with rotations over the wave's slope."""
        result = seafatigue.run(self.case(shared, folder, flow, froudes, **hull), workers=1, report=False)
        raos = abs(complex_raos(result, speed_kn=[self.speed_kn(froude) for froude in froudes]))
        k = raos["omega_rad_s"] ** 2 / GRAVITY
        raos = raos.where(~raos["response"].isin(["roll", "pitch", "yaw"]), np.radians(raos) / k)
        raos = raos.assign_coords(wavelength=2 * np.pi / k / self.length_m).swap_dims(omega_rad_s="wavelength")
        return result.results, raos


def from_model(mesh, scale, length_m, shift_m, draught_m, panel_size_m):
    keys = {"mesh": mesh, "mesh_scale": scale, "mesh_bow": "-x", "mesh_shift_m": [shift_m, 0, draught_m]}
    return keys | {"length_m": length_m, "panel_size_m": panel_size_m}


# The model was held in surge and roll. With its own KG of 0.17 m a free hull would capsize; pitch hardly feels KG.
WIGLEY = Ship(
    {"form": "wigley", "length_m": 3, "breadth_m": 0.3, "depth_m": 0.25, "design_draught_m": 0.1875, "fullness": 0.2}
    | {"panel_size_m": 0.035},
    0.1875, 0.078 * 1.025, 1.5, 0.12, 0.1, 0.75, mooring={"z_m": 0.17, "surge_n_m": 1e8},
)  # fmt: skip
S175 = Ship({"offsets": "s175/offsets.csv", "length_m": 175, "panel_size_m": 2}, 9.5, 24610, 84.953, 9.55, 8.331, 42)
KVLCC2 = Ship(from_model("kvlcc2/kvlcc2.obj", 58, 320, 157.3, 20.8, 4.5), 20.8, 320438, 171.14, 18.56, 23.2, 80)
KCS = Ship(from_model("hulls/kcs.obj", 31.6, 230, 113.3, 10.8, 3), 10.8, 53331, 111.6, 11, 12.9, 57.5)
BOX = Ship({"form": "box", "length_m": 60, "breadth_m": 12, "depth_m": 8}, 4, 2952, 30, 3, 4, 15)


def with_transom(folder):
    """A hull of 100 × 16 × 5 m whose transom reaches half the draught and 80 % of the breadth."""
    x, angle = np.linspace(0, 100, 41)[:, None], np.linspace(0, np.pi / 2, 13)
    run, entrance = np.maximum(1 - x / 35, 0) ** 2, np.maximum((x - 55) / 45, 0) ** 2
    y = 8 * (1 - 0.2 * run) * (1 - entrance) * np.sqrt(np.sin([*angle, np.pi / 2]))
    z = np.column_stack([5 - (5 - 2.5 * run) * np.sqrt(np.cos(angle)), np.full(len(x), 9)])
    offsets = pd.DataFrame({"x": np.repeat(x, y.shape[1]), "half_breadth": y.ravel(), "z": z.ravel()}).round(5)
    offsets.to_csv(folder / "transom.csv", index=False)
    afloat = hydrostatics(wetted(forms.from_offsets(*offsets.values.T), 5, 0, 100))
    hull = {"offsets": str(folder / "transom.csv"), "length_m": 100}
    return Ship(hull, 5, 1.025 * afloat.volume_m3, afloat.lcb_m, 5, 5.5, 25)


def _errors(axes, curves, wavelengths, observed):
    """R.m.s. error of each flow's curve, which is drawn beside the observations."""
    for flow, curve in curves.items():
        shown = curve[curve["wavelength"] < 1.1 * wavelengths.max()]
        axes.plot(shown["wavelength"], shown, FLOWS[flow], color="C0", label=flow)
    axes.plot(wavelengths, observed, ".", color="C1", label="model tests")
    axes.set(xlabel="Wavelength / L (–)", xlim=(0.3, 1.05 * wavelengths.max()))
    misses = {flow: curve.interp(wavelength=wavelengths).values - observed for flow, curve in curves.items()}
    return {flow: np.sqrt(np.mean(miss**2)) for flow, miss in misses.items()}


def _scores(name, errors, limit=None):
    yield Score(f"{name}, r.m.s. error, uniform", errors["uniform"])
    yield Score(f"{name}, r.m.s. error, double-body", errors["double-body"], limit)


def wigley(shared, folder):
    """Wigley III in head seas against Journée's model tests"""
    tests = pd.read_csv(shared / "data/experiments/wigley_iii.csv")
    heave_limits = {0: 0.06, 0.2: 0.08, 0.3: 0.11, 0.4: None}
    raos = {flow: WIGLEY.run(shared, folder, flow, list(heave_limits))[1].sel(heading_deg=180) for flow in FLOWS}
    figure = Figure(figsize=(9, 4.4), layout="constrained")
    for index, (froude, (upper, lower)) in enumerate(
        zip(heave_limits, figure.subplots(2, 4, sharey="row").T, strict=True)
    ):
        rows = tests[tests["Fn"] == froude]
        heave = {flow: each.isel(speed_kn=index).sel(response="heave") for flow, each in raos.items()}
        errors = _errors(upper, heave, rows["lambda_L"].values, rows["heave"].values)
        yield from _scores(f"Fn {froude:g}, heave", errors, heave_limits[froude])
        pitch = {flow: each.isel(speed_kn=index).sel(response="pitch") / each.wavelength for flow, each in raos.items()}
        errors = _errors(lower, pitch, rows["lambda_L"].values, rows["pitch"].values)
        yield from _scores(f"Fn {froude:g}, pitch", errors, errors["uniform"] + PITCH_ALLOWANCE if froude else 0.13)
        upper.set_title(f"Fn {froude:g}")
    figure.axes[0].set_ylabel("Heave z/a (–)")
    figure.axes[4].set_ylabel("Pitch θL/2πa (–)")
    figure.axes[0].legend(fontsize="small")
    figure.suptitle("Wigley III in head seas. Model tests: Journée 1992")
    figure.savefig(folder / "wigley.png", dpi=90)


def _against_tests(shared, folder, ship, froude, tests, heave_limit):
    """`tests` has a quantity, a heading, a wavelength over L and an observation in each row."""
    raos = {flow: ship.run(shared, folder, flow, [froude])[1] for flow in FLOWS}
    groups = tests.groupby(["quantity", "heading_deg"], sort=False)
    figure = Figure(figsize=(9, 2.6 * -(-len(groups) // 3)), layout="constrained")
    for place, ((mode, heading), rows) in enumerate(groups, 1):
        axes = figure.add_subplot(-(-len(groups) // 3), min(len(groups), 3), place, title=f"{heading}°")
        axes.set_ylabel("Heave z/a (–)" if mode == "heave" else f"{mode.capitalize()} / wave slope (–)")
        curves = {flow: each.sel(response=mode, heading_deg=heading) for flow, each in raos.items()}
        errors = _errors(axes, curves, rows["lambda_L"].values, rows["observed"].values)
        limit = heave_limit if mode == "heave" else errors["uniform"] + PITCH_ALLOWANCE
        yield from _scores(f"{heading}°, {mode}", errors, limit if heading == 180 else None)
    figure.axes[0].legend(fontsize="small")
    figure.savefig(folder / f"{folder.name}.png", dpi=90)


def s175(shared, folder):
    """S175 at Fn 0.275 in head and oblique seas, against the ITTC's comparative tests"""
    tests = pd.read_csv(shared / "data/s175/motions_fn0275.csv")
    tests["lambda_L"] = 2 * np.pi / tests["omega_sqrt_L_g"] ** 2
    yield from _against_tests(shared, folder, S175, 0.275, tests, 0.18)


def kvlcc2(shared, folder):
    """KVLCC2 at Fn 0.142 in head seas, against model tests"""
    tests = pd.read_csv(shared / "data/kvlcc2/head_seas_fn0142.csv").assign(heading_deg=180)
    yield from _against_tests(shared, folder, KVLCC2, 0.142, tests, 0.12)


def _as_panels_shrink(shared, folder, ship, froude, sizes):
    """The midship moment at every heading. Changes are over the peak of all headings."""
    moments, label = [], f"vertical_bending@{ship.length_m / 2:g}"
    for size in sizes:
        results, raos = ship.run(shared, folder, "double-body", [froude], panel_size_m=size)
        moments.append(raos.sel(response=label, wavelength=raos.wavelength > 0.5))
        name = f"{results['panels'].item()} panels of {size} m"
        yield Score(f"{name}, peak moment, MN·m/m", float(moments[-1].max()) / 1e3)
        yield Score(f"{name}, falls back", results.attrs["warnings"].count("the uniform stream is used"), 0)
        yield Score(f"{name}, load at the bow over the peak", results["load_closure"].item(), 1e-6)
    coarse, middle, fine = moments
    first, second = (float(100 * abs(a - b).max() / fine.max()) for a, b in ((coarse, middle), (middle, fine)))
    yield Score("largest change in the first step, % of peak", first)
    yield Score("largest change in the second step, % of peak", second, min(first, 5))
    uniform = ship.run(shared, folder, "uniform", [froude], panel_size_m=sizes[1])[1].sel(response=label)
    yield Score(f"peak over that in the uniform stream, on {sizes[1]} m", float(middle.max() / uniform.max()))


def kcs_under_way(shared, folder):
    """KCS at Fn 0.26, as the panels shrink"""
    yield from _as_panels_shrink(shared, folder, KCS, 0.26, (5, 3.5, 2.5))


def box_under_way(shared, folder):
    """a box barge at Fn 0.2, as the panels shrink"""
    yield from _as_panels_shrink(shared, folder, BOX, 0.2, (1.5, 1, 0.75))


def transom_under_way(shared, folder):
    """a hull with a deeply immersed transom at Fn 0.25, as the panels shrink"""
    yield from _as_panels_shrink(shared, folder, with_transom(folder), 0.25, (2.5, 1.7, 1.2))


PARTS = [wigley, s175, kvlcc2, kcs_under_way, box_under_way, transom_under_way]
