"""The columns that a ruleset's inputs, signals and record fields ask for."""

from collections import Counter

from eohrules.data.options import Field
from eohrules.engine.program import Program


def fields_of(program: Program, kind: str, entry: str = "") -> list[Field]:
    """Each field is keyed by its bare name, as a header has it."""
    symbols = Counter(name.casefold() for step in program.steps.values() for name in {step.symbol, step.key})
    fields = []
    for step in program.of_kind(kind):
        if entry in ("", step.entry):
            section, key = step.entry.split(".")
            name = step.key.rpartition(".")[2]
            declared = program.document[section][key]
            declared = declared["fields"][name] if kind == "field" else declared
            aliases = declared["choices"] if isinstance(declared.get("choices"), dict) else {}
            choices = {choice: aliases.get(choice) or () for choice in step.choices}
            alone = symbols[step.symbol.casefold()] == 1
            fields.append(Field(name, step.unit, step.symbol, declared.get("aliases", ()), choices, False, alone))
    return fields
