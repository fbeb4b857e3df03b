"""`jupyter nbconvert --to calclib-pdf`, `--to calclib-html` and `--to calclib-docx`."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellExecutionError
from nbconvert.exporters import Exporter
from nbconvert.preprocessors import ExecutePreprocessor
from nbconvert.utils.exceptions import ConversionException
from traitlets import Unicode

from calclib.core.errors import CalcError, InputError
from calclib.document.firm import Firm
from calclib.document.report import Document
from calclib.notebook.executed.reading import read_result
from calclib.notebook.executed.report import report
from calclib.writers.html.page import write_html
from calclib.writers.pdf.file import write_pdf
from calclib.writers.word.file import write_docx


class _Execute(ExecutePreprocessor):
    """Stops at an error, and leaves it in the notebook for `read_result` to put into words."""

    def preprocess(self, nb: Any, resources: Any = None, km: Any = None) -> tuple[Any, Any]:
        for cell in (cell for cell in nb.cells if cell.cell_type == "code"):
            cell.outputs = []
        with suppress(CellExecutionError):
            super().preprocess(nb, resources, km)
        return nb, resources


class CalclibExporter(Exporter):
    firm = Unicode("", help="The firm's name.").tag(config=True)
    logo = Unicode("", help="The firm's logo.").tag(config=True)
    template = Unicode("", help="A folder with the firm's own templates.").tag(config=True)
    paper = Unicode("a4", help="a4 or letter.").tag(config=True)
    # Only execution: the other stock preprocessors could drop or merge outputs.
    default_preprocessors = [_Execute]  # noqa: RUF012

    def write(self, document: Document) -> bytes | str:
        raise NotImplementedError

    def from_notebook_node(self, nb: Any, resources: Any = None, **kw: Any) -> tuple[Any, Any]:
        notebook, resources = super().from_notebook_node(nb, resources, **kw)
        logo, template = (Path(path) if path else None for path in (self.logo, self.template))
        firm = Firm(self.firm, logo, template, self.paper.lower())
        folder = Path(resources["metadata"].get("path") or ".")
        try:
            if faults := firm.faults():
                raise InputError(faults)
            return self.write(report(notebook, read_result(notebook), folder, firm)), resources
        except (CalcError, InputError) as error:
            self.log.error("calclib: %s", error)
            raise ConversionException(str(error)) from None


class PdfExporter(CalclibExporter):
    export_from_notebook = "calclib PDF"
    output_mimetype = "application/pdf"

    def _file_extension_default(self) -> str:
        return ".pdf"

    def write(self, document: Document) -> bytes:
        return write_pdf(document)


class HtmlExporter(CalclibExporter):
    export_from_notebook = "calclib HTML"
    output_mimetype = "text/html"

    def _file_extension_default(self) -> str:
        return ".html"

    def write(self, document: Document) -> str:
        return write_html(document).decode()


class DocxExporter(CalclibExporter):
    export_from_notebook = "calclib Word"
    output_mimetype = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"

    def _file_extension_default(self) -> str:
        return ".docx"

    def write(self, document: Document) -> bytes:
        return write_docx(document)
