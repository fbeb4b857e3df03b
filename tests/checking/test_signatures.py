import io
import socket
import sys
from datetime import datetime, timedelta

import pypdf
import pytest
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from marking import PASSWORD, Viewer, command, make_key, pdf_object
from support import ROOT, cli

from calclib.checking.signatures import validation as signatures
from calclib.checking.signatures.certificates import weakness
from calclib.checking.signatures.signing import read_key, signed
from calclib.checking.signatures.validation import review
from calclib.cli import sign
from calclib.core.errors import CalcError, InputError
from calclib.core.stored.result import ATTACHMENT

pytest.importorskip("pyhanko")
REPORT = (ROOT / "tests/stored/format-1.pdf").read_bytes()


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    office = make_key(folder, "office", days=(-1, 900))
    for name in ("設計", "check"):
        make_key(folder, name, office)
    make_key(folder, "stranger")
    make_key(folder, "old", office, days=(-9, -2))
    return folder


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("network"))
    monkeypatch.setenv("CALCLIB_KEY_PASSWORD", PASSWORD)


def signed_by(keys, name, role, pdf=REPORT):
    return signed(pdf, role, read_key(keys / f"{name}.p12", PASSWORD))


@pytest.fixture(scope="module")
def designed(keys):
    return signed_by(keys, "設計", "designer")


def noted(pdf, **options):
    viewer = Viewer(pdf, **options)
    viewer.add("Text", 0, (5, 400, 25, 420), "Why?")
    return viewer.saved()


def run_sign(path, role, key, *more):
    return command(sign, "sign", path, "--as", role, "--key", key, *more)


def test_both_sign_with_a_comment_between(keys, tmp_path, monkeypatch):
    (path := tmp_path / "a.pdf").write_bytes(REPORT)
    assert run_sign(path, "designer", keys / "設計.p12") == 0
    assert path.read_bytes() == REPORT
    (path := tmp_path / "a.designer.pdf").write_bytes(marked := noted(path.read_bytes()))
    monkeypatch.delenv("CALCLIB_KEY_PASSWORD")
    (secret := tmp_path / "secret").write_bytes(f"{PASSWORD}\r\n".encode("utf-8-sig"))
    assert run_sign(path, "checker", keys / "check.p12", "--password-file", secret) == 0
    both = (tmp_path / "a.designer.checker.pdf").read_bytes()
    assert both.startswith(marked)
    (first, second, last), mismatches = review(both, [keys / "office.pem"])
    assert not mismatches
    assert "as designer by '設計'" in first
    assert "1 later signature; comments or stamps on page 1" in first
    assert "as checker by 'check'" in second
    assert "Nothing has changed" in second
    assert first.endswith("is trusted.")
    assert "no network" in last
    with pytest.raises(InputError, match="it exists"):
        run_sign(path, "checker", keys / "check.p12")


def test_what_pdf_a_asks_of_a_signature(designed):
    before, after = (pypdf.PdfReader(io.BytesIO(pdf)) for pdf in (REPORT, designed))
    assert after.root_object["/Metadata"].get_data() == before.root_object["/Metadata"].get_data()
    assert after.trailer["/ID"][0] == before.trailer["/ID"][0]
    (field,) = (entry.get_object() for entry in after.root_object["/AcroForm"]["/Fields"])
    assert field["/Rect"] == [0] * 4
    assert field["/F"] & 0b100100111 == 4  # printed, and not hidden
    assert field["/V"]["/SubFilter"] == "/ETSI.CAdES.detached"
    assert b"/BaseFont" not in designed[len(REPORT) :]


def swap_attachment(writer):
    (file,) = (one for one in writer.attachment_list if one.name == ATTACHMENT)
    file.pdf_object["/EF"]["/F"].set_data(file.content + b" ")


def paint(writer):
    stream = writer.pages[0]["/Contents"]
    stream.set_data(stream.get_data() + b" 1 g 0 0 300 300 re f")


def crop(writer):
    writer.pages[0].update(pdf_object({"CropBox": [0, 200, 595, 842]}))


def script(writer):
    writer.root_object.update(pdf_object({"OpenAction": {"S": "/JavaScript", "JS": "1"}}))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (swap_attachment, "attachment was swapped"),
        (paint, "page 1 was changed"),
        (crop, "page 1 was changed"),
        (script, "scripts"),
        (lambda writer: writer.add_blank_page(), "and now has"),
    ],
)
def test_a_change_is_a_mismatch_even_beside_a_comment(designed, change, said):
    viewer = Viewer(noted(designed))
    change(viewer.writer)
    remarks, mismatches = review(viewer.saved(), [])
    assert said in mismatches[0]
    assert "CHANGED" in remarks[0]


