"""Adding a PAdES signature to a PDF, after all its bytes, so that earlier ones stay valid."""

import io
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any

from calclib.checking.signatures.certificates import name_of, weakness
from calclib.checking.signatures.validation import MAX_KEY_BYTES, REASONS
from calclib.core.errors import CalcError, refuse
from calclib.readers.text_file import read_bytes


def read_key(path: Path, password: str) -> Any:
    """Return pyHanko's signer, if the key opens and its certificate may sign today."""
    from pyhanko.sign.signers import SimpleSigner

    data = read_bytes(path, MAX_KEY_BYTES)
    try:
        signer = SimpleSigner.load_pkcs12_data(data, (), password.encode() or None)
    except (ValueError, AttributeError, TypeError):  # the last two: it lacks key or certificate
        what = "a .p12 or .pfx file with a key and its certificate"
        raise refuse(path, f"the password is wrong, or this is not {what}") from None
    certificate = signer.signing_cert
    start, end = certificate.not_valid_before, certificate.not_valid_after
    if not start <= datetime.now(UTC) <= end:
        dates = f"from {start:%Y-%m-%d} to {end:%Y-%m-%d}"
        raise refuse(path, f"its certificate holds {dates}; get a current one")
    uses = certificate.key_usage_value
    if uses and not uses.native & {"digital_signature", "non_repudiation"}:
        raise refuse(path, "its certificate is not meant for signing; get one that is")
    if why := weakness(certificate, signer.cert_registry or ()):
        advice = "get an EC key or an RSA key of 2048 bits or more, certified with SHA-256"
        raise refuse(path, f"{why}, which is too weak to be trusted; {advice}")
    return signer


def signed(pdf: bytes, role: str, signer: Any) -> bytes:
    """The signature is invisible, so it needs no font and covers nothing on a page."""
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.misc import PdfError
    from pyhanko.sign.fields import SigSeedSubFilter, enumerate_sig_fields
    from pyhanko.sign.general import SigningError
    from pyhanko.sign.signers import PdfSignatureMetadata, sign_pdf

    class Writer(IncrementalPdfFileWriter):
        def _update_meta(self) -> None:
            """The metadata declares PDF/A, and is left exactly as it is."""

        def ensure_output_version(self, version: tuple[int, int]) -> None:
            """PDF/A-3 is PDF 1.7, which an elliptic key would otherwise raise to 2.0."""

        def register_extension(self, ext: Any) -> None:
            if ext.base_version != "/2.0":
                super().register_extension(ext)

    try:
        writer = Writer(io.BytesIO(pdf), strict=False)
        if writer.prev.encrypted:
            raise CalcError("the PDF is encrypted, which PDF/A forbids; sign a copy that is not")
        taken = {name for name, *_ in enumerate_sig_fields(writer)}
        names = (f"{role} {n}" if n > 1 else role for n in count(1))
        about = PdfSignatureMetadata(
            field_name=next(name for name in names if name not in taken),
            name=name_of(signer.signing_cert.subject),
            reason=REASONS[role],
            subfilter=SigSeedSubFilter.PADES,
        )
        return bytes(sign_pdf(writer, about, signer).getvalue())
    except (PdfError, SigningError) as error:
        raise CalcError(f"the PDF cannot be signed: {error}") from None
