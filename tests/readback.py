"""A checker with a calculator: reads printed MathML as it looks, and shares no code with calclib.

Nothing is grouped that the eye would not group, so a lost bracket changes the answer.
"""

import re
from functools import cache
from xml.etree.ElementTree import fromstring

import mpmath
import pint

mp = mpmath.MPContext()
mp.dps = 50
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
NAMES = {
    "N": mp.mpf,
    "pi": mp.pi,
    "sqrt": mp.sqrt,
    "ln": mp.log,
    # A pocket calculator works in decimals, where 0.4/0.1 is 4.
    "ceil": lambda x: mp.ceil(x - mp.mpf("1e-40")),
    "floor": lambda x: mp.floor(x + mp.mpf("1e-40")),
}
NAMES |= {name: getattr(mp, name) for name in "sin cos tan sinh cosh tanh exp erf".split()}
NAMES |= {f"arc{name}": getattr(mp, f"a{name}") for name in ("sin", "cos", "tan")}
NAMES |= {f"ar{name}": getattr(mp, f"a{name}") for name in ("sinh", "cosh", "tanh")}
NAMES["log10"] = mp.log10
SIGNS = {
    "−": "-",
    "×": "*",
    "⋅": "*",
    "[": "(",
    "]": ")",
    "⌈": "ceil(",
    "⌊": "floor(",
    "⌉": ")",
    "⌋": ")",
}


@cache
def registry():
    return pint.UnitRegistry()


@cache
def factor(name):
    spelt = {"tf": "metric_ton_force", "°": "degree", "%": "percent", "in": "inch"}
    spelt = (spelt | {"psf": "lbf/ft**2", "ksf": "kip/ft**2"}).get(name, name)
    return mp.mpf(registry()(spelt).to_base_units().magnitude)


def _unit(text):
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: f"**{m[0].translate(RAISED)}", text)
    return (
        re.sub(r"[A-Za-z°%]+", lambda m: f"U('{m[0]}')", text).replace("·", "*").replace("^", "**")
    )


def _python(node):
    parts, text = [_python(child) for child in node], node.text or ""
    match node.tag:
        case "msub" if parts == ["log", "N('10')"]:
            return "log10"
        case "mn":
            digits, _, power = text.replace("−", "-").partition("×10")
            number = f"{'-' * digits.startswith('-')}N('{digits.lstrip('-')}')"
            return number + (f"*N(10)**{power.translate(RAISED)}" if power else "")
        case "mtext":
            return f"*{_unit(text)}" if text else ""
        case "mi":
            return "pi" if text == "π" else text
        case "mo" if text == "|":
            return "abs(" if node.get("form") == "prefix" else ")"
        case "mo":
            return SIGNS.get(text, text)
        case "mspace":
            return ""
        case "mfrac":
            return f"(({parts[0]})/({parts[1]}))"
        case "msqrt":
            return f"sqrt({''.join(parts)})"
        case "msup":
            return f"{parts[0]}**({parts[1]})"
        case "msub" | "msubsup":
            return "symbol"
    return "".join(parts)


def equations(html):
    """For each equation, the Python text of the parts between its relations."""
    for block in re.findall(r'<div class="equation">(.*?)</div>', html, re.DOTALL):
        text = _python(fromstring(f"<all>{block}</all>"))
        text = re.sub(r"\(\w+\*(\[|U\('in'\) ).*", "", text)  # the units of an empirical formula
        text = re.sub(r"(?<='\))(?=[a-z]{2})", "*", text)  # 0.9 tanh(π)
        for comparison in re.split("[<>≤≥]", text):
            yield comparison.split("=")


def assert_reproducible(html):
    """Work out every substituted line, and compare it with the result printed after it."""
    count = 0
    for sides in equations(html):
        if len(sides) < 3 or "≈" in sides[-1] or "—" in sides[-1] or "symbol" in sides[-2]:
            continue
        result = re.fullmatch(r"(-?)N\('(\d+)\.?(\d*)'\)((?:\*N\(10\)\*\*-?\d+)?)(.*)", sides[-1])
        try:
            by_hand, printed = (eval(side, NAMES | {"U": factor}) for side in sides[-2:])
        except (NameError, SyntaxError):
            assert "N(" not in sides[-2] or re.search(r"(?<![\w'])[^\W\dNU]\b(?!')", sides[-2]), (
                sides
            )
            continue  # a line of symbols alone
        last_digit = eval(f"N(10)**-{len(result[3])}{result[4]}{result[5]}", NAMES | {"U": factor})
        assert abs(by_hand - printed) <= last_digit, sides
        count += 1
    return count