def test_a_signed_comment_cannot_be_reworded(keys):
    viewer = Viewer(signed_by(keys, "check", "checker", noted(REPORT)))
    note = next(
        a.get_object()
        for a in viewer.writer.pages[0].annotations
        if "/Contents" in a and a["/Subtype"] == "/Text"
    )
    note.update(pdf_object({"Contents": "Agreed"}))
    assert "removed or reworded: 'Why?'" in review(viewer.saved(), [])[1][0]


def test_an_update_cannot_hide_a_signature(designed):
    viewer = Viewer(designed)
    viewer.writer.root_object["/AcroForm"].update(pdf_object({"Fields": []}))
    assert "taken out" in review(viewer.saved(), [])[1][0]


def test_altered_bytes_and_a_rewritten_file_break_it(designed):
    assert "broken" in review(designed.replace(b"as designer", b"as Designer"), [])[1][0]
    viewer = pypdf.PdfWriter(clone_from=io.BytesIO(designed))
    viewer.write(file := io.BytesIO())
    assert "broken" in review(file.getvalue(), [])[1][0]


def test_trust(keys, designed, tmp_path):
    remarks, mismatches = review(designed, [])
    assert "NOT known to be trusted" in remarks[0]
    assert "No one has signed as checker." in remarks
    assert not mismatches
    assert review(designed, [keys / "設計.pem"])[0][0].endswith("is trusted.")
    make_key(tmp_path, "office")  # the same name on another key
    for other in (keys / "stranger.pem", keys / "check.pem", tmp_path / "office.pem"):
        assert "does not vouch" in review(designed, [other])[1][0]
    assert review(REPORT, []) == ([], [])
    assert "not signed" in review(REPORT, [keys / "office.pem"])[1][0]
    with pytest.raises(InputError, match="not a certificate"):
        review(designed, [keys / "office.p12"])


