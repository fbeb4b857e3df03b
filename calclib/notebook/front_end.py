"""What shows the notebook, and steps as Markdown for those that set no LaTeX inside HTML."""

import os
import re
import sys
from typing import Any

from calclib.typeset.element import Content
from calclib.typeset.latex_writer import tex

_BLOCKS = ("blocks", "step", "body", "list", "notice")
_STRONG = ("title", "strong", "badge", "alert", "label")


def running_shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _request(shell: Any) -> Any:
    return shell.kernel.get_parent() if hasattr(shell, "kernel") else {}


def is_attended(shell: Any) -> bool:
    """Return whether a person runs the cells. papermill and nbconvert allow no typing."""
    return bool(_request(shell).get("content", {}).get("allow_stdin"))


def needs_markdown() -> bool:
    """Return whether it is VS Code or Colab, which would choose HTML and leave its LaTeX raw."""
    shell = running_shell()
    return is_attended(shell) and (
        "google.colab" in sys.modules
        or "VSCODE_PID" in os.environ
        or str(_request(shell).get("metadata", {}).get("cellId")).startswith("vscode")
    )


def markdown(content: Content) -> str:
    if isinstance(content, str):
        return re.sub(r"[\\`*_\[\]<>$|#&~]", lambda sign: f"&#{ord(sign[0])};", content)
    tag = content.tag
    if tag in ("math", "equation"):
        latex = tex(content).replace("|", r"\vert ").strip()
        return rf"$\displaystyle {latex}$" if tag == "equation" else f"${latex}$"
    if tag == "bar":
        return ("█" * round(float(content.attrs["ratio"]) * 10)).ljust(10, "░")
    if tag == "table":
        rows = [
            "| " + " | ".join(" ".join(markdown(cell).split()) for cell in row.parts) + " |"
            for row in content.parts
        ]
        count = len(content.attrs["align"])
        head = rows.pop(0) if rows and content.parts[0].attrs.get("head") else "| " * count + "|"
        return "\n".join(["\n", head, "|---" * count + "|", *rows, ""])
    parts = [markdown(child) for child in content.children]
    if tag in _BLOCKS:
        return "\n\n".join(filter(str.strip, parts))
    inner = (" " if tag in ("condition", "outcome", "banner", "finding") else "").join(parts)
    if tag in _STRONG and inner.strip():
        return f"**{inner.strip()}** "
    return {"item": f"- {inner}", "break": " "}.get(tag, inner)
