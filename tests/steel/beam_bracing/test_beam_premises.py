from math import pi, sqrt

import pytest
from support import ROOT, calculate, case_inputs, files_of, notices, pages, status

from calclib import InputError
from calclib.core.evaluation.verdict import verdict_of
from calclib.run.case import read_case
from calclib.run.starter import write_starter
from calclib.sheet.sheet import Sheet
from calclib.steel import h_section, materials
from calclib.steel.beam_bracing import INPUTS, cautions, rotation

BEAM = case_inputs("beam-one-end-yields")
PLATES = dict.fromkeys(("H", "B", "t_w", "t_f"))
M_P, V_Y = 235 * (200 * 13 * 387 + 2 * 374**2), 235 / sqrt(3) * 387 * 8


def beam(**changes):
    return calculate("beam-bracing", BEAM, **changes)


def broken(calc):
    return verdict_of(calc.state).premises_that_are("broken")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"B": "242 mm"}, []),  # 234/26 = 9
        ({"B": "243 mm"}, ["compact_section"]),
        ({"t_w": "5.2 mm"}, []),  # 374/5.2 = 71.9
        ({"t_w": "5.1 mm"}, ["compact_section"]),
        ({"sigma_y": "345 MPa", "l_b": "1 m"}, []),  # 9*sqrt(235/345) = 7.43, against 7.38
        ({"sigma_y": "355 MPa", "l_b": "1 m"}, ["compact_section"]),
        ({"K_e": 0.5}, []),
        ({"K_e": 0.4}, ["end_restraint"]),
        ({"R_req": None, "l_b": "9 m", "k_c": "9 kN/mm"}, ["plastic_moment"]),
        ({"R_req": None, "l_b": "600 mm", "k_c": "9 kN/mm"}, []),
        ({"k_c": "9 kN/mm", "R_0": 3}, []),
        (
            {"k_c": "9 kN/mm", "R_0": 3, "B": "400 mm", "t_f": "22 mm", "t_w": "13 mm"},
            ["medium_flange"],
        ),
    ],
)
def test_each_premise_at_its_limit(changes, expected):
    calc = beam(**changes)
    assert (broken(calc), status(calc)) == (expected, "fail" if expected else "pass")


def test_the_web_must_carry_the_shear_of_the_end_moments():
    M_1 = beam().beta.value * M_P
    shortest = (M_1 - 0.5 * M_1) / V_Y
    assert broken(beam(l_b=f"{1.001 * shortest} mm")) == []
    assert broken(beam(l_b=f"{0.999 * shortest} mm")) == ["web_shear"]
    assert status(beam(alpha=1, l_b="100 mm")) == "pass"


def test_the_steel_must_harden_to_the_end_moment():
    def needing(beta, **steel):
        # Under alpha = 0 the moment falls to M_p at 1 - 1/beta of the length.
        R_req = rotation.R.compute(
            rotation.a_2.compute(0, 12, 40, 1 - 1 / beta, 0), 0, 1 - 1 / beta
        )
        return broken(beam(alpha=0, R_req=float(R_req), t_w="30 mm", t_f="20 mm", **steel))

    for steel, limit in (
        ({}, 400 / 235),
        ({"sigma_u": "330 MPa"}, 330 / 235),
        ({"sigma_y": None, "grade": "SM570"}, 570 / 450),
        ({"sigma_y": None, "grade": "SM490Y"}, 490 / 352),
    ):
        assert needing(0.999 * limit, **steel) == []
        assert needing(1.001 * limit, **steel) == ["strain_hardening"]
    with pytest.raises(InputError, match="tensile strength cannot be below"):
        beam(sigma_u="200 MPa")


def test_a_capacity_that_the_steel_cannot_give_is_warned_of():
    warned = notices(beam(l_b="450 mm"), "warning")  # the whole length yields, at 2 M_p
    assert "tensile strength first" in warned
    assert "yields in shear first" in warned
    assert not notices(beam(), "warning")


def test_a_thick_section_has_its_grades_lower_yield_stress():
    thick = PLATES | {"section": "H-458x417x30x50", "sigma_y": None}
    assert beam(**thick, grade="SS400").sigma_y.value == 215


def test_a_section_with_no_plates_says_what_is_not_checked():
    catalogue = {"H": "400 mm", "A": "82 cm2", "J": "36 cm4", "Z_p": "1286 cm3", "i_y": "46 mm"}
    assert "Local buckling, and shear" in notices(beam(**PLATES | catalogue), "not-checked")
    assert "Local buckling" not in notices(beam(), "not-checked")


def test_a_notebook_that_does_not_place_the_premises_still_tests_them():
    calc = Sheet(BEAM | {"B": "300 mm", "l_b": None, "sigma_u": "240 MPa"})
    calc.read(INPUTS)
    materials.yield_stress(calc)
    h_section.properties(calc)
    calc.step("beta", 1.1)
    calc.step("l_max", calc.H * 5)
    cautions.on_scope(calc)
    assert broken(calc) == ["compact_section", "strain_hardening"]


def test_the_example_is_a_sound_design():
    calc = calculate("beam-bracing", read_case(ROOT / "reports" / "beam.yaml").inputs)
    assert (status(calc), notices(calc, "warning")) == ("pass", "")


