"""A firm's library, as `calclib new library` writes it. .ci/wheel installs one with pip."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from support import cli, notebook, pages


def register(site, folder):
    """What pip leaves in an environment."""
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    [(name, package)] = project["entry-points"]["calclib.libraries"].items()
    shutil.copytree(folder / package, site / package)
    (info := site / f"{package}-0.1.0.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 0.1.0\n")
    (info / "entry_points.txt").write_text(f"[calclib.libraries]\n{name} = {package}\n")
    return site / package


@pytest.fixture
def firm(tmp_path):
    assert cli("new", "library", tmp_path / "Acme Calcs") == 0
    (site := tmp_path / "site").mkdir()

    def run(*args):
        done = subprocess.run(
            [sys.executable, "-m", "calclib", *args],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        return done.returncode, done.stdout + done.stderr

    return run, register(site, tmp_path / "Acme Calcs")


def test_every_command_treats_it_as_ours(tmp_path, firm, capsys):
    run, package = firm
    assert re.search(r"acme-calcs-tie +Round bar in tension +\(acme-calcs 0.1.0\)", run("list")[1])
    assert run("new", "acme-calcs-tie", "tie.yaml")[0] == 0
    code, said = run("run", "tie.yaml", "--set", "d=20")
    assert (code, "the unit is missing" in said) == (2, True)

    (tmp_path / "rows.csv").write_text("name,N [kN]\nlight,67\nheavy,68\n")
    batch = ("batch", "tie.yaml", "--table", "rows.csv", "--jobs", "1")
    assert "FAIL 1, PASS 1; 0 up to date" in run(*batch)[1]
    assert "Method libraries acme-calcs 0.1.0" in pages(tmp_path / "out" / "light.pdf")[-1]
    code, said = run("verify", "out/light.pdf")
    assert (code, "2 formulas are those of the installed libraries" in said) == (0, True)

    # Here, the library is not installed.
    assert cli("verify", tmp_path / "out" / "light.pdf") == 0
    assert "NOT compared" in capsys.readouterr().out

    module = package / "tie.py"
    module.write_text(module.read_text().replace("/ gamma_M", "/ gamma_M**2"))
    code, said = run("verify", "out/light.json")
    assert (code, "differ from the library's formulas" in said) == (1, True)
    assert "FAIL 2; 0 up to date" in run(*batch)[1]

    (tmp_path / "site" / "named.py").write_text("open('imported', 'w')")
    result = json.loads((tmp_path / "out" / "light.json").read_bytes())
    result["report"]["libraries"][0]["package"] = "named"
    (tmp_path / "odd.json").write_text(json.dumps(result).replace("acme_calcs.tie", "named"))
    assert "NOT compared" in run("verify", "odd.json")[1]
    assert not (tmp_path / "imported").exists()


def test_no_library_takes_anothers_report(tmp_path, firm):
    run, package = firm
    assert cli("new", "library", tmp_path / "beta") == 0
    for folder in (package, register(tmp_path / "site", tmp_path / "beta")):
        own = next((folder / "notebooks").iterdir())
        for name in ("box-corner", "tie"):
            shutil.copy(own, own.with_stem(name))
    names = {line.split()[0] for line in run("list")[1].splitlines() if line}
    assert names >= {"box-corner", "beta/box-corner", "beta/tie", "acme-calcs/tie"}
    code, said = run("new", "tie")
    assert (code, "acme-calcs/tie or beta/tie" in said) == (2, True)
    assert run("new", "beta/tie")[0] == run("new", "box-corner")[0] == 0
    assert "t_f1" in (tmp_path / "box-corner.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["numpy", "calclib", "steel", "3d", "計算", "class"])
def test_a_name_that_could_not_be_installed_is_refused(tmp_path, name):
    assert cli("new", "library", tmp_path / name) == 2
    assert not (tmp_path / name).exists()


def test_a_choice_picks_among_a_librarys_notebooks(tmp_path, firm):
    run, package = firm
    for name, side in (("post", "bar"), ("post.shape=tube", "tube")):
        made = notebook(
            f"md:# A {side}",
            "calc.input('shape', choices=('bar', 'tube'), default='bar')\nL = calc.input('L', 'm')",
            f"calc.step('of_{side}', 2 * L)\ncalc.finish()",
            parameters=f"shape = '{side}'\nL = '6 m'",
        )
        (package / "notebooks" / f"{name}.ipynb").write_text(json.dumps(made), encoding="utf-8")
    assert re.search(r"\npost +A bar.*\n  post.shape=tube +A tube", run("list")[1])
    assert run("new", "post.shape=tube", "post.yaml")[0] == 0
    (tmp_path / "rows.csv").write_text("name,shape\nsolid,bar\nhollow,TUBE\n")
    assert run("batch", "post.yaml", "--table", "rows.csv", "--jobs", "1")[0] == 0
    for row, step in (("solid", "of_bar"), ("hollow", "of_tube")):
        assert step in json.loads((tmp_path / "out" / f"{row}.json").read_bytes())["values"]
