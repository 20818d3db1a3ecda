"""The nominal part as a model of its mass, lives and burst speeds, for the search."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import InputError, RunError
from reliability.core.warning import collect_warnings, warn
from reliability.rotor.burst import burst_of
from reliability.rotor.damage import Counted
from reliability.rotor.history import History
from reliability.rotor.hot_spots import basins
from reliability.rotor.rotor import Rotor
from reliability.study.equivalent import Harm
from reliability.study.part import Builder, nominal_rows

LIVES = tuple(f"life {i}" for i in range(8))  # of the worst hot spots; the last is of all that is left
BURSTS = ("hoop", "radial")  # as margins
PLACES = tuple(f"{axis} {i}" for i in range(len(LIVES)) for axis in "rz")  # of those hot spots, in mm
OUTPUTS = ("mass", *LIVES, *BURSTS, *PLACES)
CENTRE = " at the centre"  # after a name, for the design whose mesh a run moves
_LEAST, _MOST = 1e-3, 1e30  # flights, so that each life has a logarithm


@dataclass(frozen=True, eq=False)
class Sizing:
    """Lives are in `weak` material. Each hot spot has its own output, which is smooth where their least is not.

    A design that cannot be meshed or solved has a mass of 0, and a warning that says why.
    """

    build: Builder
    criterion: str
    weak: Mapping[str, float]
    utilisation: float | None
    _centres: dict[Any, tuple[Rotor, Ints, Floats]] = field(default_factory=dict)

    def store_identity(self) -> tuple[Any, ...]:
        return self.build, self.criterion, self.weak, self.utilisation

    def __call__(self, **values: float) -> dict[str, float]:
        centre = {name.removesuffix(CENTRE): values.pop(name) for name in list(values) if CENTRE in name}
        try:
            with collect_warnings():  # the study of the chosen design gives those that matter
                return self._outputs(values, values | centre)
        except (InputError, RunError) as error:
            warn(str(error))
            return dict.fromkeys(OUTPUTS, 0.0)

    def _outputs(self, values: dict[str, float], centre: dict[str, float]) -> dict[str, float]:
        base, spot, places = self._centre(centre)
        rotor = base if values == centre else self.build(**values)
        history = base._history if rotor is base else rotor._history_on(base._grid)
        spot = spot[nominal_rows(base._history.points, len(base._history.mesh.points), history)]
        lives = np.full(len(LIVES), _MOST)
        np.minimum.at(lives, spot, self._lives(rotor, history))
        margins = [1.0, 1.0]
        if self.utilisation is not None:
            burst = burst_of(rotor._cuts, history, rotor.material, rotor.rpm, self.utilisation)
            margins = [burst.hoop / rotor.rpm, burst.radial / rotor.rpm]
        return dict(zip(OUTPUTS, [rotor.mass, *lives.tolist(), *margins, *places.tolist()], strict=True))

    def _centre(self, values: dict[str, float]) -> tuple[Rotor, Ints, Floats]:
        """The rotor on a fresh mesh, the rank of each row's hot spot, and the `PLACES`."""
        key = tuple(values.items())
        if (found := self._centres.get(key)) is None:
            rotor = self.build(**values)
            lives = self._lives(rotor, rotor._history)
            seeds, basin = np.unique(basins(rotor._history, lives), return_inverse=True)
            order = np.argsort(lives[seeds], kind="stable")
            places = rotor._history.points[np.resize(seeds[order], len(LIVES)), :2]
            found = rotor, np.minimum(np.argsort(order)[basin], len(LIVES) - 1), places.ravel()
            self._centres.clear()
            self._centres[key] = found
        return found

    def _lives(self, rotor: Rotor, history: History) -> Any:
        counted = Counted.of(history, self.criterion)
        damage = Harm.of(counted, rotor.material, self.weak).totals.max(axis=0)
        return np.where(counted.known, 1 / np.clip(damage, 1 / _MOST, 1 / _LEAST), _LEAST)
