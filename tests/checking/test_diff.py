import json
import re

from support import calculate, case_inputs, cli, sheet

from calclib import quantity
from calclib.core.stored.result import Result

NAKAI = case_inputs("corner-nakai")


def test_diff_shows_changed_limits_and_prose_and_doubts_edited_results(tmp_path, capsys):
    for name, limit, words in (("old", 10, "Butt welds."), ("new", 50, "Fillet welds.")):
        calc = sheet(a=2)
        calc.require(calc.a < limit, "Too long")
        data = json.loads(Result(calc.trace, prose=[words]).json)
        data["values"]["a"]["value"] += name == "new"
        (tmp_path / name).write_text(json.dumps(data))
    assert cli("diff", tmp_path / "old", tmp_path / "new") == 0
    said = capsys.readouterr()
    assert re.search(
        r"Added +Too long a < 50\s+Added +Fillet.*Removed +Too long a < 10", said.out, re.DOTALL
    )
    assert re.findall(r"(\w+) are not those of its trace", said.err) == ["new"]


def test_diff_puts_changed_verdicts_first_and_names_what_changed(tmp_path, capsys):
    slender = "flange_slenderness_1 flange_slenderness_2 panel_buckling web_buckling_1"
    waived = dict.fromkeys(slender.split(), "Stiffened")
    for name, changes in (
        ("old", {}),
        ("new", {"t_w": "14 mm", "method": "guide", "B": "2000.0001 mm"}),
    ):
        (tmp_path / f"{name}.json").write_bytes(
            Result(calculate("box-corner", NAKAI, waive=waived, **changes).trace).json
        )
    assert cli("diff", tmp_path / "old.json", tmp_path / "new.json") == 0
    said = " ".join(capsys.readouterr().out.split())
    order = [
        "uls_panel_1 0.6846 PASS 1.076 FAIL changed",
        "sls_web_1 0.2746 PASS —",
        "sls_panel_1",
        "2000 mm 2000.0001 mm",
        "22 mm 14 mm",
        "[sigma_s_1]",
        "Steps affected",
        "208800 mm²",
    ]
    assert re.search(".*".join(map(re.escape, order)), said)
    assert "F_o,1" not in said.partition("Steps affected")[2]


def test_diff_tells_files_of_one_name_apart_and_says_why_a_low_ratio_fails(tmp_path, capsys):
    for folder, span in (("A", "6 m"), ("B", "9 m")):
        calc = sheet(L=span)
        calc.premise("short", calc.L <= quantity("8 m"))
        calc.check("span", calc.L / quantity("10 m"))
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.json").write_bytes(Result(calc.trace).json)
    cli("diff", tmp_path / "A" / "x.json", tmp_path / "B" / "x.json")
    said = " ".join(capsys.readouterr().out.split())
    assert "A/x.json B/x.json" in said
    assert re.search(r"0\.6 PASS 0\.9 FAIL .{0,12}premise", said)
