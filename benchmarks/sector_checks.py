"""The slotted sector against the axisymmetric model, finer meshes and Neuber's rule. Needs ccx and gmsh."""

import sys
import time

from reliability.calculix import SlottedSector
from reliability.calculix.references import axisymmetric_bore_stress, neuber_cycle


def show(label: str, values: dict[str, float]) -> None:
    print(f"{label:42}", "  ".join(f"{name} {value:.5g}" for name, value in values.items()), flush=True)


def solve(
    *, plastic: bool = False, scale: float = 1.0, layers: int = 3, half: bool = True
) -> dict[str, float]:
    start = time.perf_counter()
    found = SlottedSector(plastic=plastic, mesh_scale=scale, layers=layers, half=half)()
    label = f"{'plastic' if plastic else 'elastic'}, {'half' if half else 'whole'}, scale {scale}, {layers} layers"
    show(label, found | {"seconds": time.perf_counter() - start})
    return found


def main() -> int:
    nominal = SlottedSector().nominal
    default, plastic = solve(half=False), solve(plastic=True)
    show("Neuber", neuber_cycle(default["slot_stress"], nominal))
    bore = axisymmetric_bore_stress(nominal)
    show("axisymmetric", {"bore_stress": bore})
    solve(scale=0.7, layers=4)
    fine = solve(scale=0.5, layers=6)
    finer_plastic = solve(plastic=True, scale=0.7, layers=4)
    errors = {
        "bore against axisymmetric": (default["bore_stress"] / bore - 1, 0.02),
        "elastic slot peak against the finest mesh": (default["slot_stress"] / fine["slot_stress"] - 1, 0.03),
    }
    for name in ("strain_range", "mean_stress", "slot_stress"):
        errors[f"plastic {name} against a finer mesh"] = (plastic[name] / finer_plastic[name] - 1, 0.03)
    for label, (error, limit) in errors.items():
        print(f"{label}: {error:+.2%} (limit {limit:.0%})")
    return int(any(abs(error) > limit for error, limit in errors.values()))


if __name__ == "__main__":
    sys.exit(main())
