"""What a reader is asked to find, and the user's answers for ambiguous files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    """Each is a command-line flag. Ordinary files need none."""

    # A name, and the header of the column that holds it.
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    timezone: str | None = None
    # In a history, what an empty cell means: "missing", "off" or "hold" (unchanged).
    blank: str = "missing"
    # In a history: "auto", "even" (long intervals are gaps) or "changes" (a value holds until the next).
    sampling: str = "auto"
    # In a history, what spikes and conflicting duplicates are: "error" or "missing".
    bad_samples: str = "error"


@dataclass(frozen=True)
class Field:
    """A column to look for: text, one of `choices`, or else a number in `unit` (which may be `date`)."""

    key: str
    unit: str = ""
    symbol: str = ""
    aliases: Sequence[str] = ()
    # Each choice, with its aliases.
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    text: bool = False
    # False where another symbol of the ruleset differs from this one only in case.
    symbol_in_any_case: bool = True
    # An amount for each year, whose header may say so: h/year.
    yearly: bool = False


UNIT = Field("unit", aliases=("unit name", "unit id", "name"), text=True)
