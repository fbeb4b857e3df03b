"""Printed mathematics, read as the eye reads it: nothing is grouped that is not bracketed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.quantities import NO_VALUE, Quantity, quantity_in
from calclib.checking.record import drawn
from calclib.core.expression.node import CONVERSIONS, Node, written_out
from calclib.core.expression.precise import FUNCTIONS
from calclib.typeset.element import El

RELATIONS = {
    "=": "=",
    "≈": "=",
    "<": "<",
    "≤": "<=",
    "≦": "<=",
    ">": ">",
    "≥": ">=",
    "≧": ">=",
    "?": "?",
}
_BRACKETS = {"(": ")", "[": "]", "⌈": "⌉", "⌊": "⌋", "abs|": "|abs"}
_BRACKET_FUNCTIONS = {"⌈": "ceil", "⌊": "floor", "abs|": "abs"}
_FUNCTIONS = {name: op for op, function in FUNCTIONS.items() for name in function.printed}
_FUNCTIONS["err"] = "quadrature_error"
_SIGNS = {"−": "-", "×": "*", "⋅": "*", "·": "*"}
_FACTORS = (*_BRACKETS, *_FUNCTIONS, "π", "ξG")


@dataclass(frozen=True)
class Symbol:
    anchor: str
    letters: str


Leaf = Symbol | Quantity
Token = Leaf | str


class Tree(NamedTuple):
    """An expression as it was read, with the same parts as a Node."""

    op: str
    args: tuple["Tree", ...] = ()
    leaf: Leaf | None = None


class UnreadableError(Exception):
    pass


def as_written(node: Node) -> Node:
    """Write out each conversion but that of one value, which is printed as a plain number."""
    if not node.args or (node.op == "in_unit" and not node.args[0].args):
        return node
    node = written_out(node) if node.op in CONVERSIONS else node
    return Node(node.op, *map(as_written, node.args))


def unit_note(element: El) -> tuple[Symbol, str] | None:
    """Read (f_ck in MPa) as the symbol and the words after it."""
    parts = list(flat(element.parts)) if element.tag == "mfence" else []
    if len(parts) == 2 and "to" in parts[0].attrs and parts[1].tag == "mtext":
        return Symbol(parts[0].attrs["to"], letters_of(parts[0].parts)), parts[1].text
    return None


def shape(tree: Tree | Node) -> Any:
    """Return the operations without the leaves. Regroupings that keep the value compare equal."""
    if tree.op in ("leaf", "name", "number", "in_unit"):
        return "leaf"
    if tree.op in ("+", "-", "neg", "*"):
        return tuple(_terms(tree, 1))
    return (tree.op, *map(shape, tree.args))


def _terms(tree: Tree | Node, sign: int) -> Iterator[Any]:
    if tree.op not in ("+", "-", "neg"):
        its_sign, factors = _factors(tree)
        yield sign * its_sign, factors
        return
    terms: Sequence[Tree | Node] = tree.args
    for index, term in enumerate(terms):
        yield from _terms(term, -sign if tree.op == "neg" or (tree.op == "-" and index) else sign)


def _factors(tree: Tree | Node) -> tuple[int, tuple[Any, ...]]:
    if tree.op == "neg" and tree.args[0].op not in ("+", "-"):
        sign, factors = _factors(tree.args[0])
        return -sign, factors
    if tree.op == "neg":
        return -1, (shape(tree.args[0]),)
    if tree.op != "*":
        return 1, (shape(tree),)
    (a, left), (b, right) = map(_factors, tree.args)
    return a * b, left + right


def leaves(tree: Tree) -> list[Leaf]:
    return [tree.leaf] if tree.leaf else [leaf for arg in tree.args for leaf in leaves(arg)]


def operands(node: Node) -> list[Node]:
    """Return the parts of an expression that are printed as its `leaves`."""
    if node.op in ("name", "number", "in_unit"):
        return [node]
    return [leaf for arg in node.args for leaf in operands(arg)]


def flat(elements: Iterable[El]) -> Iterator[El]:
    for element in elements:
        if element.tag in ("equation", "line", "math", "mrow") and "to" not in element.attrs:
            yield from flat(element.parts)
        elif element.text:
            yield element


def sides(equation: El) -> tuple[list[list[El]], list[str]]:
    """Return what stands between an equation's relations, and the relations."""
    found: list[list[El]] = [[]]
    relations = []
    for element in flat([equation]):
        if element.tag == "mo" and element.text in RELATIONS:
            relations.append(RELATIONS[element.text])
            found.append([])
        elif not unit_note(element):
            found[-1].append(element)
    return found, relations


def letters_of(elements: Iterable[El]) -> str:
    """Return the letters of a symbol, whether or not it is in brackets."""
    return squeezed("".join(map(drawn, elements))).removeprefix("(").removesuffix(")")


def _is_differential(element: El) -> bool:
    return element.tag == "mtext" and element.text == "d" and not element.attrs.get("unit")


