"""The slotted sector against the axisymmetric model, finer meshes and Neuber's rule.

Needs ccx and gmsh, and takes about two minutes on one core. Exits with 1 if a limit is passed.
"""

import sys
import time
from typing import Any
from unittest.mock import patch

from reliability.calculix import SlottedSector, deck
from reliability.calculix.references import axisymmetric_bore_stress, neuber_cycle

Values = dict[str, float]


def show(label: str, values: Values) -> Values:
    print(f"{label:34}", "  ".join(f"{name} {value:.5g}" for name, value in values.items()), flush=True)
    return values


def solve(scale: float, layers: int, *, plastic: bool = False, half: bool = True, **values: Any) -> Values:
    start = time.perf_counter()
    found = SlottedSector(plastic=plastic, mesh_scale=scale, layers=layers, half=half)(**values)
    label = f"{'plastic' if plastic else 'elastic'}, {'half' if half else 'whole'}, {scale}, {layers} layers"
    return show(label, found | {"seconds": time.perf_counter() - start})


def passes(label: str, found: Values, reference: Values, limit: float, *names: str) -> bool:
    errors = {name: found[name] / reference[name] - 1 for name in names}
    print(f"{label} (limit {limit:.0%}):", ", ".join(f"{n} {e:+.2%}" for n, e in errors.items()), flush=True)
    return all(abs(error) <= limit for error in errors.values())


def main() -> int:
    nominal, cycle = SlottedSector().nominal, ("strain_range", "slot_stress", "mean_stress")
    elastic = solve(1, 3, half=False)
    bore = show("axisymmetric", {"bore_stress": axisymmetric_bore_stress(nominal)})
    results = [passes("Bore against axisymmetric", elastic, bore, 0.02, "bore_stress")]
    solve(0.7, 4)
    solve(0.5, 6)
    results.append(passes("Elastic against the finest mesh", elastic, solve(0.4, 8), 0.03, *cycle))

    show("Neuber", neuber_cycle(elastic["slot_stress"], nominal))
    plastic, finer = solve(1, 3, plastic=True), solve(0.7, 5, plastic=True)
    results.append(passes("Plastic against a finer mesh", plastic, finer, 0.03, *cycle))

    one = solve(2, 1, plastic=True, rpm=16_000)
    with patch.object(deck, "INCREMENTS", "0.25,1.,0.001,0.25"):
        four = solve(2, 1, plastic=True, rpm=16_000)
    results.append(passes("One increment against four, at 16,000 rpm", one, four, 0.01, *cycle))
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
