"""Finding the CalculiX and Gmsh programs."""

import os
import shutil
from pathlib import Path

from reliability.core.errors import InputError

_TITLES = {"ccx": "CalculiX", "gmsh": "Gmsh"}
# Builds of CalculiX add a version or a kind of linking to the name.
_PATTERNS = {"ccx": ("ccx_static*", "ccx_dynamic*", "ccx_[0-9]*", "ccx[0-9]*"), "gmsh": ()}
_INSTALL = {
    "ccx": "On Debian or Ubuntu: sudo apt install calculix-ccx. On Windows, download it from www.calculix.de",
    "gmsh": "On Debian or Ubuntu: sudo apt install gmsh. On Windows, download it from gmsh.info",
}


def find_program(name: str) -> str:
    """The full path of `ccx` or `gmsh`: from DISKLIFE_CCX or DISKLIFE_GMSH if set, else from PATH."""
    variable = f"DISKLIFE_{name.upper()}"
    if given := os.environ.get(variable, "").strip('" '):
        if found := shutil.which(given):
            return str(Path(found).absolute())
        raise InputError(f"{variable} is {given}, which is not a program. Give the full path of {name}.")
    variants = (
        str(path)
        for folder in os.get_exec_path()
        for pattern in _PATTERNS[name]
        for path in sorted(Path(folder).glob(pattern), reverse=True)
        if folder and path.suffix.lower() != ".dll"
    )
    if found := shutil.which(name) or next(filter(shutil.which, variants), None):
        return str(Path(found).absolute())
    raise InputError(
        f"{_TITLES[name]} ({name}) was not found. {_INSTALL[name]}. "
        f"Then put its folder on PATH, or set {variable} to the program's full path."
    )