class Reader:
    def __init__(self, symbols: set[Symbol]) -> None:
        self._symbols = symbols
        """The known symbols, since a raised mark may be a part of one and no power."""

    def read(self, side: Sequence[El]) -> Tree | None:
        try:
            self._left = [*self._tokens(side)][::-1]
            tree = self._sum()
        except UnreadableError:
            return None
        return None if self._left else tree

    def _bracketed(self, elements: Sequence[El]) -> list[Token]:
        return ["(", *self._tokens(elements), ")"]

    def _tokens(self, elements: Sequence[El]) -> Iterator[Token]:
        row = list(flat(elements))[::-1]
        while row:
            element = row.pop()
            tag, parts = element.tag, element.parts
            if "to" in element.attrs:
                yield from self._symbol(element)
            elif other := self._other(element):
                yield from other
            elif tag == "mn" or element.text == NO_VALUE:
                has_unit = row and row[-1].tag == "mtext" and not _is_differential(row[-1])
                unit = row.pop().text if has_unit else ""
                quantity = quantity_in(element.text, unit)
                if quantity is None or quantity.is_bound:
                    raise UnreadableError
                yield quantity
            elif tag in ("mo", "mi"):
                yield _SIGNS.get(element.text, element.text)
            elif tag == "msub" and [part.text for part in parts] == ["log", "10"]:
                yield "log10"
            elif tag == "msub" and element.text == "ξG":
                yield "ξG"
            elif tag == "msubsup" and parts[0].text == "ξ" and parts[1].text == "G":
                yield from ("ξG", "^", *self._bracketed(parts[2:]))
            elif tag == "msubsup" and parts[0].text == "∫":
                yield from ("∫", *self._bracketed(parts[1:2]), *self._bracketed(parts[2:]))
            elif _is_differential(element):
                yield "d"
            elif tag == "mfence":
                left, right = element.attrs["open"], element.attrs["close"]
                left, right = ("abs|", "|abs") if left == right == "|" else (left, right)
                yield from (left, *self._tokens(parts), right)
            elif tag == "mfrac":
                yield from ("(", *self._bracketed(parts[:1]), "/", *self._bracketed(parts[1:]), ")")
            elif tag == "msqrt":
                yield from ("sqrt", *self._bracketed(parts))
            elif tag == "msup":
                yield from self._power(*parts)
            else:
                raise UnreadableError

    def _other(self, element: El) -> list[Token]:
        """Return the tokens of a notation that only a subclass knows."""
        return []

    def _power(self, base: El, exponent: El) -> list[Token]:
        tokens = list(self._tokens([base]))
        if isinstance(tokens[-1], Quantity) and not base.text.replace(".", "").isdecimal():
            raise UnreadableError  # the exponent would seem to be the unit's, or to skip the sign
        if tokens[-1] == "]" and exponent.text == "1/2":
            return [*tokens, "root"]
        return [*tokens, "^", *self._bracketed([exponent])]

    def _symbol(self, link: El) -> list[Token]:
        whole, inner = Symbol(link.attrs["to"], letters_of(link.parts)), link.parts[0]
        if whole in self._symbols or inner.tag not in ("msup", "msubsup"):
            return [whole]
        *base, exponent = inner.parts
        if exponent.tag != "mrow":
            return [whole]
        return [Symbol(whole.anchor, letters_of(base)), "^", *self._bracketed([exponent])]

    def _next_is(self, *signs: str) -> str:
        token = self._left[-1] if self._left else ""
        return str(self._left.pop()) if token in signs else ""

    def _sum(self) -> Tree:
        tree = Tree("neg", (self._product(),)) if self._next_is("-") else self._product()
        while sign := self._next_is("+", "-"):
            tree = Tree(sign, (tree, self._product()))
        return tree

    def _product(self) -> Tree:
        tree = self._raised()
        while self._left:
            following = self._left[-1]
            implied = isinstance(following, Symbol) or following in _FACTORS
            if not implied and following not in ("*", "/"):
                break
            tree = Tree(self._next_is("*", "/") or "*", (tree, self._raised()))
        return tree

    def _raised(self) -> Tree:
        tree = self._atom()
        if self._next_is("root"):
            tree = Tree("sqrt", (tree,))
        return Tree("^", (tree, self._atom())) if self._next_is("^") else tree

    def _integral(self) -> Tree:
        low, high, f = self._atom(), self._atom(), self._product()
        if not self._next_is("d"):
            raise UnreadableError
        x = self._atom()
        if x.op != "xi":
            return Tree("integral", (f, x, low, high))
        if (low.leaf, high.leaf) != (quantity_in("0"), quantity_in("1")):
            raise UnreadableError
        return Tree("quadrature", (f,))

    def _atom(self) -> Tree:
        token = self._left.pop() if self._left else ""
        if not isinstance(token, str):
            return Tree("leaf", leaf=token)
        if token == "π":
            return Tree("pi")
        if token == "ξG":
            return Tree("xi")
        if token == "∫":
            return self._integral()
        function = _FUNCTIONS.get(token) or _BRACKET_FUNCTIONS.get(token)
        bracket = self._next_is("(", "[") if token in _FUNCTIONS else token
        if bracket not in _BRACKETS:
            raise UnreadableError
        args = [self._sum()]
        while function and self._next_is(","):
            args.append(self._sum())
        if not self._next_is(_BRACKETS[bracket]):
            raise UnreadableError
        return Tree(function, tuple(args)) if function else args[0]
