"""Equivalent operating hours from auditable YAML rulesets.

    >>> import eohrules
    >>> result = eohrules.load("id@edition").evaluate("fleet.csv")
    >>> result["eoh"]

Each name is imported when it is first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eohrules.version import __version__

if TYPE_CHECKING:
    from eohrules.api.catalogue import catalogue, check, load, new
    from eohrules.api.ruleset import Ruleset
    from eohrules.api.schemas import schema
    from eohrules.api.studies import fit, npv, verify
    from eohrules.diagnostics import Diagnostic, EohError, EohWarning
    from eohrules.fleet.result import Result

__all__ = [
    "Diagnostic",
    "EohError",
    "EohWarning",
    "Result",
    "Ruleset",
    "__version__",
    "catalogue",
    "check",
    "fit",
    "load",
    "new",
    "npv",
    "schema",
    "verify",
]
_HOMES = {
    "api.catalogue": ("catalogue", "check", "load", "new"),
    "api.ruleset": ("Ruleset",),
    "api.schemas": ("schema",),
    "api.studies": ("fit", "npv", "verify"),
    "diagnostics": ("Diagnostic", "EohError", "EohWarning"),
    "fleet.result": ("Result",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"eohrules.{module}"), name)
    raise AttributeError(f"module 'eohrules' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
