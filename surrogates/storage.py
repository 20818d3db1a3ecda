"""Fitted surrogates on disk: a zip archive of one JSON header and NumPy arrays, with no pickle."""

import io
import json
import uuid
import zipfile
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from surrogates.auto import Auto
from surrogates.base import Surrogate
from surrogates.kriging import Kriging
from surrogates.pce import PCE
from surrogates.rbf import RBF
from surrogates.rsm import RSM

_FORMAT, _VERSION, _HEADER = "disklife surrogate", 1, "model.json"
_CLASSES: dict[str, type[Surrogate]] = {cls.__name__: cls for cls in (RSM, RBF, Kriging, PCE, Auto)}


def _write(model: Surrogate, archive: zipfile.ZipFile, prefix: str) -> dict[str, Any]:
    name = type(model).__name__
    if _CLASSES.get(name) is not type(model):
        raise ValueError(f"Only {', '.join(_CLASSES)} can be saved, not the subclass {name}.")
    state = {key: value for key, value in vars(model).items() if key.endswith("_")}
    parts = [_write(part, archive, f"{prefix}{i}/") for i, part in enumerate(state.pop("models_", []))]
    if "feature_names_in_" in state:
        state["feature_names_in_"] = state["feature_names_in_"].astype(str)
    for key, value in state.items():
        with archive.open(f"{prefix}{key}.npy", "w", force_zip64=True) as file:
            np.save(file, value, allow_pickle=False)
    parameters = {key: np.asarray(value).item() for key, value in model.get_params().items()}
    return {"class": name, "parameters": parameters, "arrays": list(state), "parts": parts}


def _read(entry: dict[str, Any], archive: zipfile.ZipFile, prefix: str) -> Surrogate:
    model = _CLASSES[entry["class"]](**entry["parameters"])
    for key in entry["arrays"]:
        if not key.endswith("_") or key.startswith("_"):
            raise ValueError(f"{key!r} is not a fitted attribute")
        # Read whole, so that the archive's checksum is verified first.
        value = np.load(io.BytesIO(archive.read(f"{prefix}{key}.npy")), allow_pickle=False)
        if key == "feature_names_in_":
            value = value.astype(object)
        setattr(model, key, value if value.ndim else value.item())
    if isinstance(model, Auto):
        model.models_ = [_read(part, archive, f"{prefix}{i}/") for i, part in enumerate(entry["parts"])]
    return model


def save(model: Surrogate, path: str | PathLike[str]) -> None:
    """An earlier file is replaced only once the new one is complete."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with zipfile.ZipFile(partial, "w") as archive:
            header = {"format": _FORMAT, "version": _VERSION, "model": _write(model, archive, "")}
            archive.writestr(zipfile.ZipInfo(_HEADER), json.dumps(header, indent=1))
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def load(path: str | PathLike[str]) -> Surrogate:
    """The fitted model that `model.save(path)` wrote. Nothing in the file is executed.

    Raises ValueError for a damaged or foreign file or another format version, and OSError if it cannot be opened.
    """
    with Path(path).open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                header = json.loads(archive.read(_HEADER))
                if header["format"] != _FORMAT:
                    raise ValueError(f"its format is {header['format']!r}")
                if header["version"] == _VERSION:
                    model = _read(header["model"], archive, "")
                    # A missing or misshapen array shows here, not in the middle of a study.
                    model.describe()
                    centre = np.zeros((1, model.n_features_in_))
                    centre[:, model.varying_] = model.x_centre_
                    if not np.isfinite(model._shaped(model._values(centre))).all():
                        raise ValueError("its prediction is not finite")
                    return model
        except Exception as error:  # zipfile, json and NumPy each have many ways to say "damaged".
            raise ValueError(
                f"{path} is not a saved surrogate, or is damaged ({error}). Fit the model and save it again."
            ) from error
    raise ValueError(
        f"{path} has format version {header['version']!r}, and this disklife reads version {_VERSION}. "
        "Upgrade disklife, or fit the model and save it again."
    )
