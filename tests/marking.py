"""What a checker does to a PDF: keys to sign with, and marks as viewers save them."""

import argparse
import io
from datetime import UTC, datetime, timedelta

import pypdf
import pypdfium2
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from pypdf import generic

PASSWORD = "合言葉 with spaces"


def make_key(folder, name, issuer=None, days=(-1, 30), key=None, authority=None):
    """Writes NAME.p12 and NAME.pem. With no issuer, it may issue others unless told not to."""
    key = key or ec.generate_private_key(ec.SECP256R1())
    authority = not issuer if authority is None else authority
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    start, end = (datetime.now(UTC) + timedelta(days=n) for n in days)
    signing_key, issuer_name = issuer or (key, subject)
    certificate = (
        x509.CertificateBuilder(issuer_name, subject, key.public_key(), 7, start, end)
        .add_extension(x509.BasicConstraints(authority, None), critical=True)
        .sign(signing_key, hashes.SHA256())
    )
    lock = serialization.BestAvailableEncryption(PASSWORD.encode())
    (folder / f"{name}.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(b"key", key, certificate, None, lock)
    )
    (folder / f"{name}.pem").write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    return key, subject


def pdf_object(value):
    if isinstance(value, generic.PdfObject):
        return value
    if isinstance(value, dict):
        return generic.DictionaryObject(
            {generic.NameObject(f"/{key}"): pdf_object(item) for key, item in value.items()}
        )
    if isinstance(value, list | tuple):
        return generic.ArrayObject(map(pdf_object, value))
    if isinstance(value, str):
        return (generic.NameObject if value.startswith("/") else generic.TextStringObject)(value)
    return (generic.NumberObject if isinstance(value, int) else generic.FloatObject)(value)


class Viewer:
    """Saves after the file's own bytes, as Acrobat does, or else rewrites the whole."""

    def __init__(self, pdf, incremental=True):
        self.pdf = pdf
        self.writer = pypdf.PdfWriter(pypdf.PdfReader(io.BytesIO(pdf)), incremental=incremental)

    def find(self, words, nth=0):
        """The page, from 0, and the box of some text."""
        found = []
        for number, page in enumerate(pypdfium2.PdfDocument(self.pdf)):
            search = (text := page.get_textpage()).search(words, match_case=True)
            while hit := search.get_next():
                boxes = [text.get_rect(i) for i in range(text.count_rects(*hit))]
                left, bottom, right, top = zip(*boxes)  # noqa: B905
                found.append((number, (min(left), min(bottom), max(right), max(top))))
        return found[nth]

    def add(self, kind, page, box, text="", **more):
        entry = {"Type": "/Annot", "Subtype": f"/{kind}", "Rect": box, "Contents": text} | more
        if kind in ("Highlight", "StrikeOut", "Underline") and "QuadPoints" not in more:
            left, bottom, right, top = box
            entry["QuadPoints"] = [left, top, right, top, left, bottom, right, bottom]
        return self.writer.add_annotation(page, pdf_object(entry)).indirect_reference

    def saved(self):
        self.writer.write(file := io.BytesIO())
        return file.getvalue()


def command(module, *words):
    parser = argparse.ArgumentParser()
    module.add_command(parser.add_subparsers())
    args = parser.parse_args([str(word) for word in words])
    return args.command(args)
