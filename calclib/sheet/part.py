"""What an author calls to write steps. The work is done in `steps.py` and `maths/`."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

from calclib.core.errors import CalcError
from calclib.core.text import Refs, Words, as_text
from calclib.core.trace.kinds import (
    AssumptionStep,
    InputStep,
    NotCheckedStep,
    NoteStep,
    RequirementStep,
    WarningStep,
)
from calclib.language.expr import Expr, Operand
from calclib.language.formula import Formula
from calclib.language.matrix import Matrix, Rows
from calclib.sheet import steps
from calclib.sheet.builder import Value
from calclib.sheet.external_steps import add_external
from calclib.sheet.look_up_steps import Key, add_lookup
from calclib.sheet.maths import solver_blocks
from calclib.sheet.maths.calculus import Variable
from calclib.sheet.maths.derivation import Derivation
from calclib.sheet.maths.eigenproblems import Mode, add_modes
from calclib.sheet.maths.extrema import Extremum, add_extremum
from calclib.sheet.maths.matrix_steps import MatrixWorking
from calclib.sheet.maths.solver_blocks import Unknown
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Content, LookupTable, Name, Options, Ranges, StepNames, Steps

_ATTRIBUTES = ("suffix", "label", "tables", "lang", "units")
Method = TypeVar("Method", bound=Callable[..., Any])


class _StepFirst:
    def __init__(self, method: Any) -> None:
        self._method = method

    def __get__(self, part: "Part | None", owner: type) -> Any:
        found = None if part is None else part._scope.find(self._method.__name__)
        if isinstance(found, Value) and not found.builder.trace.steps[found.name].has_number:
            found = None
        return self._method.__get__(part, owner) if found is None else found


def yields_to_a_step(method: Method) -> Method:
    """Mark a method that the first release lacked: its notebooks mean a step by `calc.rows`."""
    return cast(Method, _StepFirst(method))


class Part:
    """What steps are written to: a `Calc`, or a member that `calc.part` gave.

    The step `M` is `calc.steps.M` or `calc["M"]`. It is also `calc.M`, unless a method or an
    attribute has that name. `suffix` ends the names that are made here, and `label` their texts.
    """

    def __init__(self, scope: Scope) -> None:
        # Each public attribute would hide a step from `calc.NAME`.
        self._scope, self._builder = scope, scope.builder
        self.suffix, self.label = scope.suffix, scope.label

    @property
    def steps(self) -> Steps:
        """The steps by name, and nothing else: `calc.steps.text` is a step, and never a method.

        Calling it adds formulas in order, and finds their arguments by name: `calc.steps(A, I_y)`.
        """
        return Steps(self._scope)

    @property
    def sheet(self) -> Any:
        """The whole calculation."""
        return self._builder.sheet

    def __contains__(self, name: str) -> bool:
        return name in self._scope

    def __getitem__(self, name: str) -> Any:
        return self._scope[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.steps, name)

    def __setattr__(self, name: str, value: object) -> None:
        """Refuse `calc.M = 2 * L`, which would make no step, or hide one."""
        is_own = name.startswith("_") or name in _ATTRIBUTES
        found = None if is_own else self._scope.find(name)
        if isinstance(value, Value):
            is_slip = found is not None and getattr(found, "name", "") != value.name
        else:
            is_slip = isinstance(value, Expr) or (found is not None and found is not value)
        if is_slip and not name.startswith("_"):
            raise CalcError(
                f"calc.{name} = ... makes no step, and changes none; write "
                f'{name} = calc.step("{name}", ...), '
                "or give an input its value where it is declared"
            )
        super().__setattr__(name, value)

    def part(self, suffix: str, label: Words = "", /, **aliases: Operand) -> "Part":
        """Return a member: `beam = calc.part("1", "beam", t=calc.t_f)`.

        In it `D` means `D_1` or `D1`, a new step `A` becomes `A_1`, and `label` ends each text.
        Each keyword gives a value another name inside the part.
        """
        return Part(Scope(self._builder, self._scope, suffix, as_text(label), aliases))

    def full_name(self, name: str) -> str:
        """Return the name that a step gets here: `A_1` for `A` in part "1"."""
        return self._scope.full_name(name)

    def is_given(self, name: str) -> bool:
        """Return whether the name is that of a numeric input: `calc.is_given("A")`."""
        found = self._scope.find(name)
        if not isinstance(found, Value):
            return False
        return isinstance(self._builder.trace.steps[found.name], InputStep)

    def unless_given(self, *formulas: Formula) -> None:
        """Add each formula unless an input has its name: `calc.unless_given(A, I_y)`."""
        self.steps(*(formula for formula in formulas if not self.is_given(formula.name)))

    def step(
        self,
        name: Name,
        expr: Content = None,
        /,
        *,
        unit: str | None = None,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
        valid: Ranges = (),
        when: Expr | None = None,
        view: str = "",
    ) -> Value:
        """Add a step, and return its value: `M = calc.step("M", w * L**2 / 8, unit="kN*m")`.

        Args:
            name: The step's name; or a formula alone, which finds its arguments by their names.
            expr: What the step equals.
            unit: The unit to show it in. By default that follows from `expr`.
            text: Its description.
            symbol: What is printed in the place of its name.
            ref: Its source, such as `book.at("Eq. 3")`, or several.
            valid: One condition or several, outside which it is out of range.
            when: A condition without which it does not apply.
            view: The name of the table that prints it.
        """
        options = Options(unit, text, symbol, ref, valid, when, view)
        return steps.add_formula(self._scope, name, expr, options)

    def check(
        self,
        name: Name,
        ratio: Content = None,
        /,
        *,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
        valid: Ranges = (),
        view: str = "",
    ) -> Value:
        """Add a check, and return its ratio: `calc.check("bending", M <= M_R, text="Bending")`.

        Args:
            name: The check's name; or a formula alone, as for `step`.
            ratio: A ratio that passes from 0 to 1, or a comparison. A comparison's ratio is the
                lesser side over the greater, and a negative side fails.
            text, symbol, ref, valid, view: As for `step`.
        """
        options = Options("", text, symbol, ref, valid, view=view)
        return steps.add_check(self._scope, name, ratio, options)

    def premise(
        self,
        name: str,
        condition: Expr,
        /,
        text: Words = "",
        *,
        ref: Refs = (),
        of: StepNames = (),
        covered_by: StepNames = (),
    ) -> None:
        """Test what the method takes for granted: `calc.premise("stocky", b / t <= 9)`.

        Args:
            name: The name by which a case file may waive it.
            condition: What must hold. If it does not, every check fails.
            text, ref: As for `step`.
            of: Only the checks that rest on these steps fail.
            covered_by: It holds in any case if the report makes these checks.
        """
        steps.add_premise(self._scope, name, condition, text, ref, of, covered_by)

    def lookup(
        self,
        name: str,
        key: Key | tuple[Key, ...],
        table: LookupTable,
        /,
        *,
        unit: str | None = None,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
        valid: Ranges = (),
        when: Expr | None = None,
        view: str = "",
    ) -> Value:
        """Add the entry that a choice selects: `calc.lookup("f_y", "grade", {"S355": "355 MPa"})`.

        `key` is the name of the choice, or a step whose number is a row's; or several of those,
        for a table whose keys are tuples. If it is a column of texts, each row gets the entry for
        its own text. The keywords are those of `step`.
        """
        options = Options(unit, text, symbol, ref, valid, when, view)
        return add_lookup(self._scope, name, key, table, options)

    def external(
        self,
        name: str,
        value: str | Operand,
        unit: str | None = None,
        text: Words = "",
        *,
        uses: Sequence[Value],
        view: str = "",
        method: Words | None = None,
        hash: str = "",
        in_N_and_mm: bool = False,
        **more: Any,
    ) -> Value:
        """Enter a model's result: `calc.external("M", "270 kN*m", text="Moment", uses=[w, L])`.

        It is shown in `unit`, or else as it is given, and holds only for the present values of
        `uses`. A bare number is in N and mm. Where it could as well be meant in `unit`, that is a
        broken premise, unless `in_N_and_mm` says so. The step of the model itself also takes
        `method`, which says how the model works, and its `hash`. Any other keyword is stored.
        """
        return add_external(
            self._scope,
            name,
            value,
            Options(unit, text, view=view),
            in_N_and_mm,
            run_at={used.name: used.value for used in uses},
            method=None if method is None else as_text(method),
            hash=hash,
            more=more,
        )

    def warn(self, text: Words, *, when: Expr | None = None, ref: Refs = ()) -> None:
        """Put a warning on page 1: `calc.warn("The web is slender", when=d / t > 72)`."""
        steps.add_notice(self._scope, WarningStep, text, when, ref)

    def note(self, text: Words, *, when: Expr | None = None) -> None:
        """State a finding among the steps: `calc.note("Shear governs", when=V_R < V)`."""
        steps.add_notice(self._scope, NoteStep, text, when)

    def not_checked(self, text: Words, *, ref: Refs = ()) -> None:
        """Say on page 1 what is left out: `calc.not_checked("Fatigue")`."""
        steps.add_notice(self._scope, NotCheckedStep, text, None, ref)

    def assume(self, text: Words, *, when: Expr | None = None, ref: Refs = ()) -> None:
        """State an assumption on page 1: `calc.assume("The flange is held", when=M > M_0)`."""
        steps.add_notice(self._scope, AssumptionStep, text, when, ref)

    def require(self, condition: Expr, text: Words) -> None:
        """Refuse the case unless a condition holds: `calc.require(2 * t < D, "Too thick")`."""
        steps.add_notice(self._scope, RequirementStep, text, condition)

    def solve(
        self,
        name: str,
        /,
        *,
        between: tuple[Operand, Operand],
        unit: str | None = None,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
        valid: Ranges = (),
        when: Expr | None = None,
        view: str = "",
    ) -> AbstractContextManager[Unknown]:
        """Find a root between two bounds. The other keywords are those of `step`.

        Example:
            with calc.solve("x", between=(0 * d, d)) as x:
                x.until(calc.step("C", f_c * b * x), T)
        """
        options = Options(unit, text, symbol, ref, valid, when, view)
        return solver_blocks.solve(self._scope, name, between, options)

    def iterate(
        self,
        name: str,
        /,
        *,
        start: Operand,
        lowest_of_cycle: bool = False,
        unit: str | None = None,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
        valid: Ranges = (),
        when: Expr | None = None,
        view: str = "",
    ) -> AbstractContextManager[Unknown]:
        """Repeat a block from `start`, with its outcome as the next trial, until the two agree.

        With `lowest_of_cycle`, trials that repeat settle on the one with the lowest outcome. The
        other keywords are those of `step`.

        Example:
            with calc.iterate("delta", start=delta_0) as delta:
                delta.until(delta_0 + N / N_cr * delta)
        """
        options = Options(unit, text, symbol, ref, valid, when, view)
        return solver_blocks.iterate(self._scope, name, start, lowest_of_cycle, options)

    def matrix(
        self,
        name: str,
        content: Matrix | Rows,
        /,
        *,
        symmetric: bool = False,
        text: Words = "",
        ref: Refs = (),
        names: Sequence[str] = (),
        units: Sequence[str] = (),
    ) -> Matrix:
        """Add a matrix, each entry as a step: `K = calc.matrix("K", [[2 * k, -k], [-k, k]])`.

        Args:
            name, text, ref: As for `step`.
            content: Its rows, or a formula in other matrices.
            symmetric: The entries below the diagonal are those above it.
            names, units: Those of its entries, in reading order.
        """
        matrix = content if isinstance(content, Matrix) else Matrix.of(content)
        with self._builder.together():
            return MatrixWorking(self._scope, name, text, ref, names, units).copy(matrix, symmetric)

    def inverse(
        self,
        name: str,
        matrix: Matrix,
        /,
        *,
        text: Words = "",
        ref: Refs = (),
        names: Sequence[str] = (),
        units: Sequence[str] = (),
    ) -> Matrix:
        """Invert a matrix of up to 3 rows: `F = calc.inverse("F", K)`. See `matrix`."""
        with self._builder.together():
            return MatrixWorking(self._scope, name, text, ref, names, units).inverse(matrix)

    def linear_solve(
        self,
        name: str,
        matrix: Matrix,
        right: Matrix,
        /,
        *,
        text: Words = "",
        ref: Refs = (),
        names: Sequence[str] = (),
        units: Sequence[str] = (),
    ) -> Matrix:
        """Solve K u = P, and put u back: `u = calc.linear_solve("u", K, P)`. See `matrix`."""
        with self._builder.together():
            return MatrixWorking(self._scope, name, text, ref, names, units).solve(matrix, right)

    def identity(self, size: int) -> Matrix:
        """Return the identity matrix with this many rows: `calc.identity(3)`."""
        return Matrix.identity(size)

    @yields_to_a_step
    def eigenvalues(
        self,
        name: str,
        K: Matrix,
        M: Matrix | None = None,
        /,
        *,
        modes: int | None = None,
        unit: str | None = None,
        text: Words = "",
        ref: Refs = (),
    ) -> list[Mode]:
        """Solve K φ = λ M φ: `first, second = calc.eigenvalues("lambda", K, M, modes=2)`.

        The lowest `modes` come back in rising order, each with its `value` (the step `lambda_1`)
        and its `shape`. K and M have 2 to 6 rows. Unless they are symmetric and positive
        definite, and each eigenvalue is 0.1% below the next, the result is out of range.
        """
        return add_modes(self._scope, name, K, M, modes, Options(unit, text, ref=ref))

    @yields_to_a_step
    def variable(self, name: str, unit: str = "") -> Variable:
        """Return a symbol to differentiate or integrate by: `x = calc.variable("x", "m")`."""
        return Variable(self._builder, name, unit)

    @yields_to_a_step
    def derive(self, left: Operand, right: Operand) -> Derivation:
        """Start a derivation from an equation in variables: `calc.derive(M, w * x**2 / 2)`."""
        return Derivation(self._builder, left, right)

    @yields_to_a_step
    def greatest(
        self,
        name: str,
        f: Operand,
        x: Variable,
        low: Operand | str,
        high: Operand | str,
        /,
        *,
        unit: str | None = None,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
    ) -> Extremum:
        """Find the greatest `f` for `x` from `low` to `high`: `calc.greatest("M_max", M, x, 0, L)`.

        Its `value` is the step `M_max`, and its `place` the step `x_M_max`. Ends, kinks and
        jumps count. The keywords are those of `step`.
        """
        return add_extremum(self._scope, 1, name, f, x, low, high, Options(unit, text, symbol, ref))

    @yields_to_a_step
    def least(
        self,
        name: str,
        f: Operand,
        x: Variable,
        low: Operand | str,
        high: Operand | str,
        /,
        *,
        unit: str | None = None,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
    ) -> Extremum:
        """Find the least `f`, with its sign: `calc.least("M_min", M, x, 0, L)`. See `greatest`."""
        options = Options(unit, text, symbol, ref)
        return add_extremum(self._scope, -1, name, f, x, low, high, options)
