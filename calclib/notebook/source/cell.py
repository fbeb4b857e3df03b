"""What a code cell's source declares. Whoever needs to know that without running it asks here."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.units.unit import parse_unit
from calclib.sheet.inputs import Input
from calclib.sheet.row_inputs import declared_input, declared_rows, is_example

_MAGIC = re.compile(r"(?m)^[%!].*")
_PRINTED_ONLY = ("symbol", "ref")


@dataclass(frozen=True)
class Import:
    """`from module import name as alias`. For `import module as alias`, `name` is empty."""

    module: str
    name: str
    alias: str


@dataclass(frozen=True)
class InputCall:
    """A call of `calc.input` or `calc.rows` that is sure to run, and can be read."""

    item: Input
    call: ast.Call


@dataclass(frozen=True)
class ReadCall:
    """`calc.read(tie.INPUTS)`."""

    dotted_name: str


@dataclass(frozen=True)
class CalcValues:
    """`calc = Calc({"L": "6 m"})`."""

    values: dict[str, Any]
    is_computed: bool = False
    """Python works them out, so only the kernel knows them."""


Declaration = Import | InputCall | ReadCall | CalcValues


class CellSource:
    """One cell. If Python cannot read it, it declares nothing, and the kernel will say why."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.error: SyntaxError | None = None
        """Why it is not plain Python. A line of IPython's, such as `%time`, is one reason."""
        self._statements: list[ast.stmt] = []
        try:
            self._statements = ast.parse(text).body
        except SyntaxError as error:
            self.error = error.with_traceback(None)
            with suppress(SyntaxError):
                self._statements = ast.parse(_MAGIC.sub("", text)).body

    @cached_property
    def _assignments(self) -> list[tuple[ast.stmt, dict[str, Any]]]:
        return [(statement, _plain_value(statement)) for statement in self._statements]

    @cached_property
    def plain_values(self) -> dict[str, Any]:
        """The literals that it assigns to names. Every caller gets the same objects."""
        return {name: value for _, found in self._assignments for name, value in found.items()}

    @property
    def other_lines(self) -> list[tuple[int, str]]:
        """The number and the text of each statement that is not in `plain_values`."""
        return [(s.lineno, ast.unparse(s)) for s, found in self._assignments if not found]

    @cached_property
    def has_only_plain_values(self) -> bool:
        return self.error is None and len(self.plain_values) == len(self._statements)

    @cached_property
    def imports(self) -> list[Import]:
        return [found for statement in self._statements for found in _imports(statement)]

    def unit_definitions(self) -> Iterator[tuple[list[Any], dict[str, Any]]]:
        """Yield the arguments of each `define_unit` that has them typed out."""
        for statement in self._statements:
            match statement:
                case ast.Expr(ast.Call() as call) | ast.Assign(_, ast.Call() as call) if (
                    ast.unparse(call.func).rpartition(".")[2] == "define_unit"
                ):
                    with suppress(ValueError, TypeError):
                        keywords = {str(k.arg): ast.literal_eval(k.value) for k in call.keywords}
                        yield [ast.literal_eval(arg) for arg in call.args], keywords

    def declarations(self) -> Iterator[Declaration]:
        """Yield what bears on the inputs, in order. The notebook's units must be defined first."""
        for statement in self._statements:
            yield from _imports(statement)
            match statement:
                case ast.Expr(ast.Call(ast.Attribute(_, "read"), [argument])):
                    if re.fullmatch(r"[\w.]+", ast.unparse(argument)):
                        yield ReadCall(ast.unparse(argument))
                case ast.Assign(_, ast.Call(ast.Name("Calc"), [given])) if not self.reads_globals:
                    yield _calc_values(given)
                case ast.Expr(value) | ast.Assign(_, value):
                    for call in value.elts if isinstance(value, ast.Tuple) else [value]:
                        if found := _input_call(call):
                            yield found

    def catalogues(self) -> Iterator[tuple[str, str, dict[str, str]]]:
        """Yield the file, the choosing name and the options of each `calc.catalogue` typed out."""
        for node in (node for statement in self._statements for node in ast.walk(statement)):
            match node:
                case ast.Call(
                    ast.Attribute(_, "catalogue"),
                    [ast.Constant(str(file)), ast.Constant(str(name)) | ast.Name(name)],
                    keywords,
                ):
                    options = {
                        str(k.arg): str(k.value.value)
                        for k in keywords
                        if k.arg in ("sheet", "encoding") and isinstance(k.value, ast.Constant)
                    }
                    yield file, name, options

    def names_with_example(self) -> Iterator[str]:
        """Yield the inputs that are declared with an example, even inside a branch or a loop."""
        for node in (node for statement in self._statements for node in ast.walk(statement)):
            match node:
                case ast.Call(
                    ast.Attribute(_, "input" | "rows"), [ast.Constant(str(name)), *rest], keywords
                ):
                    second = rest[0].value if rest and isinstance(rest[0], ast.Constant) else None
                    if is_example(second) or any(k.arg == "example" for k in keywords):
                        yield name

    # The rest goes by the text, so that it holds under a cell magic too.

    @property
    def calls_finish(self) -> bool:
        return re.search(r"(?m)^[^#\n]*\.finish\(", self.text) is not None

    @property
    def reads_globals(self) -> bool:
        return "Calc(globals())" in self.text

    @property
    def start_of_calc(self) -> int | None:
        """Where in the text the line `calc = Calc(...)` starts."""
        found = re.search(r"(?m)^\w+ *= *(\w+\.)?Calc\(", self.text)
        return None if found is None else found.start()

    @property
    def modules(self) -> list[str]:
        """The modules that it imports, even inside a function."""
        return re.findall(r"(?m)^\s*(?:from|import)\s+([\w.]+)", self.text)

    def includes(self, file: str) -> bool:
        call = rf"""(?m)^[^#\n]*\.include\(\s*["'](\./)?{re.escape(file)}["']"""
        return re.search(call, self.text) is not None


