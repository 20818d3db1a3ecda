"""A synthetic disk, and the means to draw it in a DXF file."""

import ezdxf
import numpy as np

from reliability.materials import IN718
from reliability.rotor import Blades, Rotor, read_outline
from reliability.rotor.section import outline_of

POINTS = [(60, 0), (250, 0), (250, 18), (236, 18), (222, 8, 15), (140, 11, 30), (95, 45), (60, 45)]
PIECES = outline_of(POINTS).pieces  # 0 is the cut, 1 the rim, 4 and 6 the fillets, 5 the web and 9 the bore
BOX = [(60, 0), (250, 0), (250, 20), (60, 20)]


def rotor(outline, **changes):
    blades = Blades(count=64, mass=0.17, radius=285)
    usual = {"symmetric": True, "material": IN718, "rpm": 13_000, "blades": blades}
    heat = {} if "flight" in changes else {"temperature": {"bore": 400, "rim": 550}}
    return Rotor(outline=outline, **usual | heat | changes)


def xy(point):
    return point.real, point.imag


def draw(space, pieces=PIECES, place=lambda p: p, layers=None):
    for i, piece in enumerate(pieces):
        a, m, b = (place(piece.point(t)) for t in (0, 0.5, 1))
        style = {"layer": (layers or {}).get(i, "PART")}
        if piece.sweep:
            a, b = (a, b) if ((b - m) / (m - a)).imag > 0 else (b, a)
            ezdxf.math.ConstructionArc.from_3p(xy(a), xy(b), xy(m)).add_to_layout(space, dxfattribs=style)
        else:
            space.add_line(xy(a), xy(b), dxfattribs=style)


class Sheet:
    def __init__(self, folder, units=4, version="R2010"):
        self.doc, self.path = ezdxf.new(version, units=units), folder / "disk.dxf"
        self.space = self.doc.modelspace()
        self.doc.linetypes.add("CENTER", [2.0, 1.25, -0.25, 0.25, -0.25])

    def centre(self, a, b):
        self.space.add_line(a, b, dxfattribs={"linetype": "CENTER"})

    def read(self, axis="y", fmt="asc", **options):
        self.doc.saveas(self.path, fmt=fmt)
        return read_outline(self.path, axis=axis, **options)


def assert_is_the_disk(drawing, within=1e-8):
    found = [(p.start, p.end, p.sweep) for p in drawing._pieces]
    np.testing.assert_allclose(found, [(p.start, p.end, p.sweep) for p in PIECES], atol=within, rtol=0)


def spline_disk(sheet):
    """The hub's fillet is a parabola."""
    draw(sheet.space, PIECES[:6] + PIECES[7:], layers={5: "web"})
    sheet.space.add_open_spline(
        [xy(PIECES[6].start), (140, 11), xy(PIECES[6].end)], 2, dxfattribs={"layer": "PART"}
    )
    return sheet.read()


def kinks(outline):
    pieces = outline.pieces
    return [np.angle(piece.tangent(0) / pieces[i - 1].tangent(1)) for i, piece in enumerate(pieces)]
