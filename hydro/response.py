"""Motions, section loads and pressures at any speed and heading, from the table over encounter frequency.

The time factor is exp(−iωe t), as in Capytaine, and the wave's crest is at the centre of gravity at t = 0.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from seafatigue.hydro import incident, waves
from seafatigue.hydro.body import AFT_OF_CUTS, WHOLE, Body, by_parity, rise, unfold_modes, unfold_rows
from seafatigue.hydro.common import ANTISYMMETRIC, GRAVITY, ROLL, SYMMETRIC, Array, HullError
from seafatigue.hydro.mass import gravity_tilt, motion_at
from seafatigue.hydro.nodes import Ladder
from seafatigue.hydro.potentials import EVEN, ODD, POTENTIAL, SLOPE, Potentials

WAVE, ROLL_MOMENT = 0, 1  # the causes of a response


def _stacked(cases: list[list[Array]]) -> list[Array]:
    """Field by field, along a new axis before the frequency."""
    return [np.stack(field, axis=-2) for field in zip(*cases, strict=True)]


@dataclass(frozen=True)
class Responses:
    """Complex amplitudes in SI units; the last axes are (speed, heading, omega).

    The first cause is a wave of 1 m amplitude. The second, where asked for, is a roll moment of 1 N·m at the same
    encounter frequency: the response at any other roll damping is a sum of the two.
    """

    motions: Array  # (cause, 6, ...) of the centre of gravity
    accelerations: Array  # (cause, 6, ...) as felt on board, with gravity turned by roll and pitch
    section_loads: Array  # (cause, cut, 6, ...)
    pressures: Array  # (cause, point, ...)
    encounter_omega: Array  # (...) in rad/s, as used
    raised: Array  # (...) true where |ωe| was raised to the floor


def _on_its_side(fields: list[Array], is_mirrored: bool) -> list[Array]:
    """The fields of `Responses`, from those with the pressures by parity; mirrored, for 360° less the heading."""
    *sets_of_six, pressures, encounter, raised = fields
    odd_sign = np.ones((len(pressures), 1, 1, 1))
    if is_mirrored:
        odd_sign[WAVE] = -1
        sets_of_six = [field.copy() for field in sets_of_six]
        for field in sets_of_six:
            field[WAVE][..., ANTISYMMETRIC, :, :] *= -1
    return [*sets_of_six, pressures[:, EVEN] + odd_sign * pressures[:, ODD], encounter, raised]


class EncounterTable:
    """The responses of one body, from its solved nodes."""

    def __init__(self, body: Body, ladder: Ladder, nodes: dict[float, Array]) -> None:
        self.body, self.ladder, self.potentials = body, ladder, Potentials(body, ladder, nodes)
        axes = zip(body.problem.cuts_m, body.neutral_axes_m, strict=True)
        self._to_neutral_axes = np.array([motion_at(-np.array([x, 0, z])).T for x, z in axes])
        self.roll_omega, self.critical_roll_damping = self._roll_resonance()

    def _radiation(self, encounter: Array, speed: float) -> tuple[Array, Array]:
        """Loads (part, 6, mode, omega) and pressures (parity, point, 3 modes of that parity, omega) per unit motion."""
        table = self.potentials.radiated(encounter, speed)
        of_shape, of_slope = np.split(self._pressure_rows(table, encounter, speed), 2, axis=2)
        rows = -1j * encounter * of_shape - speed * of_slope  # the body condition, −iωe α·n + U m
        of_loads, pressures = np.split(rows, [3 * self.body.parts], axis=1)
        return unfold_rows(unfold_modes(of_loads), self.body.parts)[0], pressures

    def _pressure_rows(self, rows: Array, encounter: Array, speed: float) -> Array:
        """Bernoulli's ρ(iωe φ − U w·∇φ), from rows (parity, W0 or W1, ..., omega)."""
        return np.asarray(self.body.density_kg_m3 * (1j * encounter * rows[:, POTENTIAL] + speed * rows[:, SLOPE]))

    def _roll_resonance(self) -> tuple[float, float]:
        """Natural frequency (rad/s) and critical damping (N·m·s) of roll alone, added inertia included."""
        body = self.body
        stiffness = -body.about_centre(body.static_force[WHOLE])[ROLL, ROLL]
        if not stiffness > 0:
            raise HullError("the panels give no roll stiffness; GM is too small for them: use smaller panels")
        dry = body.about_centre(body.inertia[WHOLE])[ROLL, ROLL]
        highest = min(self.ladder.omega(self.potentials.places[-1]), max(self.ladder.resolved, self.ladder.lowest))

        def inertia(omega: Array) -> Array:
            radiation, _ = self._radiation(omega, 0.0)
            added = body.about_centre(radiation[WHOLE].real.transpose(2, 0, 1))[:, ROLL, ROLL] / omega**2
            return np.asarray(dry + np.maximum(added, 0))

        def excess(omega: Array | float) -> Array:
            return np.asarray(omega**2 * inertia(np.atleast_1d(omega)) - stiffness).squeeze()

        # The lowest root: water between two hulls gives several. Beyond the table its nearest inertia is taken.
        scan = np.geomspace(self.ladder.lowest, highest, 4 * len(self.potentials.places))
        first_above = np.append(excess(scan) >= 0, True).argmax()
        below, above = scan[np.clip([first_above - 1, first_above], 0, len(scan) - 1)]
        natural = optimize.brentq(excess, below, above) if below < above else below
        total = inertia(np.array([natural])).item()
        return float(np.sqrt(stiffness / total)), float(2 * np.sqrt(stiffness * total))

    def _per_motion(self, encounter: Array, speed: float, roll_damping: float) -> tuple[Array, Array]:
        """As `_radiation`, with inertia, stiffness and damping."""
        body = self.body
        loads, pressures = self._radiation(encounter, speed)
        steady_loads, steady_pressures = body.steady_restoring
        loads += (body.static_force + speed**2 * steady_loads)[..., None] + encounter**2 * body.inertia[..., None]
        loads += 1j * encounter * body.damping(roll_damping)[..., None]
        static = body.density_kg_m3 * GRAVITY * rise(body.problem.points)
        return loads, pressures + (speed**2 * steady_pressures - by_parity(static))[..., None]

    def force_per_motion(self, encounter: Array, speed_m_s: float, roll_damping: float) -> Array:
        """(omega, 6, mode) on the whole body, about its centre of gravity. It is nearly singular at a resonance."""
        loads, _ = self._per_motion(encounter, speed_m_s, roll_damping)
        return self.body.about_centre(loads[WHOLE].transpose(2, 0, 1))

    def _exciting(self, omega: Array, heading: float, speeds: Array, encounter: Array) -> Array:
        """Rows (speed, parity, row, omega) of the wave's pressure on the hull held still."""
        body, wave = self.body, incident.on_panels(self.body, omega, heading)
        heads = [self.potentials.rows_of(head) for head in wave.pressures]
        exact = incident.head_at_points(body, omega, heading)  # and not from the panels
        heads[0][:, 3 * body.parts : 3 * body.parts + exact.shape[1]] = exact
        diffracted = self.potentials.diffracted(wave.velocities, omega, encounter, speeds)
        by_speed = []
        for speed, at_speed, scattered in zip(speeds, encounter, diffracted, strict=True):
            head = sum(speed**power * rows for power, rows in enumerate(heads))
            by_speed.append(body.density_kg_m3 * GRAVITY * head - self._pressure_rows(scattered, at_speed, speed))
        return np.stack(by_speed)

    def _respond(self, exciting: Array, encounter: Array, per_motion: tuple[Array, Array], causes: int) -> list[Array]:
        """Motions, accelerations, section loads and pressures by parity at one speed, from the wave's rows."""
        body, (loads_per_motion, pressures_per_motion) = self.body, per_motion
        wave_loads, wave_pressures = unfold_rows(exciting, body.parts)
        loads = np.stack(np.broadcast_arrays(wave_loads, body.unit_roll_moment[..., None])[:causes])

        # The whole body is in balance, which gives its motion.
        motion = -np.linalg.solve(loads_per_motion[WHOLE].transpose(2, 0, 1), loads[:, WHOLE].T).T
        at_centre = motion_at(body.masses.centre_m) @ motion
        felt_acceleration = -(encounter**2) * at_centre - gravity_tilt() @ at_centre

        # What is left over aft of a cut is carried by the fore part: tension and hogging are positive.
        left_over = loads[:, AFT_OF_CUTS] + np.einsum("clmw,emw->eclw", loads_per_motion[AFT_OF_CUTS], motion)
        pressures = np.einsum("qpmw,eqmw->eqpw", pressures_per_motion, motion[:, [SYMMETRIC, ANTISYMMETRIC]])
        pressures[WAVE] += wave_pressures
        return [at_centre, felt_acceleration, -self._to_neutral_axes @ left_over, pressures]

    def _at_heading(
        self, speeds_m_s: Array, heading_deg: float, omega: Array, roll_damping: Array, causes: int
    ) -> list[Array]:
        """The fields of `Responses`, with the pressures by parity and (speed, omega) as the last axes."""
        true = waves.encounter_omega(omega, np.array(heading_deg), speeds_m_s[:, None], self.body.problem.depth_m)
        encounter = self.ladder.raised(true, omega)
        diffracting = true if self.body.problem.keeps_scattered_waves else encounter  # the Doppler shift holds at zero
        exciting = self._exciting(omega, np.radians(heading_deg), speeds_m_s, diffracting)
        by_speed = []
        for index, speed in enumerate(speeds_m_s):
            per_motion = self._per_motion(encounter[index], speed, roll_damping[index])
            by_speed.append(self._respond(exciting[index], encounter[index], per_motion, causes))
        return [*_stacked(by_speed), encounter, encounter != true]

    def responses(
        self, speeds_m_s: Array, headings_deg: Array, omega: Array, roll_damping: Array, with_roll_moment: bool = False
    ) -> Responses:
        """For every speed, heading (0 to 360°) and wave frequency (rad/s); viscous `roll_damping` (speed,) in N·m·s."""
        is_mirrored = headings_deg > 180
        solved, which = np.unique(np.where(is_mirrored, 360 - headings_deg, headings_deg), return_inverse=True)
        found = [self._at_heading(speeds_m_s, heading, omega, roll_damping, 1 + with_roll_moment) for heading in solved]
        if not all(np.isfinite(field).all() for fields in found for field in fields):
            raise HullError("a motion or load is not finite; check the masses, mooring and damping")
        return Responses(*_stacked([_on_its_side(found[i], side) for i, side in zip(which, is_mirrored, strict=True)]))