@lru_cache(maxsize=1024)
def read_cell(text: str) -> CellSource:
    return CellSource(text)


def _plain_value(statement: ast.stmt) -> dict[str, Any]:
    match statement:
        case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
            ast.Name(name), _, ast.expr() as value
        ):
            with suppress(ValueError, TypeError):
                return {name: ast.literal_eval(value)}
    return {}


def _calc_values(given: ast.expr) -> CalcValues:
    with suppress(ValueError, TypeError):
        return CalcValues(dict(ast.literal_eval(given)))
    return CalcValues({}, is_computed=True)


def _imports(statement: ast.stmt) -> list[Import]:
    match statement:
        case ast.ImportFrom(str(module), names):
            return [Import(module, one.name, one.asname or one.name) for one in names]
        case ast.Import(names):
            return [Import(one.name, "", one.asname or one.name) for one in names]
    return []


def _literal(node: ast.expr | None) -> Any:
    """Return a plain value, in which `str`, `bool` and a `Text` may stand too."""
    match node:
        case ast.Name("str" | "bool" as name):
            return str if name == "str" else bool
        case ast.Call(ast.Name("Text"), [english, *_]):
            return ast.literal_eval(english)
        case ast.Dict(keys, values):
            return dict(zip(map(_literal, keys), map(_literal, values), strict=True))
        case ast.Tuple(parts):
            return tuple(map(_literal, parts))
        case None:
            raise ValueError
    return ast.literal_eval(node)


def _input_call(call: ast.expr) -> InputCall | None:
    match call:
        case ast.Call(ast.Attribute(_, "input" | "rows" as method), args, keywords):
            second = "unit" if method == "input" else "columns"
            given = dict(zip(("name", second, "text"), args, strict=False))
            given |= {str(k.arg): k.value for k in keywords if k.arg not in _PRINTED_ONLY}
            text = given.get("text")
            if isinstance(text, ast.Call) and text.args:
                given["text"] = text.args[0]
            declare = declared_input if method == "input" else declared_rows
            with suppress(ValueError, TypeError, CalcError):
                item = declare(**{key: _literal(value) for key, value in given.items()})
                parse_unit(item.unit)
                return InputCall(item, call)
    return None
