"""`disklife export`."""

from pathlib import Path
from typing import Annotated

import typer

from reliability.cli.shell import Json, print_json, working
from reliability.cli.studies import StudyName, load
from reliability.core.errors import InputError


def export(
    study: StudyName,
    file: Annotated[Path, typer.Argument(help="The CSV file to create.")] = Path("runs.csv"),
    as_json: Json = False,
) -> None:
    """Write the runs that a study needs as CSV, to make elsewhere."""
    with working(as_json):
        job = load(study)
        if not hasattr(job, "export_design"):
            raise InputError(f"{study} is a {type(job).__name__}, and only a Study has a design to export.")
        job.export_design(file)
    if as_json:
        print_json({"file": str(file)})
    else:
        print(f"Wrote {file}. Fill in the outputs, and give it to the study as model=RunTable(...).")
