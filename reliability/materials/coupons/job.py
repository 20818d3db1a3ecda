"""`fit_strain_life`: from a table or from arrays to a fitted material."""

from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.errors import InputError, suggest
from reliability.core.paths import PathName
from reliability.fatigue import _checks
from reliability.fatigue.fitted import FittedMaterial
from reliability.files.tables.data_table import DataTable
from reliability.files.tables.table import read_table
from reliability.materials.coupons.estimate import check_residuals, estimate, lines, rival_forms
from reliability.materials.coupons.reading import Conditions, Options, read_specimens
from reliability.materials.coupons.result import StrainLifeFit
from reliability.materials.coupons.specimens import Specimens
from reliability.report.result import versions

_NEARLY_ELASTIC = 100_000  # cycles


def fit_strain_life(
    path: PathName | DataTable | None = None,
    *,
    strain_amplitude: ArrayLike | None = None,
    cycles: ArrayLike | None = None,
    stress_amplitude: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    E: float | None = None,
    temperature: float | None = None,
    constant_scatter: bool = False,
    name: str = "",
    **options: Any,
) -> StrainLifeFit:
    """Fit strain-life and cyclic constants, and their scatter, to strain-controlled coupon tests.

    The Basquin-Coffin-Manson and Ramberg-Osgood curves are fitted by censored maximum likelihood, with life
    as the dependent variable. ASTM E739's least-squares lines are given beside them. The tests are taken as
    fully reversed and as one population. The fit needs 4 failures at two or more strain levels, and takes at
    most 2,000 tests. Give either a table or arrays.

    Args:
        path: A table with one row a test, as a file or from `read_table`. If its header leaves something
            open, one message lists the options that are needed.
        strain_amplitude: Without a table, each test's total strain amplitude, as a fraction.
        cycles: Without a table, each test's life, in cycles.
        stress_amplitude: Without a table, each test's stable stress amplitude, in MPa. It may be left out.
        censored: Without a table, true or 1 for each run-out, which counts as a life of at least its cycles.
        E: Young's modulus at the tests' temperature, in MPa. It is needed with stress, unless the table has
            a column of E or of plastic strain. A room-temperature value lengthens every life from stress.
        temperature: In °C. It selects from a table that has several, and otherwise states the tests'.
        constant_scatter: Do not let the scatter grow with life. It never does with fewer than 8 failures.
        name: The material's name.
        **options: How to read the table, as in `disklife strain-life`. `strain`, `life`, `stress` and `runout`
            name columns, and "none" ignores stress or run-outs. `strain_is` and `stress_is` are "amplitude"
            or "range". `strain_unit` is "percent", "fraction" or "microstrain". `life_is` is "cycles" or
            "reversals". `temperature_unit` is the column's, "C", "K" or "F". `temperature_column` names that
            column, and `units={column: unit}` states any other's unit. `alloy` selects one alloy,
            `where={column: value}` selects rows, and `exclude=[row]` leaves rows out by their number.

    Returns:
        A `StrainLifeFit`, whose `material` goes into a study.

    Example:
        >>> from reliability import fit_strain_life
        >>> fit = fit_strain_life(  # synthetic tests
        ...     strain_amplitude=[0.003, 0.004, 0.004, 0.006, 0.006, 0.01, 0.01],
        ...     stress_amplitude=[520, 610, 595, 710, 690, 815, 800],
        ...     cycles=[100_000, 9500, 15_000, 2700, 1900, 420, 560],
        ...     censored=[1, 0, 0, 0, 0, 0, 0],
        ...     E=200_000,
        ...     temperature=650,
        ... )
        >>> round(fit.constants["b"], 2), fit.material.tested_strain
        (-0.08, (0.004, 0.01))
    """
    known = [f.name for f in fields(Options)]
    if unknown := [option for option in options if option not in known]:
        raise InputError(f"fit_strain_life has no option {unknown[0]!r}. {suggest(unknown[0], known)}")
    if temperature is not None:
        temperature = _checks.finite("temperature", temperature)[1]
    about = Conditions(name=name, E=E, temperature=temperature)
    given = {
        "strain_amplitude": strain_amplitude,
        "cycles": cycles,
        "stress_amplitude": stress_amplitude,
        "censored": censored,
    }
    arrays = {key: value for key, value in given.items() if value is not None}
    if path is not None and not arrays:
        table = path if isinstance(path, DataTable) else read_table(path)
        tests, origin = read_specimens(table, Options(**options), about), f" in {table.path.name}"
    elif path is None and not options and strain_amplitude is not None and cycles is not None:
        tests, origin = _from_arrays(arrays), ""
    else:
        raise InputError("Give either a file and its options, or the arrays strain_amplitude and cycles.")
    E = None if about.E is None else float(_checks.modulus(about.E))
    if E is None and stress_amplitude is not None:
        raise InputError("Give E, in MPa, to split the strain into its elastic and plastic parts.")
    warnings = about.warnings + tests.check(E) + _too_stiff(tests, E, about.plastic)
    model, theta = estimate(tests, E, about.plastic, constant_scatter, about.notes, warnings)
    best, broken = model.best(theta), tests.strain_amplitude[tests.failed]
    residuals, misfits = check_residuals(tests, best)
    draws = model.draws(theta)
    rivals, raised = rival_forms(tests, model, theta, draws, about.plastic, constant_scatter)
    warnings += [*raised, *misfits]
    fitted = f"Fitted to {len(tests.rows)} tests{origin}, {tests.run_out.sum()} of them run-outs."
    material = FittedMaterial(
        name=about.name or "Fitted material",
        source=" ".join([fitted, *warnings]),
        E=E,
        temperature=about.temperature,
        tested_strain=(float(broken.min()), float(broken.max())),
        plastic=about.plastic,
        cyclic=model.form == "stress",
        constants=np.array(best),
        draws=draws,
        rivals=rivals,
    )
    found = lines(tests, E, about.plastic)
    return StrainLifeFit(material.name, warnings, about.notes, material, found, tests, residuals, versions())


