"""Refuses rows whose dates, opening values or limits cannot be right."""

import numpy as np

from eohrules.diagnostics import Diagnostic
from eohrules.engine.program import Floats, Mask
from eohrules.fleet.inputs import Fleet
from eohrules.fleet.result import Result
from eohrules.formula.text import date_text
from eohrules.plan.rules import COMMISSIONING, Rule, date_column, plan_fields, quantities, rules_of


def _refuse(fleet: Fleet, rows: Mask, key: str, code: str, message: str, hint: str) -> None:
    for row in np.flatnonzero(rows).tolist():
        fleet.faults.setdefault(row, []).append(Diagnostic(code, message, fleet.place(row, key), hint))


def check_columns(fleet: Fleet, dates: dict[str, Floats], origin: Floats, today: float) -> None:
    for field in plan_fields(fleet.program):
        values = fleet.extra(field.key)
        for row in np.flatnonzero(np.isinf(values)).tolist():
            fleet.faults.setdefault(row, []).append(fleet.unreadable(row, field.key))
        if field.unit != "date":
            _refuse(fleet, values < 0, field.key, "out-of-range", f"{field.key} is negative", "correct the value")
    for point, days in dates.items():
        key, readable = date_column(point), np.isfinite(days) & ~np.isinf(dates[COMMISSIONING])
        future, early = f"{key} is after the as-of date, {date_text(today)}", f"{key} is before commissioned"
        _refuse(fleet, readable & (days > today), key, "bad-date", future, "correct the date")
        _refuse(fleet, readable & (days < dates[COMMISSIONING]), key, "bad-date", early, "correct one of the dates")
    resets = [date_column(rule.key) for rule in rules_of(fleet.program) if rule.resets_counters and rule.limits]
    message, hint = f"no date in {' or '.join(['commissioned', *resets])}", "a plan needs the day the counters began"
    _refuse(fleet, np.isnan(origin), "commissioned", "missing-input", message, hint)


def check_openings(result: Result, rules: list[Rule], dates: dict[str, Floats], origin: Floats) -> None:
    """What was used since a later date is a part of the row's own result, and since an earlier date includes it."""
    for name in quantities(rules):
        for point, days in dates.items():
            key, own = f"{name}_since_{point}", result[name]
            given, slack = result.fleet.extra(key), 0.005 * np.abs(own) + 1
            later = days >= origin
            earlier = (days <= origin) | (point == COMMISSIONING)
            for rows, words in ((later & (given > own + slack), "more"), (earlier & (given < own - slack), "less")):
                message = f"{key} is {words} than the row's own {name}, which its dates rule out"
                _refuse(
                    result.fleet,
                    rows,
                    key,
                    "out-of-range",
                    message,
                    "the row's counters run from the last major outage",
                )


def check_limits(result: Result, rules: list[Rule]) -> None:
    for rule in rules:
        for limit in rule.limits:
            ends = [result[key] for window in limit.places for key in window]
            bad = (ends[1] <= 0) | (np.diff(ends, axis=0) < 0).any(axis=0)
            if limit.first:
                bad |= (result[limit.first[1]] <= 0) | (result[limit.first[1]] < result[limit.first[0]])
            words = f"the limits of {rule.key} on {limit.quantity} are not positive and ascending"
            _refuse(result.fleet, bad, "", "bad-outage", words, "check the inputs that they come from")
