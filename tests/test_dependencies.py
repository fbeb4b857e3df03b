"""pyproject.toml names every library that calclib imports, with a lower bound."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
USERS_EXTRAS = [extra for extra in EXTRAS if extra not in ("dev", "bench")]
FOR_USERS = [
    Requirement(line)
    for lines in (PROJECT["dependencies"], *(EXTRAS[extra] for extra in USERS_EXTRAS))
    for line in lines
]


def imported_packages():
    """Yield each top-level name that the source imports, with the file that does so."""
    for path in (ROOT / "calclib").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((alias.name.partition(".")[0], path) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0], path


def test_every_imported_library_is_declared():
    declared = {canonicalize_name(requirement.name) for requirement in FOR_USERS}
    providers = packages_distributions()
    undeclared = {
        package: str(path.relative_to(ROOT))
        for package, path in imported_packages()
        if package not in {"calclib", *sys.stdlib_module_names}
        and not declared & set(map(canonicalize_name, providers.get(package, [package])))
    }
    assert undeclared == {}


def test_every_library_has_a_lower_bound():
    unbounded = [r.name for r in FOR_USERS if not {s.operator for s in r.specifier} & {">=", "=="}]
    assert unbounded == []


@pytest.mark.parametrize("extra", USERS_EXTRAS)
def test_the_tests_have_each_extra_within_its_bounds(extra):
    """Otherwise its tests would be skipped, or run on a version that users cannot have."""
    lines = [*PROJECT["dependencies"], *EXTRAS["dev"]]
    installed = {(r.name, r.specifier) for r in map(Requirement, lines)}
    assert {(r.name, r.specifier) for r in map(Requirement, EXTRAS[extra])} <= installed
