"""Reading and writing files. Names load on first use, so that the command starts quickly."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reliability.files.field import MeshField
    from reliability.files.field_file import read_field, read_fields
    from reliability.files.field_tensor import Tensor
    from reliability.files.table import read_table

__all__ = ["MeshField", "Tensor", "read_field", "read_fields", "read_table"]

_MODULES = {
    "MeshField": "field",
    "Tensor": "field_tensor",
    "read_field": "field_file",
    "read_fields": "field_file",
    "read_table": "table",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