@pytest.mark.parametrize(("spacing", "verdict"), [("9000 mm", "FAIL"), ("600 mm", "PASS")])
def test_a_report_at_any_spacing(kernel, tmp_path, spacing, verdict):
    (path,) = write_starter("beam-bracing", tmp_path)
    first = pages(files_of(kernel, path, f"l_b={spacing}")[".pdf"])[0]
    assert {word for word in ("PASS", "FAIL") if word in first} == {verdict}


@pytest.mark.parametrize("known", [{"t_f": "10 mm"}, {"t_w": "10 mm"}])
@pytest.mark.parametrize(("B", "compact"), [(300, False), (150, True)])
def test_the_area_bounds_a_thickness_that_is_not_given(known, B, compact):
    # All plates are 10 mm thick, so the outstand is 14.5 or 7, against 9.
    catalogue = {"A": f"{20 * B + 2800} mm2", "Z_p": f"{2900 * B + 196000} mm3"}
    catalogue |= {"J": "250000 mm4", "i_y": f"{B / 4.3} mm", "H": "300 mm", "B": f"{B} mm"}
    calc = beam(**PLATES | catalogue | known)
    assert calc["t_w_max" if "t_f" in known else "t_f_max"].value == pytest.approx(10)
    assert ("compact_section" not in broken(calc)) == compact


UNIFORM = PLATES | {"section": "H-400x200x8x13", "alpha": 1}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"section": "H-300x300x10x15"}, []),  # (300 - 10 - 2*13)/30 = 8.8
        ({"section": "ｈ300*300*10*15.0"}, []),
        ({"section": "BH-300x300x10x15"}, ["compact_section"]),  # welded: 290/30
        ({"section": "H-300x300x10x15", "r": "0 mm"}, ["compact_section"]),
        ({"section": "H-302x300x10x15"}, ["compact_section"]),  # in no catalogue
        ({"section": "H-302x300x10x15", "r": "11 mm"}, []),
    ],
)
def test_root_radii_count_where_they_are_known(changes, expected):
    assert broken(beam(**UNIFORM | changes, R_req=3)) == expected


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"Z_p": "267 cm3"}, "Z_p"),  # about the weak axis
        ({"Z_p": "1170 cm3"}, "Z_p"),  # elastic
        ({"i_y": "16.8 cm"}, "i_y"),  # about the strong axis
        ({"J": "1740 cm4"}, "J"),  # I_y
        ({"A": "65.4 cm2"}, "A"),  # the mass
        ({"r": "60 mm"}, "r"),
    ],
)
def test_a_catalogue_value_far_from_the_plates_is_refused(changes, name):
    catalogue = {"A": "83.37 cm2", "J": "35.7 cm4", "Z_p": "1310 cm3", "i_y": "4.56 cm"}
    assert status(beam(**UNIFORM | catalogue, l_b="1 m")) == "pass"
    with pytest.raises(InputError, match=f"^{name}: "):
        beam(**UNIFORM | catalogue | changes)
    if changes in ({"Z_p": "267 cm3"}, {"i_y": "16.8 cm"}):
        with pytest.raises(InputError, match=f"^{name}: "):
            beam(**PLATES | {"H": "400 mm"} | catalogue | changes)


@pytest.mark.parametrize("R_req", [None, 0, 0.05])
def test_a_beam_that_buckles_elastically_at_M_p_does_not_reach_it(R_req):
    calc = beam(**UNIFORM, l_b="4800 mm", R_req=R_req, k_c="1 kN/mm", F_cR="30 kN")
    E, I_y, l = 206000, (26 * 200**3 + 374 * 8**3) / 12, 4800
    G_J = E / 2.6 * (400 * 13**3 + 374 * 8**3) / 3
    timoshenko = pi / l * sqrt(E * I_y * (G_J + (pi / l) ** 2 * E * I_y * 400**2 / 4))
    assert calc.M_cr.value == pytest.approx(timoshenko, rel=1e-3)
    assert M_P < timoshenko < 1.3 * M_P
    assert (broken(calc), status(calc)) == (["plastic_moment"], "fail")


def test_the_bow_is_an_input():
    k_0 = 235 * 8192 / 1500
    calc = beam(k_c=f"{3 * k_0} N/mm", delta_0="20 mm")
    assert calc.F.value == pytest.approx(1.5 * k_0 * 20)  # Winter's strut
    assert status(calc) == "pass"
    unknown_stiffness = beam(F_cR="25 kN", delta_0="20 mm")
    assert unknown_stiffness.compression_brace_strength.value == pytest.approx(2 * k_0 * 20 / 25e3)
    assert "bow is less" in notices(beam(delta_0="3 mm"), "warning")


@pytest.mark.parametrize("alpha_2", [1, 2, 5])
def test_the_tension_flanges_factor_is_an_input(alpha_2):
    k_0 = 235 * 8192 / 1500
    calc = beam(k_T=f"{20 * k_0 * 387**2} N*mm/rad", web_stiffener=True, alpha_2=alpha_2)
    assert calc.brace_stiffness.value == pytest.approx(2 * (1 / 20 + 1 / alpha_2))
    assert status(beam(alpha_2=alpha_2)) == "pass"


def test_page_1_says_that_a_torsional_brace_needs_a_web_stiffener():
    braced = {"k_c": "9 kN/mm", "k_T": "400 kN*m/rad"}
    assert "web stiffener" in notices(beam(**braced), "warning")
    assert "web stiffener" in notices(beam(**braced, web_stiffener=True), "assumption")
    assert not notices(beam(k_c="9 kN/mm"), "warning")
