"""The generated shell models of a case, saved for other finite-element programs."""

import re
from pathlib import Path

from seafatigue.outputs.files import write_whole
from seafatigue.pipeline.common import InputError
from seafatigue.pipeline.common.log import RunLog
from seafatigue.pipeline.prepare.shell_model import ShellGeometry
from seafatigue.structure.shell.export import as_calculix, as_nastran

WRITERS = {".bdf": as_nastran, ".nas": as_nastran, ".dat": as_nastran, ".inp": as_calculix}


def save_models(geometry: ShellGeometry | None, path: Path, log: RunLog) -> None:
    """The hold model into `path`, and each submodel beside it under its hot spot's name. None is a case with none."""
    if geometry is None:
        raise InputError("only a generated shell model can be saved, and the case has no [structure.holds]")
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"'{path.name}' must end in .bdf for Nastran, or in .inp for CalculiX")
    models = {path: geometry.plain}
    for name, submodel in geometry.submodels.items():
        own = path.with_stem(path.stem + "-" + re.sub(r"\W+", "-", name).strip("-"))
        models[own.with_stem(f"{own.stem}-{len(models)}") if own in models else own] = submodel.model
    for taken in {each.resolve() for each in models} & {each.resolve() for each in log.paths}:
        raise InputError(f"'{taken}' is an input of the case; choose another name")
    path.parent.mkdir(parents=True, exist_ok=True)
    for own, model in models.items():
        write_whole(own, WRITERS[path.suffix.lower()](model).encode())
        log.note(f"wrote {own}: {model.unknowns:,} unknowns")