def _too_stiff(tests: Specimens, E: float | None, plastic: bool) -> list[str]:
    """A disk alloy is nearly elastic at long lives, so those tests show its modulus."""
    long = (tests.cycles >= _NEARLY_ELASTIC) & np.isfinite(tests.stress_amplitude)
    if E is None or plastic or not long.any():
        return []
    secant = float(np.max(tests.stress_amplitude[long] / tests.strain_amplitude[long]))
    if secant > 0.92 * E:
        return []
    return [
        f"E is {E:,.0f} MPa, but stress over strain is at most {secant:,.0f} MPa in the tests that lasted "
        f"{_NEARLY_ELASTIC:,} cycles. If E is for a lower temperature than the tests', lives from stress are too long."
        + " Check too that the strain is an amplitude and not a range, and the stress's unit."
        * (secant < 0.6 * E)
    ]


def _from_arrays(given: dict[str, ArrayLike]) -> Specimens:
    arrays = {name: _checks.finite(name, value)[0] for name, value in given.items()}
    size = arrays["cycles"].size
    if any(array.shape != (size,) for array in arrays.values()):
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"Give one value for each test in every array, not {shapes}.")
    flags = arrays.get("censored", np.zeros(size))
    if not np.isin(flags, (0, 1)).all():
        raise InputError("censored must be true or 1 for a run-out, and false or 0 for a failure.")
    return Specimens(
        rows=np.arange(1, size + 1),
        strain_amplitude=arrays["strain_amplitude"].copy(),
        cycles=arrays["cycles"].copy(),
        run_out=flags.astype(np.intp),
        stress_amplitude=arrays.get("stress_amplitude", np.full(size, np.nan)).copy(),
    )
