"""The states and the encodings of comments, as viewers store them."""

import pytest
from marking import Viewer
from pypdf.generic import ByteStringObject
from support import ROOT

from calclib.checking.comments.marks import read_marks
from calclib.checking.comments.register import Register

REPORT = (ROOT / "tests/stored/first-failing.pdf").read_bytes()
AT = 0, (5, 400, 25, 420)


@pytest.mark.parametrize(
    ("states", "expected"),
    [
        ([("K", "Accepted"), ("K", "Rejected")], "rejected (K)"),
        ([("K", "Accepted"), ("K", "Rejected"), ("K", "Completed")], "completed (K)"),
        ([("K", "Accepted"), ("K", "None")], ""),
        ([("K", "Rejected"), ("D", "Completed")], "completed (D)\nrejected (K)"),
        ([("K", "On hold")], "On hold (K)"),
        ([("K", "Rejected"), ("K", "Marked")], "rejected (K)"),
    ],
)
def test_each_state_replies_to_the_last(tmp_path, states, expected):
    viewer = Viewer(REPORT)
    last = viewer.add("Text", *AT, "Why?")
    for number, (author, state) in enumerate(states):
        # The order is that of the replies, even if a clock has been set back.
        more = {"T": author, "State": state, "M": f"D:2026010{9 - number}120000"}
        last = viewer.add("Text", *AT, f"{state} set by {author}", IRT=last, **more)
    (path := tmp_path / "marked.pdf").write_bytes(viewer.saved())
    (row,) = Register(path).rows
    assert (row["state"], row["replies"]) == (expected, "")


def test_a_state_on_a_reply_is_not_the_comments():
    viewer = Viewer(REPORT)
    reply = viewer.add("Text", *AT, "See the drawing", IRT=viewer.add("Text", *AT, "Why?"))
    state = viewer.add("Text", *AT, IRT=reply, State="Accepted")
    viewer.add("Text", *AT, IRT=state, State="Rejected")
    (mark,) = read_marks(viewer.saved())
    assert not any(reply.state for reply in mark.replies)


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"Hmm\x83why?", "Hmm…why?"),
        (b"\x83why", "…why"),
        (b"So\x83\x83\x83\x83", "So…………"),
        (b"\x8dM\x8e\x84is it right", "“M”—is it right"),
        (b"Gr\xf6\xdfe \xa0", "Größe €"),
        (b"\xe9t\xe9s", "étés"),
        (b"\xfe\xff\x00\x1bja\x00\x1b" + "橋".encode("utf-16-be"), "橋"),
        *((text.encode("cp932"), text) for text in ("要確認", "ボルト M22", "t は 12 mm")),
    ],
)
def test_a_comment_is_read_in_its_own_encoding(data, text):
    viewer = Viewer(REPORT)
    viewer.add("Text", *AT, ByteStringObject(data))
    assert read_marks(viewer.saved())[0].text == text