def test_a_signature_outlives_its_certificate(keys, designed, monkeypatch):
    class Later(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(days=60)

    monkeypatch.setattr(signatures, "datetime", Later)
    remarks, mismatches = review(designed, [keys / "office.pem"])
    assert "EXPIRED" in remarks[0]
    assert not mismatches


def test_one_person_in_both_roles(keys, designed):
    remarks, mismatches = review(signed_by(keys, "設計", "checker", designed), [])
    assert remarks[0].count("Added since: 1 later signature.") == 1
    assert "SAME PERSON" in remarks[2]
    assert not mismatches


def test_what_is_not_signed(keys, tmp_path, capsys):
    viewer = Viewer(REPORT)
    viewer.writer.pages[0]["/Contents"].set_data(b"")
    (path := tmp_path / "a.pdf").write_bytes(viewer.saved())
    assert run_sign(path, "designer", keys / "check.p12") == 1
    viewer = Viewer(signed_by(keys, "設計", "designer"))
    script(viewer.writer)  # which only the signature can tell
    path.write_bytes(viewer.saved())
    assert run_sign(path, "checker", keys / "check.p12") == 1
    with pytest.raises(InputError, match="only a PDF"):
        run_sign(ROOT / "tests/stored/format-1.json", "designer", keys / "check.p12")
    with pytest.raises(SystemExit):
        run_sign(path, "designer", keys / "check.p12", "--password", "hunter2")
    assert "hunter2" not in capsys.readouterr().err
    assert [*tmp_path.iterdir()] == [path]
    with pytest.raises(InputError, match="password is wrong"):
        read_key(keys / "check.p12", "no")
    with pytest.raises(InputError, match="get a current one"):
        read_key(keys / "old.p12", PASSWORD)


def test_without_pyhanko(keys, designed, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyhanko", None)
    (remark,), mismatches = review(designed, [])
    assert "NOT checked" in remark
    assert not mismatches
    assert review(designed, [keys / "office.pem"])[1]
    with pytest.raises(CalcError, match="needs pyHanko") as error:
        run_sign("a.pdf", "designer", "a.p12")
    assert "pip install calclib" not in str(error.value)


def test_verify_gives_one_verdict_on_the_trace_and_the_signatures(keys, designed, tmp_path, capsys):
    (path := tmp_path / "signed.pdf").write_bytes(designed)
    assert cli("verify", path, "--trust", keys / "office.pem") == 0
    said = capsys.readouterr().out
    assert "is trusted" in said
    assert said.splitlines()[-1].startswith("VERIFIED")
    assert cli("verify", path, "--trust", keys / "stranger.pem") == 1
    said = capsys.readouterr().out
    assert "VERIFIED" not in said
    assert "MISMATCH, first at signatures" in said
    assert cli("verify", ROOT / "tests/stored/format-1.json", "--trust", keys / "office.pem") == 2


@pytest.mark.parametrize("authority", [False, True])
def test_a_designer_cannot_vouch_for_the_checker(tmp_path, authority):
    make_key(tmp_path, "Checker", make_key(tmp_path, "designer", authority=authority))
    pdf = signed_by(tmp_path, "Checker", "checker", signed_by(tmp_path, "designer", "designer"))
    (first, second, _), (mismatch,) = review(pdf, [tmp_path / "designer.pem"])
    assert (first.endswith("is trusted."), second.endswith("is NOT trusted.")) == (True, True)
    assert "'Checker' as checker has a certificate that --trust does not vouch for" in mismatch
    assert not review(pdf, [tmp_path / "designer.pem", tmp_path / "Checker.pem"])[1]


def test_a_certificate_that_is_no_authority_vouches_for_itself_alone(tmp_path):
    make_key(tmp_path, "other", make_key(tmp_path, "person", authority=False))
    pdf = signed_by(tmp_path, "other", "designer")
    assert "does not vouch" in review(pdf, [tmp_path / "person.pem"])[1][0]


def test_a_weak_key_is_refused_at_signing_and_named_afterwards(tmp_path):
    from asn1crypto import algos
    from pyhanko.sign.signers import SimpleSigner

    office = make_key(tmp_path, "office")
    make_key(tmp_path, "short", office, key=rsa.generate_private_key(65537, 1024))
    with pytest.raises(InputError, match="RSA key has only 1024 bits"):
        read_key(tmp_path / "short.p12", PASSWORD)
    signer = SimpleSigner.load_pkcs12(tmp_path / "short.p12", passphrase=PASSWORD.encode())
    mismatches = review(signed(REPORT, "designer", signer), [tmp_path / "office.pem"])[1]
    assert "too weak to be trusted: its RSA key has only 1024 bits" in mismatches[0]

    certificate = read_key(tmp_path / "office.p12", PASSWORD).signing_cert
    assert weakness(certificate) == ""
    certificate["signature_algorithm"] = algos.SignedDigestAlgorithm({"algorithm": "sha1_ecdsa"})
    assert weakness(certificate) == "its certificate is signed with SHA-1"


@pytest.mark.parametrize(
    "make", [lambda: ec.generate_private_key(ec.SECP384R1()), ed25519.Ed25519PrivateKey.generate]
)
def test_no_key_raises_the_version_past_pdf_a(tmp_path, make):
    make_key(tmp_path, "own", make_key(tmp_path, "office"), key=make())
    pdf = signed_by(tmp_path, "own", "designer")
    assert b"/2.0" not in pdf[len(REPORT) :]
    assert not review(pdf, [tmp_path / "office.pem"])[1]


@pytest.mark.parametrize(
    ("on_page", "in_catalogue"),
    [
        ({"MediaBox": [0, 0, 595.28, 841.89]}, {}),
        ({"MediaBox": [0, 0, 595, 842], "CropBox": [0, 0, 595, 842], "UserUnit": 1}, {}),
        ({"Rotate": 0, "VP": [{"Type": "/Viewport", "BBox": [0, 0, 595, 842]}]}, {}),
        ({"TrimBox": [0, 0, 595, 842]}, {"PageLayout": "/OneColumn", "BSIAnnotColumns": []}),
    ],
)
def test_what_a_viewer_adds_with_a_comment_is_no_change(designed, on_page, in_catalogue):
    viewer = Viewer(designed)
    viewer.add("Text", 0, (5, 400, 25, 420), "Why?")
    viewer.writer.pages[0].update(pdf_object(on_page))
    viewer.writer.root_object.update(pdf_object(in_catalogue))
    remarks, mismatches = review(viewer.saved(), [])
    assert not mismatches
    assert "comments or stamps on page 1" in remarks[0]


def test_a_time_stamp_is_no_signature_and_no_fault(keys, designed, tmp_path):
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign.signers import PdfTimeStamper
    from pyhanko.sign.timestamps import DummyTimeStamper

    make_key(tmp_path, "clock", key=rsa.generate_private_key(65537, 2048))
    clock = read_key(tmp_path / "clock.p12", PASSWORD)
    stamper = PdfTimeStamper(DummyTimeStamper(clock.signing_cert, clock.signing_key))
    only, after_signing = (
        stamper.timestamp_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), "sha256").getvalue()
        for pdf in (REPORT, designed)
    )
    remarks, mismatches = review(only, [])
    assert (mismatches, "time stamp, which is no one's signature" in remarks[0]) == ([], True)
    assert "is not signed" in review(only, [keys / "office.pem"])[1][0]
    assert not review(after_signing, [keys / "office.pem"])[1]
