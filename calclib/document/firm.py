"""A firm's name, logo, paper and own templates."""

from dataclasses import dataclass
from pathlib import Path

from calclib.core.errors import Fault

IMAGE_FORMATS = {".png": "png", ".jpg": "jpg", ".jpeg": "jpg", ".gif": "gif", ".svg": "svg"}
PAPERS = ("a4", "letter")
_TEMPLATES = ("report.typ", "report.html", "reference.docx")
_SIGNATURES = {"png": b"\x89PNG", "jpg": b"\xff\xd8", "gif": b"GIF8"}


@dataclass(frozen=True)
class Firm:
    name: str = ""
    logo: Path | None = None
    template: Path | None = None
    """A folder with any of report.typ, report.html and reference.docx."""
    paper: str = PAPERS[0]

    def own(self, name: str) -> Path | None:
        """Return the firm's template of this name, if it has one."""
        if self.template and (self.template / name).is_file():
            return self.template / name
        return None

    def faults(self) -> list[Fault]:
        found = []
        if self.paper not in PAPERS:
            found.append(Fault("paper", f"{self.paper!r}: choose one of {', '.join(PAPERS)}"))
        if self.logo and not self.logo.is_file():
            found.append(Fault("logo", f"there is no file {self.logo}"))
        elif self.logo and not _is_image(self.logo):
            found.append(Fault("logo", f"{self.logo.name} must be a PNG, JPEG, GIF or SVG image"))
        if self.template and not any(map(self.own, _TEMPLATES)):
            wanted = " or ".join(_TEMPLATES)
            found.append(Fault("template", f"{self.template} must be a folder with {wanted}"))
        return found


def _is_image(path: Path) -> bool:
    kind = IMAGE_FORMATS.get(path.suffix.lower())
    with path.open("rb") as file:
        start = file.read(4096)
    if kind == "svg":
        return b"<svg" in start
    return kind is not None and start.startswith(_SIGNATURES[kind])
