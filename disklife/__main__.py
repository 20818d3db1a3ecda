"""The entry point. It lives outside `reliability`, which another package may have overwritten."""

import atexit
import gc
import sys
from importlib.util import find_spec
from pathlib import Path

CLASH = (
    "Error: the unrelated package 'reliability' is installed here ({where}), and it clashes with disklife's "
    "own module of that name. Install disklife in a virtual environment of its own."
)


def find_clash() -> Path | None:
    """Where the other package is. Looks at folder names only, as reading metadata would slow every start."""
    for folder in sys.path:
        for found in Path(folder).glob("reliability-[0-9]*-info"):
            return found
    spec = find_spec("reliability")
    origin = Path(spec.origin) if spec and spec.origin else None
    return origin if origin and not (origin.parent / "cli").is_dir() else None


def spare_memory_work() -> None:
    # Imports make a million objects that never die. Searching them for garbage takes a second of each command.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Once glibc has freed a block this large, it stops returning each solve's arrays to the system.
    bytes(2**24)


def main() -> None:
    if where := find_clash():
        print(CLASH.format(where=where), file=sys.stderr)
        sys.exit(2)
    spare_memory_work()
    from reliability.cli import main as command

    command()


if __name__ == "__main__":
    main()
