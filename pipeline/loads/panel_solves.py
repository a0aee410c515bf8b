"""The slow half of a run: solve the nodes of each loading, or fetch them from the cache."""

import numpy as np
import xarray as xr

from seafatigue.hydro import scattering, solver
from seafatigue.hydro.doppler import doppler_bytes
from seafatigue.hydro.response import EncounterTable
from seafatigue.hydro.waves import encounter_omega
from seafatigue.pipeline.case.hydro import Hydro
from seafatigue.pipeline.common import KNOT_M_S, about
from seafatigue.pipeline.common.limits import check_limit
from seafatigue.pipeline.common.log import RunLog
from seafatigue.pipeline.common.result_parts import facts, over
from seafatigue.pipeline.execution.cache import Cache
from seafatigue.pipeline.execution.memory import check_memory
from seafatigue.pipeline.execution.workers import Workers
from seafatigue.pipeline.loads.conditions import Conditions
from seafatigue.pipeline.loads.shared_solves import NodeRequest, SharedSolves, SolvedNodes, WantedHull
from seafatigue.pipeline.prepare.vessel import Vessel

EXPECTED_REFINEMENT = 1.4


def first_places(vessel: Vessel, hydro: Hydro, conditions: Conditions) -> list[float]:
    """Places on the ladder before any refinement."""
    speed = conditions.speeds_kn.max() * KNOT_M_S
    highest = encounter_omega(np.array(hydro.omega_max_rad_s), np.array(180), speed, vessel.body.problem.depth_m)
    return vessel.ladder.places(max(float(highest), scattering.highest_omega(vessel.body.problem)))


def held_bytes(vessels: list[Vessel], hydro: Hydro, conditions: Conditions) -> float:
    """The memory of a case's nodes, tables and RAOs."""
    frequencies = (hydro.omega_max_rad_s - hydro.omega_min_rad_s) / hydro.omega_step_rad_s
    check_limit("RAO frequencies", frequencies, "raise hydro.omega_step_rad_s")
    problems = [each.body.problem for each in vessels]
    tables = sum(
        2 * EXPECTED_REFINEMENT * len(first_places(f, hydro, conditions)) * solver.node_bytes(f.body.problem)
        for f in vessels
    )
    tables += sum(doppler_bytes(problem, len(conditions.speeds_kn)) for problem in problems)
    loads = sum(6 * len(problem.cuts_m) + len(problem.points) + 12 for problem in problems)
    return tables + 3 * 16 * loads * len(conditions.speeds_kn) * len(conditions.headings_deg) * frequencies


def workers_that_fit(vessels: list[Vessel], hydro: Hydro, conditions: Conditions, workers: Workers) -> int:
    """Refuses at once what the memory cannot hold."""
    needed = held_bytes(vessels, hydro, conditions)
    check_memory(needed, workers.own_bytes, "holding the RAOs", "use fewer sections, pressure points or speeds")
    largest = max((each.body.problem for each in vessels), key=solver.solve_bytes)
    return workers.fitting(
        solver.solve_bytes(largest), f"solving {2 * len(largest.hull):,} panels", "raise hull.panel_size_m"
    )


def request_nodes(vessels: list[Vessel], hydro: Hydro, conditions: Conditions, solves: SharedSolves) -> NodeRequest:
    """Set a case's panel solves going."""
    workers_that_fit(vessels, hydro, conditions, solves.workers)
    hulls = {}
    for vessel in vessels:  # loadings of one draught share their nodes
        problem = vessel.body.problem
        hulls[problem.key] = WantedHull(
            problem, vessel.ladder, first_places(vessel, hydro, conditions), vessel.description
        )
    return solves.request(list(hulls.values()))


def encounter_tables(
    vessels: list[Vessel], solved: SolvedNodes, log: RunLog
) -> tuple[list[EncounterTable], xr.Dataset]:
    """Each loading's table, and how many nodes were solved and reused."""
    if solved.damaged:
        log.note(f"{solved.damaged} damaged cache file(s) were solved again")
    if not solved.are_kept:
        log.warn("the user's cache cannot be written, so the panel solves were not kept; name a folder with --cache")
    tables = []
    for each in vessels:
        nodes = solved.nodes[each.body.problem.key]
        with about(f"loading '{each.name}'"):
            tables.append(EncounterTable(each.body, each.ladder, nodes))
        if sharp := each.ladder.too_sharp(nodes):
            log.warn(
                f"loading '{each.name}': from about {sharp[0]:.2g} rad/s the water resonates more sharply than the "
                "panel solves can follow, as between hulls or in a moonpool, and no viscosity damps it. Lives that "
                "depend on those waves, or on the pressure in the gap, can be many times too long or too short; "
                "compare with another hull.panel_size_m"
            )
        if (centre := tables[-1].potentials.doubtful_panel()) is not None:
            log.warn(
                f"loading '{each.name}': the flow is implausible at x = {centre[0]:.1f} m, {-centre[2]:.1f} m "
                "under water, "
                "as on a thin fin or overlapping panels; set or change hull.panel_size_m and compare"
            )
    log.note(f"frequency nodes: {solved.solved} solved, {solved.reused} reused from the cache")
    return tables, over("", nodes_solved=solved.solved, nodes_reused=solved.reused)


def estimate_solves(
    vessels: list[Vessel], hydro: Hydro, conditions: Conditions, cache: Cache, workers: Workers
) -> xr.Dataset:
    """The nodes that are not in the cache, and the time and memory that they will take."""
    processes = workers_that_fit(vessels, hydro, conditions, workers)
    seconds = missing = 0.0
    for vessel in {each.body.problem.key: each for each in vessels}.values():
        problem, places = vessel.body.problem, first_places(vessel, hydro, conditions)
        count = EXPECTED_REFINEMENT * sum(not cache.holds(problem.key, vessel.ladder.omega(p)) for p in places)
        missing, seconds = missing + count, seconds + count * solver.solve_seconds(problem)
    memory = max(solver.solve_bytes(vessel.body.problem) for vessel in vessels)
    return facts(
        "estimate", "panel solves", nodes_to_solve=round(missing), workers=processes,
        time_s=round(seconds / processes), memory_per_worker_gb=memory / 1e9,
    )  # fmt: skip
