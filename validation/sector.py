"""The 3-D slotted sector against the axisymmetric model, finer meshes and Neuber's rule."""

from collections.abc import Iterator

from reliability.calculix import SlottedSector
from reliability.calculix.references import axisymmetric_bore_stress, neuber_cycle
from validation.rows import Row, Table, relative

OUTPUTS = {
    "slot_stress": "peak stress, MPa",
    "mean_stress": "mean stress, MPa",
    "strain_range": "strain range",
}


def slot() -> Iterator[Row]:
    whole = SlottedSector()
    elastic, nominal = whole(), whole.nominal
    bore = axisymmetric_bore_stress(nominal)
    yield relative("Bore hoop stress, MPa", "Our axisymmetric model", bore, elastic["bore_stress"], 0.02)

    finest = SlottedSector(half=True, mesh_scale=0.4, layers=8)()
    for name in ("slot_stress", "strain_range"):
        yield relative(
            f"Elastic {OUTPUTS[name]}", "Mesh scale 0.4, 8 layers", finest[name], elastic[name], 0.03
        )

    plastic = SlottedSector(plastic=True, half=True)()
    finer = SlottedSector(plastic=True, half=True, mesh_scale=0.7, layers=5)()
    for name, label in OUTPUTS.items():
        yield relative(
            f"Elastic-plastic {label}", "Mesh scale 0.7, 5 layers", finer[name], plastic[name], 0.03
        )
    neuber = neuber_cycle(elastic["slot_stress"], nominal)
    for name, label in OUTPUTS.items():
        yield Row(f"Neuber's {label}", "Elastic-plastic, default mesh", plastic[name], neuber[name])


TABLES = [Table(slot, ("ccx", "gmsh"))]
