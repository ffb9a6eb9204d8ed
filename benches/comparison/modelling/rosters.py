"""Nurse rosters in the format of Curtois and Qu."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from .interfaces import Interface

Sections = dict[str, list[list[str]]]


def sections(path: Path) -> Sections:
    found: Sections = {}
    for line in path.read_text().splitlines():
        if line.startswith("SECTION_"):
            rows = found[line.strip().removeprefix("SECTION_")] = []
        elif line.strip() and not line.startswith("#"):
            rows.append(line.strip().split(","))
    return found


def _forbid_short_runs(model: Interface, days: list[Any], least: int) -> None:
    """Runs that touch an end of the horizon are exempt."""
    for length in range(1, least):
        for start in range(1, len(days) - length):
            inside = [~day for day in days[start : start + length]]
            model.clause([days[start - 1], *inside, days[start + length]])


def _person(model: Interface, contract: list[str], data: Sections) -> list[dict[str, Any]]:
    """For each day, whether each shift is worked."""
    most_minutes, least_minutes, longest, shortest, shortest_rest, weekends = map(int, contract[2:])
    shifts, horizon = data["SHIFTS"], int(data["HORIZON"][0][0])
    days = [{shift[0]: model.flag() for shift in shifts} for _ in range(horizon)]
    works = [model.flag() for _ in days]
    for day, is_working in zip(days, works, strict=True):
        model.exactly_one([*day.values(), ~is_working])
    for today, tomorrow in pairwise(days):
        for name, _, barred in shifts:
            for other in filter(None, barred.split("|")):
                model.clause([~today[name], ~tomorrow[other]])
    for name, most in (limit.split("=") for limit in contract[1].split("|")):
        model.add(sum(day[name] for day in days) <= int(most))
    minutes = sum(int(length) * day[name] for day in days for name, length, _ in shifts)
    model.add(minutes <= most_minutes)
    model.add(minutes >= least_minutes)
    for start in range(horizon - longest):
        model.clause([~day for day in works[start : start + longest + 1]])
    _forbid_short_runs(model, works, shortest)
    _forbid_short_runs(model, [~day for day in works], shortest_rest)
    is_worked = {saturday: model.flag() for saturday in range(5, horizon, 7)}
    for saturday, flag in is_worked.items():
        for day in works[saturday : saturday + 2]:
            model.clause([~day, flag])
    model.add(sum(is_worked.values()) <= weekends)
    for name, *off in data["DAYS_OFF"]:
        for day in off if name == contract[0] else ():
            model.clause([~works[int(day)]])
    return days


def roster(data: Sections, model: Interface) -> Any:
    staff = {contract[0]: _person(model, contract, data) for contract in data["STAFF"]}
    cost = 0
    for name, day, shift, weight in data["SHIFT_ON_REQUESTS"]:
        cost += int(weight) * ~staff[name][int(day)][shift]
    for name, day, shift, weight in data["SHIFT_OFF_REQUESTS"]:
        cost += int(weight) * staff[name][int(day)][shift]
    for day, shift, needed, if_under, if_over in data["COVER"]:
        under, over = model.integer(0, int(needed)), model.integer(0, len(staff))
        present = sum(days[int(day)][shift] for days in staff.values())
        model.add(present + under - over == int(needed))
        cost += int(if_under) * under + int(if_over) * over
    return cost
