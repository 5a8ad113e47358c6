import re

import pytest

import eohrules
from eohrules.cli import main
from tests.support import ACME, EXAMPLES, cli, process

FLEET = EXAMPLES / "fleet.csv"


@pytest.mark.parametrize(
    "arguments",
    [
        ["eval"],
        ["eval", ACME, "--set", "starts"],
        ["eval", ACME, "-o", "out.doc"],
        ["eval", ACME, "-o", "a.csv", "--format", "json"],
        ["eval", ACME, FLEET, "-o", FLEET],
        ["count", ACME, FLEET],
        ["audit", ACME, FLEET],
        ["plan", ACME, FLEET],
        ["risk", ACME, "--years", "0"],
        ["risk", ACME, "--years", "1", "--level", "nan"],
        ["evaluate"],
    ],
)
def test_wrong_usage(arguments):
    assert cli(*arguments).exit_code == 2


def test_commands_on_a_fleet_share_their_flags():
    def flags(name):
        return {flag for parameter in main.commands[name].params for flag in parameter.opts}

    shared = {
        "--set",
        "--history",
        "--column",
        "--sheet",
        "--encoding",
        "--decimal",
        "--day-first",
        "--timezone",
        "--blank",
        "--rulesets",
        "--format",
        "-o",
    }
    for name in ("eval", "explain", "count", "diff", "audit", "plan", "risk", "interval"):
        assert shared <= flags(name), name


@pytest.mark.parametrize("reference", eohrules.catalogue())
def test_show_fits_80_columns_and_names_every_input(reference):
    text = cli("show", reference).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert all(re.search(rf"(?m)^  {key}\b", text) for key in eohrules.load(reference).inputs)


def test_control_characters_do_not_reach_the_terminal(write):
    result = cli("eval", ACME, write("f.csv", "unit,P,T,N\n\x1b[2Jevil,1,1,1\nB,1,\x1b[2J,1\n"))
    assert "\\x1b[2Jevil" in result.stdout
    assert "\x1b" not in result.output


def test_completion(monkeypatch):
    assert "_eohrules_completion" in cli("completion", "bash").stdout
    for name, value in {
        "_EOHRULES_COMPLETE": "bash_complete",
        "COMP_WORDS": "eohrules eval epri",
        "COMP_CWORD": "2",
    }.items():
        monkeypatch.setenv(name, value)
    assert process().stdout.decode().split() == ["plain,epri-hydro@1984"]
