"""The case's shell model, read or generated, with its submodels and the place of each hot spot in them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seafatigue.pipeline.case.details import HotSpot
from seafatigue.pipeline.case.model import Case
from seafatigue.pipeline.common import Array, InputError, about
from seafatigue.pipeline.common.limits import check_limit
from seafatigue.pipeline.common.log import RunLog
from seafatigue.pipeline.prepare.hull_shape import hull_length
from seafatigue.pipeline.prepare.vessel import OVERHANG
from seafatigue.pipeline.readers.shell.files import read_shell_model
from seafatigue.structure.description import ShipStructure, Transverse
from seafatigue.structure.shell import holds
from seafatigue.structure.shell.afloat import Extent
from seafatigue.structure.shell.cut_ends import share_reaching, with_end_planes
from seafatigue.structure.shell.model import ShellModel, place
from seafatigue.structure.shell.readout import Readout, at_centre, at_weld_toe
from seafatigue.structure.shell.unit_stresses import Wanted
from seafatigue.structure.shell.web_frame import Detail, hopper_knuckle
from seafatigue.structure.shell.wetted import AXES_REMEDY, span_of

KEPT_THICKNESSES = 5  # round a detail, where a submodel's stresses are stored
LEAST_AT_CUT = 0.8  # of the section a little way in
CHECKED_AT = (0.25, 0.5, 0.75)  # of the model's length: where its moments are set beside the hull's


class ShellSpot(NamedTuple):
    """Its readout's rows are those of the unit stresses: the model's kept shells, then each submodel's."""

    readout: Readout
    position_m: Array
    thickness_mm: float


@dataclass(frozen=True, eq=False)
class ShellGeometry:
    plain: ShellModel  # as read or generated
    model: ShellModel  # with a plane at each cut end
    extent: Extent
    part_names: Array  # (shell,) empty in a user's model
    screened: Array  # rows of the shells in the map
    kept: Array  # those, and then the rows that only a hot spot needs
    submodels: dict[str, Wanted]
    spots: dict[str, ShellSpot]  # by the hot spot's name

    @property
    def checked_cuts_m(self) -> list[float]:
        x = self.plain.corners[..., 0]
        return [round(float(x.min() + share * np.ptp(x)), 2) for share in CHECKED_AT]


def _disturbed_m(model: ShellModel) -> float:
    """A plane end disturbs the stresses over about half the ship's breadth."""
    return float(np.ptp(model.corners, axis=(0, 1))[1:].max() / 2)


def _clear_of(extent: Extent, x_m: Array, margin_m: float) -> Array:
    return np.asarray((x_m > extent.x_aft_m + margin_m) & (x_m < extent.x_fore_m - margin_m))


def _mapped(model: ShellModel, extent: Extent, log: RunLog) -> Array:
    """(shell,) clear of the cuts. A short model keeps its middle third."""
    length, disturbed = float(np.ptp(model.corners[..., 0])), _disturbed_m(model)
    for x, sign in extent.cuts:
        if (share := share_reaching(model, x, sign)) < LEAST_AT_CUT:
            log.warn(
                f"only {share:.0%} of the shell model's section reaches its end at x = {x:g} m, and takes all the "
                "hull's loads there, so stresses are false far into the model; cut it in one plane, clear of openings"
            )
    if extent.cuts and length / 3 < disturbed:
        log.warn(
            f"the shell model is only {length:.3g} m long, so its cut ends disturb the stresses in the map; "
            f"make it at least {3 * disturbed:.3g} m long"
        )
    return _clear_of(extent, model.frames.centres[:, 0], min(disturbed, length / 3))


def _in_element(model: ShellModel, spot: HotSpot) -> ShellSpot:
    assert spot.face is not None
    rows, direction = np.flatnonzero(model.shells.ids == spot.element), np.array(spot.direction, dtype=float)
    if not len(rows):
        what = "is a beam or rod" if spot.element in model.beams.ids else "is not in the model"
        raise InputError(f"element {spot.element} {what}; give the number of a shell")
    row, thickness_mm = int(rows[0]), 1e3 * float(model.shells.thickness_m[rows[0]])
    if spot.weld_toe_m is None:
        return ShellSpot(at_centre(model, row, direction, spot.face), model.frames.centres[row], thickness_mm)
    toe = np.array(spot.weld_toe_m, dtype=float)
    return ShellSpot(at_weld_toe(model, row, toe, direction, spot.face), toe, thickness_mm)


def _find_detail(structure: ShipStructure, transverses: list[Transverse], spot: HotSpot) -> tuple[Transverse, Detail]:
    """By default at the frame nearest the middle of the model, and the lowest toe."""
    frames = [each for each in transverses if each.kind == "frame"]
    x_m = (transverses[0].x_m + transverses[-1].x_m) / 2 if spot.x_m is None else spot.x_m
    frame = min(frames, key=lambda each: round(abs(each.x_m - x_m), 3))
    if not transverses[0].x_m < x_m < transverses[-1].x_m:
        raise InputError(f"x_m lies outside the three holds ({transverses[0].x_m:g} to {transverses[-1].x_m:g} m)")
    if spot.welded_detail == "hopper knuckle":
        return frame, hopper_knuckle(structure)
    if not (toes := holds.frame_shape(structure, transverses).toes):
        raise InputError("the web frames have no brackets, as no cargo space has a deck or a longitudinal bulkhead")
    if spot.z_m is None:
        return frame, min(toes, key=lambda toe: toe.point[::-1])
    wanted = np.array([abs(spot.y_m or 0), spot.z_m])
    return frame, min(toes, key=lambda toe: float(np.linalg.norm(toe.point - wanted)))


