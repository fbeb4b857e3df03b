"""Temperatures, an author's unit and LaTeX symbols, from the case file to verify."""

import pytest
from support import cli, files_of, line, own_case, sheet

from calclib import CalcError, InputError, quantity
from calclib.language.own_units import forget_units
from calclib.loads.source import as_typed

CELL = r"""
from calclib import define_unit
define_unit("bag", "25 kg")
T = calc.input("T", "°C", "Surface", symbol=r"\theta_{s}")
T_0 = calc.input("T_0", "°C", "Air")
c = calc.input("c", "bag/h", r"Feed, `\dot m`", symbol=r"\dot m")
M = calc.input("M", "kN*m", "Strength", symbol=r"\phi M_n")
k = calc.input("k", "‰", "Slenderness", symbol=r"\bar\lambda")
n = calc.input("n", "s/m^(1/3)", "Roughness", symbol="n^*")
dT = calc.step("dT", T - T_0, symbol=r"\Delta T")
calc.step("q", quantity("8 W/m2K") * dT, symbol=r"\hat q_{c,1}")
calc.part("2").step("m", c * quantity("90 min"), unit="bag", symbol=r"\tilde m")
calc.step("x", k**2 * M**2 * dT**2 * n**2, symbol=r"\vec x'")
calc.check("hot", T <= quantity("100 °C"))
calc.check("frost", T >= quantity("0 °C"))
calc.check("rise", T - T_0 <= quantity("90 K"))
calc.finish(dT)
"""
GIVEN = {"T": "140 °F", "T_0": "0 °C", "c": "4 bag/h", "M": "3 kNm", "k": "2 ‰", "n": "1 s/m^(1/3)"}


@pytest.mark.parametrize(("units", "lang"), [("si", "en"), ("us", "ja")])
def test_a_report_verifies_and_leaves_no_unit_behind(kernel, tmp_path, capsys, units, lang):
    parameters = "\n".join(f"{name} = {text!r}" for name, text in GIVEN.items())
    more = f"units: {units}\nlang: {lang}"
    (tmp_path / "loads.csv").write_text("name,T [°F],c [bag/h]\nA,50,2\nB,140,4\n", "utf-8")
    given = {name: text for name, text in GIVEN.items() if name not in ("T", "c")}
    case = own_case(
        tmp_path, CELL, inputs=str(given | {"loads": "loads.csv"}), parameters=parameters, more=more
    )
    files = files_of(kernel, case)
    (pdf := tmp_path / "report.pdf").write_bytes(next(v for k, v in files.items() if "pdf" in k))
    forget_units()
    assert cli("verify", pdf) == 0, capsys.readouterr().out
    assert "not read back" not in capsys.readouterr().out
    with pytest.raises((CalcError, InputError), match="'bag' is unknown"):
        files_of(kernel, own_case(tmp_path, "calc.input('L', 'm')", "quantity('1 bag')"))


def test_checks_of_temperatures_can_be_redone():
    calc = sheet(T="20 °C", T_0="-5 °C")
    calc.check("a", calc.T >= quantity("0 °C"))
    calc.check("b", calc.T - calc.T_0 <= quantity("50 K"))
    assert "68 °F ≥ 0 °C = 32 °F" in line(calc, "a", "us")
    assert "(273.15 K)/(293.15 K)" in line(calc, "a", "us")
    assert "20 °C − (−5 °C) = 25 K ≤ 50 K" in line(calc, "b")


def test_a_load_case_keeps_its_temperature():
    assert as_typed(293.15, "°C") == "20 °C"
