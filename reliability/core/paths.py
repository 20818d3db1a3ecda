"""What a user may give as a file or folder."""

from os import PathLike
from typing import TypeAlias

PathName: TypeAlias = str | PathLike[str]
