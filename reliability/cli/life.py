"""`disklife life`."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reliability.cli.shell import Json, Out, answering
from reliability.core.errors import InputError, suggest
from reliability.core.warning import collect_warnings

if TYPE_CHECKING:
    from reliability.materials import Material

# The library's advice names its arguments.
_FLAGS = {
    r"\bunloaded=False": "--steps and --no-rest",
    r"\baverage_cells=True": "--average-cells",
    r"\bgive it twice, with seconds=\[0, 3600\]": "give it twice, with --seconds 0,3600",
    r"\bGive a Rotor a flight, or fields their seconds=": "Give --seconds",
    r"\bread_fields?\(\.\.\., (\w+)=(\w+)\)": r"--\1 \2",
    r" `missing` lists them\.": " life_map.csv lists them.",
    r"\b(units|temperature|seconds|stress|strain|order|shear)=(?=[\w'\"])": r"--\1 ",
    r"\b(units|temperature|seconds|stress|strain|order|shear)=": r"--\1",
}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def life(
    files: Annotated[
        list[Path], typer.Argument(help="Your solver's results, in order of time.", metavar="FILE...")
    ],
    material: Annotated[str, _option("NAME_OR_FILE", "GH720LI, IN718, or a saved material.json.")],
    temperature: Annotated[
        float | None, _option("°C", "The metal's. It replaces a file's cooler one.")
    ] = None,
    replace_temperature: Annotated[
        bool, typer.Option("--replace-temperature", help="Use --temperature even where the file is hotter.")
    ] = False,
    units: Annotated[str | None, _option("UNITS", 'The model\'s, such as "m Pa K" or "mm MPa".')] = None,
    steps: Annotated[
        str | None,
        _option("LIST", "The steps of each file to fly, such as 1,3,2. 2:5 is an increment, -1 the last."),
    ] = None,
    seconds: Annotated[str | None, _option("LIST", "The time of each state, for creep.")] = None,
    no_rest: Annotated[
        bool, typer.Option("--no-rest", help="Do not add a state of no stress to the flight.")
    ] = False,
    criterion: Annotated[str, _option("WORD", "von_mises, normal or both.")] = "both",
    required_life: Annotated[float | None, _option("LIFE", "Exit with 3 if the safe life is less.")] = None,
    stress: Annotated[str | None, _option("NAME", "The array that holds stress.")] = None,
    strain: Annotated[str | None, _option("NAME", "The array that holds mechanical strain.")] = None,
    order: Annotated[str | None, _option("ORDER", 'Of their components: "xx yy zz xy yz zx".')] = None,
    shear: Annotated[str | None, _option("WORD", "tensor or engineering shear strain.")] = None,
    average_cells: Annotated[
        bool, typer.Option("--average-cells", help="Average stress from cells to nodes, which lowers peaks.")
    ] = False,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Map the life of a finite-element result. The report goes by default to results/NAME-life."""
    with answering(out or Path("results", f"{files[0].stem}-life"), as_json, *files) as answer:
        from reliability.cli.life_fields import ChosenFields
        from reliability.rotor.life_map import life_map

        try:
            with collect_warnings() as raised:
                alloy, times = _material(material), _times(seconds)
                options = {"stress": stress, "strain": strain, "order": order, "shear": shear}
                flight = ChosenFields.of(files, steps, units=units, average_cells=average_cells, **options)
                flight.check_heat(alloy, temperature, replace_temperature, units)
                if times is not None and len(times) != len(flight.fields):
                    raise InputError(
                        f"--seconds needs a time for each of the flight's {len(flight.fields)} states: "
                        f"{flight.listed}. To hold step 1 for an hour, give --steps 1,1 --seconds 0,3600."
                    )
                found = life_map(
                    flight.fields,
                    alloy,
                    temperature=temperature,
                    criterion=criterion,
                    unloaded=not no_rest,
                    seconds=times,
                    required_life=required_life,
                )
        except InputError as error:
            raise InputError(_spelt(str(error.args[0]))) from error
        found = replace(
            found,
            name=f"Life of {files[0].name}{' and others' * (len(set(files)) > 1)} in {alloy.name}",
            facts=found.facts | {"Flight": flight.listed},
            warnings=[*map(_spelt, dict.fromkeys([*flight.warnings, *found.warnings, *raised]))],
            notes=[*map(_spelt, [*flight.notes, *found.notes])],
        )
        del flight  # a large model's fields would add to the memory that saving takes
        answer(found)


def _spelt(message: str) -> str:
    for argument, flag in _FLAGS.items():
        message = re.sub(argument, flag, message)
    return message


def _material(name: str) -> Material:
    from reliability import materials

    built_in = {key: one for key, one in vars(materials).items() if isinstance(one, materials.Material)}
    if Path(name).is_file() or Path(name, "material.json").is_file():
        return materials.Material.load(name)
    for key, one in built_in.items():
        if name.upper() in (key, one.name.upper()):
            return one
    raise InputError(
        f"--material {name} is neither a built-in alloy nor a file. {suggest(name, built_in)} Or give the file "
        "that Material.save or disklife strain-life wrote."
    )


def _times(seconds: str | None) -> list[float] | None:
    try:
        return None if seconds is None else [float(word) for word in seconds.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"--seconds takes numbers, such as 0,120,3600, not {seconds!r}.") from None
