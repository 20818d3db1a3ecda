"""`disklife run`."""

import inspect
from pathlib import Path
from typing import Annotated

import typer

from reliability.cli.shell import Json, Out, require_folder, show, working, write
from reliability.cli.studies import StudyName, load


def run(
    study: StudyName,
    out: Out = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Threads for the Monte Carlo.")] = None,
    as_json: Json = False,
) -> None:
    """Run a study and write its report, by default to results/NAME."""
    folder = out or Path("results", Path(study).stem)
    with working(as_json):
        require_folder(folder)
        job = load(study)
        options = {"workers": workers}
        accepted = inspect.signature(job.run).parameters
        result = job.run(**{name: value for name, value in options.items() if name in accepted})
        write(result, folder)
    show(result, folder, as_json)
