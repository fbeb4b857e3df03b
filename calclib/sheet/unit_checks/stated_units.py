"""What a report says of the units that its author defined."""

from collections.abc import Iterator

from calclib.core.errors import CalcError
from calclib.core.text import Text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import AssumptionStep, Step
from calclib.language.own_units import is_taken, units_of


def statements(step: Step, trace: Trace) -> Iterator[Text]:
    """Yield one for each such unit in the step. A name must mean one thing throughout a report."""
    for stored in units_of(step):
        name, _, size = stored.removesuffix("}").partition("{")
        if is_taken(name):
            raise CalcError(f"{name} already has a meaning as a unit; choose another name")
        opening = f"The unit {name} is defined for this report: "
        text = Text(f"{opening}1 {name} = {size}", f"本計算書で定義した単位：1 {name} = {size}")
        for other in trace.every(AssumptionStep):
            is_same = f"{other.text.en} ".startswith(f"{text.en} ")  # a part's label may follow
            if other.text.en.startswith(opening) and not is_same:
                raise CalcError(
                    f"the unit {name} is {size} here, but earlier "
                    f"{other.text.en.removeprefix(opening)}; define it once, and run all cells"
                )
        yield text
