"""The potentials that a hull radiates and diffracts at any encounter frequency and speed, from its solved nodes.

They come as rows (parity, W0 or W1, row): the problem's rows applied to the potential φ, and to its slope against the
stream, −w·∇φ. The time factor is exp(−iωe t).
"""

from functools import cached_property

import numpy as np
from scipy import interpolate

from seafatigue.hydro import panels, scattering
from seafatigue.hydro.body import Body
from seafatigue.hydro.common import HEAVE, SYMMETRIC, Array, real_times
from seafatigue.hydro.doppler import Doppler
from seafatigue.hydro.nodes import Ladder, spline_weights

EVEN, ODD = 0, 1  # parities
POTENTIAL, SLOPE = 0, 1  # W0 and W1
CUBIC = 3


class Potentials:
    """The nodes as a cubic spline in the B-spline basis: any frequency needs only four terms."""

    def __init__(self, body: Body, ladder: Ladder, nodes: dict[float, Array]) -> None:
        self.body, self.ladder = body, ladder
        self.places = np.array(sorted(nodes))
        spline = interpolate.make_interp_spline(self.places, np.eye(len(nodes)), CUBIC)
        self._basis = interpolate.BSpline(spline.t, np.eye(len(nodes)), CUBIC)
        count = body.problem.rows.shape[1]
        terms = np.tensordot(spline.c, np.stack([nodes[place][:, :, :count] for place in self.places]), 1)
        self._envelopes = np.stack([nodes[place][:, :, count:] for place in self.places], dtype=np.complex64)
        # A cut ahead of the hull has the whole body's rows, but a solve in single precision rounds each in its own way.
        for cut in np.flatnonzero(body.problem.cuts_m >= body.problem.hull[..., 0].max()):
            terms[..., 3 * cut + 3 : 3 * cut + 6, :] = terms[..., :3, :]
        # Rows per unit normal velocity, as (term, parity, W0 or W1, row, panel). Single precision halves the time of
        # the products over the panels, and errs by about 1e-6.
        self._per_velocity = self._with_whole(terms, -1).astype(np.complex64)
        self._per_pressure = self._with_whole(body.problem.rows, -1).astype(np.complex64)
        # The same of the modes' own velocities, as (parity, W0 or W1, row, mode, term).
        self._radiated = np.moveaxis(terms @ body.mode_velocities[:, None], 0, -1).copy()

    def _with_whole(self, rows: Array, sign: int) -> Array:
        """Rows (..., row, any) with the whole body's added to, or taken from, those of the cuts in the fore body.

        Single-precision products are taken of the small difference, so their rounding vanishes at the bow.
        """
        result = rows.astype(complex)
        for cut in np.flatnonzero(self.body.problem.cuts_m > self.body.masses.centre_m[0]):
            result[..., 3 * cut + 3 : 3 * cut + 6, :] += sign * rows[..., :3, :]
        return result

    def _weights(self, encounter: Array) -> Array:
        """(..., term). The spline never extrapolates."""
        place = self.ladder.place(np.abs(encounter))
        if place.min() < self.places[0] - 1e-9 or place.max() > self.places[-1] + 1e-9:
            raise AssertionError("an encounter frequency lies outside the table")
        return np.asarray(self._basis(place))

    def _envelopes_at(self, omega: float) -> Array:
        place = self.ladder.place(max(omega, self.ladder.lowest))
        return np.asarray(real_times(spline_weights(self.places, place[None]), self._envelopes)[0])

    @cached_property
    def _doppler(self) -> Doppler:
        waves = scattering.wave_spectrum(self.body.problem, self._envelopes_at, self._per_pressure)
        return Doppler(waves, self.body, self.ladder.omega(self.places[-1]))

    def _is_shifted(self, speed_m_s: float) -> bool:
        return bool(speed_m_s) and self.body.problem.keeps_scattered_waves

    def doubtful_panel(self) -> Array | None:
        """The centre of a panel on which the heave potential is far larger than a sound mesh can give, if any."""
        hull = self.body.problem.hull
        vertical_force = self._per_velocity[0, EVEN, POTENTIAL, SYMMETRIC.index(HEAVE)]
        potential = np.abs(vertical_force) / (2 * np.linalg.norm(panels.vector_areas(hull), axis=1))
        size = max(2 * hull[..., 1].max(), -hull[..., 2].min())
        return self.body.centres[potential.argmax()] if potential.max() > 4 * size else None

    def rows_of(self, values: Array) -> Array:
        """The problem's rows (parity, row, omega) of values on the panels (parity, omega, panel)."""
        return self._with_whole(self._per_pressure @ values.swapaxes(1, 2), 1)

    def radiated(self, encounter: Array, speed_m_s: float) -> Array:
        """(parity, 2, row, mode, omega) of the body's `mode_velocities`."""
        rows = self._radiated.reshape(-1, len(self.places)) @ self._weights(encounter).T
        rows.imag *= np.sign(encounter)  # for ωe < 0 the table is conjugated
        rows = rows.reshape(*self._radiated.shape[:-1], -1)
        if self._is_shifted(speed_m_s):
            rows += self._with_whole(self._doppler.radiated(encounter, speed_m_s), 1).swapaxes(2, 3)
        return np.asarray(rows)

    def diffracted(self, velocities: list[Array], omega: Array, encounter: Array, speeds_m_s: Array) -> Array:
        """(speed, parity, 2, row, omega) of normal velocities (parity, omega, panel), one for each power of the speed.

        `encounter` is (speed, omega). The Doppler shift starts from the hull at rest in the same wave: a long side
        reflects waves alike at any speed, which then holds for those too short to be shifted as well.
        """
        parts, shares = np.stack(velocities), np.vander(speeds_m_s, len(velocities), increasing=True)
        if len(shares) < len(parts):  # whichever needs fewer products over the panels
            parts, shares = real_times(shares, parts), np.eye(len(shares))
        start = omega[None] if self.body.problem.keeps_scattered_waves else encounter
        rows = np.einsum("ps...,sp->s...", self._at_rest(np.moveaxis(parts, 0, 2), start), shares)
        shifted = [index for index, speed in enumerate(speeds_m_s) if self._is_shifted(speed)]
        if not shifted:
            return self._with_whole(rows, 1)
        fading = scattering.shifted_share(self.body.problem, omega)
        if (is_long := fading > 0).any():
            long_waves = parts[:, :, is_long], shares[shifted], omega[is_long], encounter[shifted][:, is_long]
            for index, change in zip(shifted, self._doppler.diffracted(*long_waves, speeds_m_s[shifted]), strict=True):
                rows[index][..., is_long] += fading[is_long] * change
        return self._with_whole(rows, 1)

    def _at_rest(self, velocities: Array, encounter: Array) -> Array:
        """W·v as (part, speed, parity, 2, row, omega), from velocities (parity, omega, part, panel).

        A term is applied once, to the frequencies that any speed needs.
        """
        _, *shape, panel_count = self._per_velocity.shape
        parts, is_overtaking, weights = velocities.shape[2], encounter < 0, self._weights(encounter)
        result = np.zeros((*encounter.shape, 2, parts * shape[1] * shape[2]), dtype=complex)
        for overtaking in np.unique(is_overtaking):  # for ωe < 0 the table is conjugated
            applied = (weights * (is_overtaking == overtaking)[..., None]).transpose(2, 0, 1)
            own, is_used = velocities.conj() if overtaking else velocities, applied.any(axis=1)
            for term in np.flatnonzero(is_used.any(axis=1)):
                (used,) = is_used[term].nonzero()
                rows = self._per_velocity[term].reshape(2, -1, panel_count).swapaxes(1, 2)
                product = (own[:, used].reshape(2, -1, panel_count) @ rows).reshape(2, len(used), -1).swapaxes(0, 1)
                speed, at = applied[term][:, used].nonzero()
                result[speed, used[at]] += applied[term, speed, used[at], None, None] * product[at]
        result[is_overtaking] = result[is_overtaking].conj()
        return result.reshape(*encounter.shape, 2, parts, *shape[1:]).transpose(3, 0, 2, 4, 5, 1)
