"""`disklife run`."""

import inspect
import os
import sys
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from reliability.cli.shell import Json, Out, RequiredLife, answering
from reliability.cli.studies import StudyName, load
from reliability.core.errors import InputError


def run(
    study: StudyName,
    out: Out = None,
    required_life: RequiredLife = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, help="Local processes for the model's runs, and threads for the rest."),
    ] = None,
    store: Annotated[
        Path | None,
        typer.Option(help="The run store; by default runs.sqlite beside the report.", metavar="FILE"),
    ] = None,
    no_store: Annotated[
        bool, typer.Option("--no-store", help="Neither save model runs nor reuse them.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(help="Run on the Dask cluster at this address.", metavar="ADDRESS")
    ] = None,
    as_json: Json = False,
    recheck: Annotated[
        int,
        typer.Option(
            min=0, help="Stored runs to repeat before the rest are trusted; 0 for none.", metavar="N"
        ),
    ] = 1,
    recheck_tolerance: Annotated[
        float,
        typer.Option(help="The relative difference in a repeated run that is only noise.", metavar="SHARE"),
    ] = 1e-9,
) -> None:
    """Run a study and write its report, by default to results/NAME."""
    folder = out or Path("results", Path(study).stem)
    with answering(folder, as_json) as answer, ExitStack() as stack:
        if store and no_store:
            raise InputError("--store and --no-store contradict each other. Give one.")
        job = load(study)
        if required_life is not None:
            job = _requiring(job, required_life)
        accepted = inspect.signature(job.run).parameters
        if scheduler and "executor" not in accepted:
            raise InputError(f"A {type(job).__name__} does not run on a cluster. Leave --scheduler out.")
        options = {
            "workers": workers,
            "progress": True,
            "recheck": recheck,
            "recheck_tolerance": recheck_tolerance,
            "store": None if no_store else store or folder / "runs.sqlite",
            "executor": stack.enter_context(_connect(scheduler)) if scheduler else None,
        }
        answer(job.run(**{name: value for name, value in options.items() if name in accepted}))


def _requiring(job: Any, life: float) -> Any:
    if hasattr(job, "required_life"):
        return replace(job, required_life=life)
    if hasattr(getattr(job, "study", None), "required_life"):  # a job that is judged by its study
        return replace(job, study=_requiring(job.study, life))
    raise InputError(f"A {type(job).__name__} has no required life. Leave --required-life out.")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install distributed") from None
    try:
        client = Client(
            address,
            set_as_default=False,
            timeout=os.environ.get("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "10s"),
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Give its address as tcp://HOST:PORT."
        ) from error
    if not client.nthreads():
        print(f"The cluster at {address} has no workers yet. Waiting for them.", file=sys.stderr)
    return client
