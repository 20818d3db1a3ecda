"""Test hours as service hours, by equal damage (Xu, Wang, Xia and Qin, Aeroengine 41(2), 2015)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class PartConversion:
    """The paper's rule for one part: the test's worst point over service's worst point, which may differ."""

    test_point: str
    service_point: str
    hours: float


@dataclass(frozen=True)
class PointConversion:
    """The service hours that do the test's damage at one point, and those left there after the test alone."""

    hours: float
    hours_left: float


@dataclass(frozen=True)
class Conversion:
    """One test in service hours. `hours` and `rate` are those of `part`, the largest by the paper's rule.

    `rate` is service hours for each of `test_hours`. `point` has the most hours point by point.
    """

    test_hours: float
    part: str
    hours: float
    rate: float
    point: str
    parts: dict[str, PartConversion]
    points: dict[str, PointConversion]


def service_hours(damage: float, service_damage: float, hours: float) -> float:
    """The hours of service that do `damage`, if `hours` of it did `service_damage`: D1 / D2 × T."""
    if damage <= 0:
        return 0.0
    if service_damage == 0 or math.isinf(damage):
        return math.inf
    return damage / service_damage * hours


def convert(
    test: Mapping[str, float],
    service: Mapping[str, float],
    *,
    hours: float,
    test_hours: float,
    parts: Mapping[str, Sequence[str]],
    limit: float = 1.0,
) -> Conversion:
    """Convert total damages by point. Service lasted `hours`; life ends at the damage `limit`."""
    by_part = {}
    for part, names in parts.items():
        in_test, in_service = max(names, key=test.__getitem__), max(names, key=service.__getitem__)
        by_part[part] = PartConversion(
            in_test, in_service, service_hours(test[in_test], service[in_service], hours)
        )
    by_point = {
        name: PointConversion(
            service_hours(test[name], damage, hours), service_hours(limit - test[name], damage, hours)
        )
        for name, damage in service.items()
    }
    part = max(by_part, key=lambda name: by_part[name].hours)
    return Conversion(
        test_hours=test_hours,
        part=part,
        hours=by_part[part].hours,
        rate=by_part[part].hours / test_hours if test_hours else math.nan,
        point=max(by_point, key=lambda name: by_point[name].hours),
        parts=by_part,
        points=by_point,
    )
