"""From a folder, pattern or list to the recordings and spectra that it means."""

import glob
import os
import re
from pathlib import Path
from typing import TypeAlias

from reliability.core.errors import InputError
from reliability.usage.recording import Recording
from reliability.usage.spectrum import Spectrum

Item: TypeAlias = Path | Spectrum | Recording

_LITTER = ("thumbs.db", "desktop.ini")


def expand(label: str, source: object) -> tuple[list[Item], list[str]]:
    """What `source` holds, in order, and the system files that were passed over.

    Every other file is taken, whatever its suffix, so that an odd one fails aloud and is not missed.
    """
    entries = list(source) if isinstance(source, list | tuple) else [source]
    if not entries:
        raise InputError(f"{label} is an empty list. Give a folder, a pattern, files or spectra.")
    items: list[Item] = []
    skipped: list[str] = []
    for entry in entries:
        if isinstance(entry, Spectrum | Recording):
            items.append(entry)
            continue
        if not isinstance(entry, str | os.PathLike) or not os.fspath(entry):
            raise InputError(
                f"{label} holds {entry!r:.60}. Give a folder, a pattern, files or spectra, or one Damages."
            )
        path = Path(entry).expanduser()
        found = _search(path)
        if found is None and (len(entries) > 1 or path.exists()):
            items.append(path)  # one missing file of several is reported with the other bad ones
            continue
        kept = [file for file in found or () if not _is_litter(file, path)]
        if not kept:
            raise InputError(f"{label}: no recordings at {path}. Check the name, and the current folder.")
        items += sorted(kept, key=_natural)
        skipped += sorted(map(str, set(found or ()).difference(kept)))
    return items, skipped


def _search(path: Path) -> list[Path] | None:
    """The files of a folder or pattern; None for a plain name."""
    if path.is_dir():
        return _walk(path)
    if path.exists() or not re.search(r"[*?\[]", str(path)):
        return None
    # The folders that exist are taken as spelt: "engine [2]/*.csv".
    root = next((parent for parent in path.parents if parent.is_dir()), Path())
    rest = str(path.relative_to(root)) if path.is_relative_to(root) else str(path)
    names = glob.glob(rest, root_dir=root, recursive=True)  # noqa: PTH207  (Path.glob differs by version)
    matches = [root / name for name in names]
    return list({file for match in matches for file in (_walk(match) if match.is_dir() else [match])})


def _walk(folder: Path) -> list[Path]:
    files: list[Path] = []
    seen: set[str] = set()
    errors: list[OSError] = []
    # A folder that cannot be listed stays in, to be reported as unreadable.
    for root, folders, names in os.walk(folder, onerror=errors.append, followlinks=True):
        if (real := os.path.realpath(root)) in seen:
            folders.clear()
            continue
        seen.add(real)
        files += [Path(root, name) for name in names]
    return files + [Path(error.filename) for error in errors]


def _is_litter(file: Path, root: Path) -> bool:
    parts = file.relative_to(root).parts if file.is_relative_to(root) else (file.name,)
    return file.name.lower() in _LITTER or any(part.startswith((".", "~$")) for part in parts)


def _natural(path: Path) -> tuple[list[str | int], str]:
    """Flight 2 before flight 10."""
    pieces = re.split(r"([0-9]+)", path.as_posix().lower())
    return [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)], str(path)
