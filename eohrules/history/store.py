"""A history that has been read once, and can then be counted over any periods."""

import itertools
import os
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from eohrules.data.options import ReadOptions
from eohrules.data.times import zone
from eohrules.diagnostics import Diagnostic, EohError, Place
from eohrules.engine.program import Columns, Program
from eohrules.engine.run import compute, keep_heap, select
from eohrules.history import unit as counting
from eohrules.history.intake import Context, take_in
from eohrules.history.labels import Roster
from eohrules.history.spool import Run
from eohrules.history.survey import conventions, expand, survey
from eohrules.history.unit import Count, Task, count_unit
from eohrules.history.workers import Runner, workers

Progress = Callable[[float, float], None]


@dataclass
class Store:
    program: Program
    columns: Columns
    options: ReadOptions
    run: Runner
    progress: Progress
    sources: list[Any]
    # By unit, then by the signal's step key.
    runs: dict[int, dict[str, list[Run]]] = field(default_factory=dict)
    spells: dict[tuple[int, str], bool] = field(default_factory=dict)
    has_offsets: bool = False
    unscaled: set[tuple[int, str]] = field(default_factory=set)
    notes: list[Diagnostic] = field(default_factory=list)

    def count(
        self, periods: dict[int, tuple[int | None, int | None]], by: str | int | None = None, sketch: bool = False
    ) -> dict[int, Count]:
        """For those of the units that have any data."""
        units = [unit for unit in periods if unit in self.runs]
        tasks = []
        for unit in units:
            series = {key: (unit, key.removeprefix("signals.")) for key in self.runs[unit]}
            spells = {key: self.spells[one] for key, one in series.items() if one in self.spells}
            task = Task(
                self.runs[unit], spells, select(self.columns, unit), *periods[unit], by, sketch, counting.WINDOW_SAMPLES
            )
            tasks.append((task, self.program, self.options))
        counts = {}
        for unit, count in zip(units, self.run(count_unit, tasks), strict=True):
            counts[unit] = count
            self.progress(0.6 + 0.4 * len(counts) / len(units), 1)
        return counts


@contextmanager
def read_history(
    program: Program,
    columns: Columns,
    roster: Roster,
    sources: Sequence[Any],
    options: ReadOptions,
    cluster: str | None,
    progress: Progress | None,
) -> Iterator[Store]:
    """On a cluster, the files and the temporary folder must be where every worker can reach them."""
    keep_heap()
    options = ReadOptions(**{item.name: getattr(options, item.name) for item in fields(ReadOptions)})
    if options.timezone:
        zone(options.timezone)
    sources = [os.path.abspath(s) if cluster and isinstance(s, str | os.PathLike) else s for s in expand(sources)]
    scaled = [key for key in (signal.key for signal in roster.signals) if f"signals.{key}.percent_of" in program.steps]
    scales = compute(program, columns, len(roster.names), [f"signals.{key}.percent_of" for key in scaled])
    try:
        with (
            tempfile.TemporaryDirectory(prefix="eohrules-", ignore_cleanup_errors=True) as folder,
            workers(cluster) as run,
        ):
            store = Store(program, columns, options, run, progress or (lambda done, total: None), sources)
            _fill(
                store,
                Context(roster, options, dict(zip(scaled, scales.values(), strict=True)), folder),
                cluster is None,
            )
            yield store
    except OSError as error:
        hint = "a history needs 20 bytes a sample there; TMPDIR names another folder, which a cluster must share"
        place = Place(os.environ.get("TMPDIR", "the temporary folder"))
        raise EohError.of(
            "unwritable-file", f"cannot keep scratch files: {error.strerror or error}", place, hint
        ) from error


def _fill(store: Store, context: Context, local: bool) -> None:
    surveys = list(store.run(survey, [(source, context.roster, context.options) for source in store.sources]))
    found = [one for one in itertools.chain(*surveys) if one]
    expected, done, stop = max(1, sum(one.size for one in found)), np.zeros(1), threading.Event()

    def advance(rows: int) -> None:
        if stop.is_set():  # Ctrl-C reaches only the main thread; this ends the others within a batch.
            raise InterruptedError
        done[0] += rows
        store.progress(0.6 * min(1, done[0] / expected), 1)

    settled = conventions(found, context.roster, context.options)
    plans = [[(one.layout, next(settled)) if one else None for one in group] for group in surveys]
    tasks = [
        (source, plan, context, advance if local else None) for source, plan in zip(store.sources, plans, strict=True)
    ]
    try:
        for group, intake in zip(surveys, store.run(take_in, tasks), strict=True):
            for (unit, signal), runs in intake.runs.items():
                store.runs.setdefault(unit, {}).setdefault(f"signals.{signal}", []).extend(runs)
            store.spells |= intake.spells
            store.has_offsets |= intake.has_offsets
            store.unscaled |= intake.unscaled
            store.notes += intake.notes
            advance(0 if local else sum(one.size for one in group if one))
    finally:
        stop.set()
