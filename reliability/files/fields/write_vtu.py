"""A mesh with values at its nodes as a VTK XML file. meshio is slow at it, and cannot write all cell types."""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from reliability.core.arrays import Floats, Ints

# From vtkCellType.h.
_TYPES = {
    "vertex": 1, "line": 3, "triangle": 5, "polygon": 7, "quad": 9, "tetra": 10, "hexahedron": 12, "wedge": 13,
    "pyramid": 14, "line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25, "wedge15": 26,
    "pyramid13": 27, "quad9": 28, "hexahedron27": 29, "wedge18": 32,
}  # fmt: skip
_POLY_VERTEX = 2  # for any other type, so that its nodes still show
_BLOCK = 1 << 20  # bytes


def vtu_bytes(points: Floats, cells: Mapping[str, Ints], data: Mapping[str, Any]) -> bytes:
    """`cells` are in VTK's node order. ParaView colours by the first of `data`."""
    cells = {kind: _upright(points, rows) if kind == "wedge" else rows for kind, rows in cells.items()}
    counts = [len(rows) for rows in cells.values()]
    sizes = np.repeat([rows.shape[1] for rows in cells.values()], counts)
    types = np.repeat([_TYPES.get(kind, _POLY_VERTEX) for kind in cells], counts)
    parts = [
        b'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" '
        b'header_type="UInt64" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>',
        f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(types)}">\n<Points>'.encode(),
        _array("Points", points),
        b"</Points>\n<Cells>",
        _array("connectivity", np.concatenate([rows.ravel() for rows in cells.values()])),
        _array("offsets", np.cumsum(sizes)),
        _array("types", types),
        f'</Cells>\n<PointData Scalars="{next(iter(data))}">'.encode(),
        *(_array(name, values) for name, values in data.items()),
        b"</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
    ]
    return b"\n".join(parts)


def _upright(points: Floats, wedges: Ints) -> Ints:
    """Formats differ in which way round a linear wedge runs. VTK's volume is positive if its base faces its top."""
    edges = points[wedges[:, 1:4]] - points[wedges[:, :1]]
    return np.where(np.linalg.det(edges)[:, None] < 0, wedges[:, [0, 2, 1, 3, 5, 4]], wedges)


def _array(name: str, values: Any) -> bytes:
    kind, code = ("Float64", "<f8") if values.dtype.kind == "f" else ("Int64", "<i8")
    kind, code = ("UInt8", "u1") if name == "types" else (kind, code)
    raw = np.ascontiguousarray(values, dtype=code).tobytes()
    blocks = [zlib.compress(raw[start : start + _BLOCK], 1) for start in range(0, len(raw), _BLOCK)]
    header = np.array([len(blocks), _BLOCK, len(raw) % _BLOCK, *map(len, blocks)], dtype="<u8")
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    tag = f'<DataArray type="{kind}" Name="{name}"{width} format="binary">'.encode()
    return tag + base64.b64encode(header.tobytes()) + base64.b64encode(b"".join(blocks)) + b"</DataArray>"
