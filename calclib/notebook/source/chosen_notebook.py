"""Which of a report's notebooks a case runs."""

from collections.abc import Mapping

from calclib.core.errors import CalcError
from calclib.libraries import Alternative, Report
from calclib.notebook.source.declared_inputs import Declared, read_notebook
from calclib.sheet.inputs import Input


def read_report(report: Report, given: Mapping[str, object]) -> Declared:
    """Read the notebook that is written for the choices in `given`, or else the report's own."""
    own = read_notebook(report.path)
    chosen = [other for other in report.alternatives if _is_chosen(other, own, given)]
    if not chosen:
        return own
    if len(chosen) > 1:
        names = " and ".join(other.path.name for other in chosen)
        raise CalcError(f"{names} both suit this case; let one input choose the notebook")
    declared = read_notebook(chosen[0].path)
    # A batch reads its table's columns before it knows each row's choice.
    if differing := declared.inputs.by_name().keys() ^ own.inputs.by_name().keys():
        raise CalcError(
            f"{declared.path.name} and {own.path.name} must read the same inputs, but only one "
            f"has {min(differing)}; confine an input to some choices with only_if"
        )
    return declared


def _is_chosen(other: Alternative, own: Declared, given: Mapping[str, object]) -> bool:
    item = own.inputs.by_name().get(other.input)
    if item is None or (choice := _choice(item, other.choice)) is None:
        raise CalcError(
            f"{other.path.name}: {own.path.name} has no input {other.input} with the choice "
            f"{other.choice}; rename the file"
        )
    typed = given.get(item.name)
    return _choice(item, item.default if typed is None else typed) == choice


def _choice(item: Input, typed: object) -> object:
    """Return the choice that a text means, or None. A slip is refused with the other inputs."""
    if typed is None or not item.choices:
        return None
    try:
        return item.parse(typed)
    except ValueError:
        return None
