"""The calls that start from a file of their own and not from a ruleset."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from eohrules.files import FilePath
from eohrules.ruleset.catalogue import Catalogue

if TYPE_CHECKING:
    from eohrules.audit.verify import Verdict
    from eohrules.life.lifetimes import Fit
    from eohrules.life.npv import Appraisal


def verify(path: FilePath, rulesets: Iterable[FilePath] | FilePath = ()) -> Verdict:
    """Validates an audit record and computes it again. That shows consistency, not authorship."""
    from eohrules.audit.verify import verify

    return verify(path, Catalogue(rulesets))


def npv(
    study: FilePath,
    sweep: Sequence[float] = (),
    method: str = "auto",
    samples: int | None = None,
    seed: int = 0,
    rulesets: Iterable[FilePath] | FilePath = (),
) -> Appraisal:
    """The best year for a preventive action. `sweep` tries other costs of that action."""
    from eohrules.life.npv import appraise
    from eohrules.life.risk import Settings

    return appraise(study, Catalogue(rulesets), Settings(method, samples, seed), sweep)


def fit(lifetimes: Any, confidence: float = 0.95, as_of: Any = None, **options: Any) -> Fit:
    """A two-parameter Weibull distribution for each group of lifetimes."""
    from eohrules.fleet.request import Request
    from eohrules.life.lifetimes import fit

    return fit(lifetimes, Request(**options), confidence, as_of)
