"""Recording a notebook that is not calclib's own, which may look at the world in any way."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial, wraps
from itertools import takewhile
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from calclib.libraries import installed
from calclib.run.kept.places import (
    installed_name,
    is_authors,
    is_calclibs,
    is_in,
    is_own,
    is_pythons,
    prefixes,
)
from calclib.run.kept.reads import Read, to_json
from calclib.run.kept.recording import Recording, caller, callers, hear, is_go_between, listen

# What another program or the network tells the notebook cannot be looked at again.
_OUT_OF_SIGHT = (
    *("subprocess.Popen", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.startfile"),
    *("os.fork", "os.forkpty", "_winapi.CreateProcess", "socket.connect", "socket.sendto"),
    "ctypes.dlopen",
)
# Compiled code can open a file unseen. These packages leave that to Python.
_READING_THROUGH_PYTHON = (
    *("numpy", "scipy", "pandas", "matplotlib", "contourpy", "kiwisolver", "fontTools", "PIL"),
    *("markupsafe", "yaml", "gmpy2", "pyfe3d", "uharfbuzz", "charset_normalizer", "psutil", "rpds"),
)
# These open a file themselves, and give the compiled code that they use only its bytes.
_HANDING_OVER_BYTES = ("calclib", "openpyxl", "docx")
# Those load these, so an author's own use of one shows only in the author's code.
_LOADED_BY_THEM = ("python_calamine", "lxml")
_SPAWNERS = ("multiprocessing.popen_spawn_posix", "multiprocessing.popen_forkserver")
# Python has no audit event for these.
_QUESTIONS = (
    (os, ("stat", "lstat", "access", "readlink")),
    (os.path, ("exists", "lexists", "isfile", "isdir", "islink", "realpath")),
)
_OF_DATE_OR_SIZE = ("stat", "lstat", "getmtime", "getctime", "getsize")
_HOUSEKEEPERS = (
    *("IPython", "ipykernel", "matplotlib", "importlib", "importlib_metadata", "tempfile"),
    *("linecache", "inspect", "platform", "sysconfig", "gettext", "uuid", "mimetypes"),
)


class _NotebookRecording(Recording):
    """An installed package is recorded like any file: a firm's catalogue may lie in one."""

    def __init__(self, scratch: Path) -> None:
        super().__init__()
        self._scratch = prefixes([scratch])

    def leaves_out(self, name: str) -> bool:
        return is_calclibs(name) or is_pythons(name) or is_in(name, self._scratch)


def _is_authors(frame: FrameType) -> bool:
    return is_authors(frame.f_globals.get("__name__", ""), frame.f_code.co_filename)


def _package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", "")).partition(".")[0]


def _note_question(recording: Recording, arguments: tuple[Any, ...]) -> None:
    function, path = arguments[:2]
    if _package_of(caller()) in _HOUSEKEEPERS:
        return
    recording.note_path("presence", path)
    asked = [function, *(frame.f_code.co_name for frame in takewhile(is_go_between, callers()))]
    if asked[-1] in _OF_DATE_OR_SIZE and _is_authors(caller()):
        recording.note_path("date", path)


def _note_variable(recording: Recording, arguments: tuple[Any, ...]) -> None:
    if _is_authors(caller()):
        recording.note(Read("variable", arguments[2]))


def _note_database(recording: Recording, arguments: tuple[Any, ...]) -> None:
    name = os.fsdecode(arguments[0])
    if name.startswith("file:"):
        recording.note(Read("unseen", name))
    elif name not in ("", ":memory:"):
        recording.note_path("content", name)
        recording.note_path("content", f"{name}-wal")


def _note_out_of_sight(event: str, recording: Recording, arguments: tuple[Any, ...]) -> None:
    outside_python = (frame for frame in callers() if not is_pythons(frame.f_code.co_filename))
    package = _package_of(next(outside_python))
    if package not in _READING_THROUGH_PYTHON and arguments != (None,):  # as ctypes loads Python
        recording.note(Read("unseen", event))


def _note_import(recording: Recording, arguments: tuple[Any, ...]) -> None:
    module, compiled_file = arguments[:2]
    if module in _SPAWNERS:
        recording.note(Read("unseen", module))
    if not compiled_file or is_pythons(compiled_file):
        return
    is_trusted = installed_name(compiled_file) in _READING_THROUGH_PYTHON
    importers = takewhile(lambda frame: not _is_authors(frame), callers())
    if not is_trusted and set(map(_package_of, importers)).isdisjoint(_HANDING_OVER_BYTES):
        recording.note(Read("unseen", module))


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)


def _note_code(recording: Recording, arguments: tuple[Any, ...]) -> None:
    [code] = arguments
    if is_authors(installed_name(code.co_filename), code.co_filename):
        for name in _names_in(code):
            if name.partition(".")[0] in _LOADED_BY_THEM:
                recording.note(Read("unseen", name))


class _ImportWatcher:
    """Notes where a module is looked for: one that is put there later would be found first."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording

    def find_spec(self, name: str, folders: Sequence[str] | None = None, *_: object) -> None:
        for folder in filter(is_own, map(os.fspath, folders or sys.path)):
            self._recording.note_path("module", Path(folder, name.rpartition(".")[2]))


def _overheard(function: Callable[..., Any], event: str) -> Callable[..., Any]:
    @wraps(function)
    def heard(*arguments: Any, **options: Any) -> Any:
        if arguments and options.get("dir_fd") is None:
            hear(event, (function.__name__, *arguments))
        return function(*arguments, **options)

    return heard


_recording: Recording | None = None


def start(scratch: str) -> None:
    """Record until the kernel ends. It calls this before it enters the notebook's folder."""
    global _recording
    installed()  # which reads many files, once
    for module, names in _QUESTIONS:
        for name in names:
            setattr(module, name, _overheard(getattr(module, name), "calclib.question"))
    variables: Any = type(os.environ)
    variables.__getitem__ = _overheard(variables.__getitem__, "calclib.variable")
    listen("calclib.question", _note_question)
    listen("calclib.variable", _note_variable)
    listen("os.chdir", lambda recording, asked: recording.note_path("presence", asked[0]))
    listen("_winapi.CopyFile2", lambda recording, asked: recording.note_path("content", asked[0]))
    listen("sqlite3.connect", _note_database)
    listen("import", _note_import)
    listen("exec", _note_code)
    for event in _OUT_OF_SIGHT:
        listen(event, partial(_note_out_of_sight, event))
    _recording = _NotebookRecording(Path(scratch)).__enter__()
    sys.meta_path.insert(0, _ImportWatcher(_recording))


def write_reads(path: str) -> None:
    assert _recording is not None
    Path(path).write_bytes(to_json(_recording.reads()))
