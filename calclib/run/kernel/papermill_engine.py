"""The papermill engine that runs a notebook on a kernel which is already there."""

from typing import Any

from papermill.engines import Engine, papermill_engines

ENGINE = "calclib"


class _WarmEngine(Engine):  # type: ignore[misc]
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        options["run_cells"](nb_man)


papermill_engines.register(ENGINE, _WarmEngine)
