"""The sections that turn histories and event records into inputs."""

from typing import Literal

from eohrules.ruleset.model.base import Cited, Described, Expression, Name, Text
from eohrules.ruleset.model.calculation import Bounded, Supplied


class Signal(Supplied):
    """A quantity against time: measured, or derived from others by `expr`."""

    expr: Expression | None = None
    min: Expression | None = None
    """A sample below this is impossible."""
    max: Expression | None = None
    """A sample above this is impossible."""
    percent_of: Expression | None = None
    """What 100% means, for a column in % or pu."""
    min_on: Expression | None = None
    """For a yes/no signal: a shorter spell of yes is chatter."""
    min_off: Expression | None = None
    """For a yes/no signal: a shorter spell of no is chatter."""


class Records(Described):
    """A kind of event, of which a unit has any number."""

    fields: dict[Name, Bounded]
    dated_by: Name | None = None
    """The date field that places a record in a period."""


class Counter(Cited):
    """Give one of time, starts, crossings, integral, mean, cycles, records and expr."""

    unit: Text | None = None
    """Not needed where the counter has an input's key: it then fills that input."""
    time: Expression | None = None
    """The time during which this condition holds."""
    starts: Expression | None = None
    """How often this condition comes true. `standstill` is how long it was false."""
    crossings: Expression | None = None
    """How often this value reaches `level`."""
    integral: Expression | None = None
    mean: Expression | None = None
    """The mean over time."""
    cycles: Expression | None = None
    """Rainflow cycles of this value. Each has a `range`, `mean`, `low` and `high`."""
    records: Name | None = None
    """A sum over these records."""
    expr: Expression | None = None
    """A formula over other counters, `period_hours` and `missing_hours`."""
    where: Expression | None = None
    """Only these samples, starts, crossings, cycles or records count."""
    weight: Expression | None = None
    """What each start, crossing, cycle or record adds; by default 1."""
    level: Expression | None = None
    reset: Expression | None = None
    """The level to pass on the way back before another crossing counts."""
    direction: Literal["up", "down"] = "up"
    alongside: Expression | None = None
    """For cycles: `alongside` is the larger of this value at a cycle's two turning points."""