def _welded_details(
    structure: ShipStructure, transverses: list[Transverse], size_m: float, spots: list[HotSpot], first_row: int
) -> tuple[dict[str, Wanted], dict[str, ShellSpot]]:
    """Twins to port and starboard share a submodel."""
    built: dict[tuple[Transverse, Detail], tuple[str, Wanted, int]] = {}
    placed = {}
    for spot in spots:
        with about(f"hotspot '{spot.name}'"):
            frame, detail = _find_detail(structure, transverses, spot)
            toe, ahead, side = (np.array([0, *each]) for each in (detail.point, detail.ahead, detail.welded_side))
            toe[0], thickness = frame.x_m, holds.net_m(detail.plate.thickness_mm, detail.plate.corrosion_mm)
            if (frame, detail) not in built:
                fine = holds.detail_submodel(structure, transverses, frame, detail, size_m).model
                to_port = np.column_stack(
                    [fine.frames.centres[:, 0], abs(fine.frames.centres[:, 1]), fine.frames.centres[:, 2]]
                )
                kept = np.flatnonzero(np.linalg.norm(to_port - toe, axis=1) < KEPT_THICKNESSES * thickness)
                built[frame, detail] = spot.name, Wanted(fine, kept), first_row
                first_row += len(kept)
            _, (fine, kept), offset = built[frame, detail]
            toe, ahead, side = (each * (holds.MIRROR if (spot.y_m or 0) < 0 else 1) for each in (toe, ahead, side))
            on_plate = kept[abs(fine.normals[kept] @ side) > 0.99]
            row = int(
                on_plate[np.linalg.norm(fine.frames.centres[on_plate] - toe - ahead * thickness / 2, axis=1).argmin()]
            )
            shells, factors = at_weld_toe(fine, row, toe, ahead, "top" if fine.normals[row] @ side > 0 else "bottom")
            placed[spot.name] = ShellSpot(
                Readout(offset + np.searchsorted(kept, shells), factors), toe, 1e3 * thickness
            )
    return {name: submodel for name, submodel, _ in built.values()}, placed


def shell_geometry(case: Case, structure: ShipStructure | None, log: RunLog) -> ShellGeometry | None:
    keys = case.structure
    if keys is None or case.hull is None or not (keys.model or keys.holds):
        return None
    length, submodels, spots = hull_length(case.hull), dict[str, Wanted](), dict[str, ShellSpot]()
    if keys.model:
        assert keys.model_unit is not None
        plain = read_shell_model(keys.model, keys.model_unit, log)
        names, is_left_out = np.full(len(plain.shells.ids), "", object), np.zeros(len(plain.shells.ids), bool)
    else:
        assert keys.holds is not None and structure is not None
        with about("structure.holds"):
            transverses = holds.three_holds(structure, length / 2 if keys.holds.x_m is None else keys.holds.x_m)
            size_m = keys.holds.element_size_m or holds.usual_size_m(structure)
            girth_m = 2 * sum(plate.width_m for plate in structure.plates)
            nodes = girth_m * (transverses[-1].x_m - transverses[0].x_m) / size_m**2
            check_limit("unknowns in a shell model", 6 * nodes, "raise element_size_m")
            plain, names, is_left_out = holds.hold_model(structure, transverses, size_m)
            check_limit("unknowns in a shell model", plain.unknowns, "raise element_size_m")
    with about(keys.model or "structure.holds"):
        x = plain.corners[..., 0]
        if x.min() < -OVERHANG * length or x.max() > (1 + OVERHANG) * length:
            raise InputError(
                f"the model spans {span_of(plain.corners)}, but the hull is {length:g} m long. It needs {AXES_REMEDY}"
            )
        extent = Extent.of(plain, 0, length)
        model = with_end_planes(plain, extent)
    for spot in case.hotspot:
        if spot.element is not None:
            with about(f"hotspot '{spot.name}'"):
                spots[spot.name] = _in_element(plain, spot)
    screened = np.flatnonzero(~is_left_out & _mapped(plain, extent, log))
    kept = np.append(
        screened, np.setdiff1d([row for each in spots.values() for row in each.readout.shells], screened)
    ).astype(int)
    stored_at = np.zeros(len(names), int)
    stored_at[kept] = np.arange(len(kept))
    spots = {
        name: each._replace(readout=Readout(stored_at[each.readout.shells], each.readout.factors))
        for name, each in spots.items()
    }
    if welded := [spot for spot in case.hotspot if spot.welded_detail]:
        assert structure is not None
        submodels, spots_in_them = _welded_details(structure, transverses, size_m, welded, len(kept))
        spots |= spots_in_them
    for name, (_, position, _) in spots.items():
        if not _clear_of(extent, position[0], _disturbed_m(plain)):
            log.warn(
                f"hotspot '{name}' at {place(position)} lies near a cut end of the model, where stresses are false; "
                "lengthen the model"
            )
    return ShellGeometry(plain, model, extent, names, screened, kept, submodels, spots)
