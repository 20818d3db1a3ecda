"""Open any saved result."""

from importlib import import_module
from pathlib import Path
from typing import Any

from reliability.core.errors import InputError
from reliability.core.paths import PathName
from reliability.files.stored import read_json

_CLASSES = {
    "comparison sweep": "comparison.sweep.SweepResult",
    "comparison": "comparison.result.ComparisonResult",
    "critical-distance result": "notch.result.CriticalDistanceResult",
    "design comparison": "designs.comparison.DesignComparison",
    "distribution fit": "fitting.job.FitResult",
    "failure probability": "limit_state.probability.FailureProbability",
    "rainflow count": "usage.counting.RainflowResult",
    "screening": "screening.result.ScreeningResult",
    "specimen design": "notch.specimen_result.SpecimenResult",
    "spin-test result": "spin.result.SpinResult",
    "strain-life fit": "coupons.result.StrainLifeFit",
    "study result": "result.Result",
    "usage result": "usage.result.UsageResult",
}


def load(folder: PathName) -> Any:
    """The result that any job's `save`, or the command's --out, wrote to `folder`."""
    path = Path(folder) if Path(folder).is_file() else Path(folder, "result.json")
    found = str(read_json(path).get("format")).removeprefix("disklife ")
    if found not in _CLASSES:
        raise InputError(f"{path} is not a result that this disklife knows. Give a folder that it saved.")
    module, _, name = _CLASSES[found].rpartition(".")
    return getattr(import_module(f"reliability.{module}"), name).load(path)
