"""Lines that were traced over the outline to name a face, and do not. Its film or offset would miss them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from reliability.rotor.drawing.choose import Chooser, Strokes
from reliability.rotor.drawing.drawing import WHOLE
from reliability.rotor.drawing.strokes import Stroke, distance

_NEAR = 0.5  # mm
_ALONG = 5.0  # a trace is at least this many times as long as its distance from the outline


def trace_warnings(chooser: Chooser, loop: Strokes, drawn: Strokes) -> Iterator[str]:
    layers: dict[str, list[Stroke]] = defaultdict(list)
    for stroke in drawn:
        layers[stroke.layer].append(stroke)
    main = max(layers, key=lambda name: sum(stroke.length for stroke in layers[name]))
    middles, on = np.array([stroke.pieces[0].point(0.5) for stroke in loop]), 2 * chooser.tolerance
    for name, own in layers.items():
        if name == main or WHOLE.fullmatch(name.casefold()):
            continue
        if lost := [i for i in np.flatnonzero(distance(own, middles) < on).tolist() if loop[i].layer != name]:
            yield (
                f"{chooser.name}: the edge at {chooser.view.say(middles[lost[0]])} is on both layer {name!r} and "
                f"layer {loop[lost[0]].layer!r}. It counts only for the second, so a film or offset of {name!r} "
                "misses it. Keep each edge on one face's layer."
            )
        marks = np.array([[s.pieces[len(s.pieces) // 2].point(0.5), *s.ends] for s in own])
        for stroke, gap in zip(own, distance(loop, marks.ravel()).reshape(-1, 3).max(axis=1), strict=True):
            if on < gap < min(_NEAR, stroke.length / _ALONG):
                a, b = map(chooser.view.say, stroke.ends)
                yield (
                    f"{chooser.name}: the line from {a} to {b} on layer {name!r} lies up to {gap:.2g} mm off the "
                    f"outline, so a film or offset of {name!r} misses that edge. Snap the line to the outline."
                )
                break
