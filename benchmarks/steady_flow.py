"""What the double-body flow, roll damping from the ship and the exact splash zone cost."""

import resource
import shutil
import tomllib

import numpy as np

import seafatigue
from benchmarks.timing import timed_run
from tests.cases import write_case
from validation.hulls import tanker_case
from validation.scores import Score

LONGEST_COLD = 1.2


def _cpu_seconds(case, cold):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    timed_run(case, cold)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _cold_in_turns(with_them, without, pairs):
    """In turns, so that both feel the machine's drift. Short runs need more pairs."""
    seconds = np.array([[_cpu_seconds(case, cold=True) for case in (with_them, without)] for _ in range(pairs)])
    for slower, faster in seconds:
        yield Score(f"cold, {slower:.1f} s over {faster:.1f} s", slower / faster)
    yield Score("all pairs", np.divide(*seconds.sum(axis=0)), LONGEST_COLD)


def steady_flow(shared, folder):
    """the 246 m tanker at 0 and 10 kn, double-body over uniform: processor time of the command, with one worker"""
    case, flows = tanker_case(shared), ("double-body", "uniform")

    def written(flow, **hydro):
        return write_case(folder / flow, case | {"hydro": case.get("hydro", {}) | {"steady_flow": flow} | hydro})

    yield from _cold_in_turns(*map(written, flows), pairs=5)
    for flow in flows:
        yield Score(f"{flow}, warm, s", _cpu_seconds(written(flow), cold=False))
        more = written(flow, speeds_kn=[2, 4, 6, 8])
        yield Score(f"{flow}, warm with four more speeds, s", _cpu_seconds(more, cold=False))


def truer_loads(shared, folder):
    """the tanker example over the same in a uniform stream, with 5 % of roll damping and the ramp, likewise"""
    shutil.rmtree(folder)
    example, _ = (seafatigue.example("tanker", folder / name) for name in ("with", "without"))
    case = tomllib.loads(example.read_text())
    loadings = [each | {"roll_damping": None} for each in case["loading"]]
    plain = case | {"hydro": {"steady_flow": "uniform"}, "splash_zone": "ramp", "loading": loadings}
    yield from _cold_in_turns(example, write_case(folder / "without", plain), pairs=15)


PARTS = [steady_flow, truer_loads]
