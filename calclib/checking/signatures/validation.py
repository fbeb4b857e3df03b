"""Who signed a PDF, whether it has changed since, and whether their certificates are trusted.

Nothing here uses the network, and the system's own list of authorities is never consulted.
"""

import io
import logging
import re
import warnings
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

from calclib.checking.signatures.certificates import is_authority, name_of, weakness
from calclib.checking.signatures.since_signing import changes
from calclib.core.errors import refuse
from calclib.readers.text_file import read_bytes

__all__ = ["review"]

REASONS = {"designer": "Signed as designer", "checker": "Signed as checker"}
"""The role goes into the signature's reason, which is signed; a field's name is not."""
HOW_TO_INSTALL = "install calclib's extra `sign`, or run: python -m pip install pyHanko"
MAX_KEY_BYTES = 5_000_000
_LISTED = 6
_UNSIGNED = "--trust was given, but the file is not signed"


def has_pyhanko() -> bool:
    for name in ("pyhanko", "pyhanko_certvalidator"):  # they log a traceback for each finding
        logging.getLogger(name).setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", module=r"pyhanko")  # of what it imports, not of the file
    return find_spec("pyhanko") is not None


def _certificates(path: Path) -> list[bytes]:
    data = read_bytes(path, MAX_KEY_BYTES)
    try:
        if b"-----BEGIN" in data:
            found = x509.load_pem_x509_certificates(data)
        else:
            found = [x509.load_der_x509_certificate(data)]
    except ValueError:
        raise refuse(
            path, "this is not a certificate; give a .pem, .crt or .cer file, and not the key"
        ) from None
    return [certificate.public_bytes(Encoding.DER) for certificate in found]


def _signature_count(pdf: bytes) -> int:
    """Count in the bytes, where a signature is never compressed and no later update hides it."""
    return len(set(re.findall(rb"/ByteRange\s*\[\s*0[\s\d]+\]", pdf)))


def _plain(text: object) -> str:
    """A certificate's words are anyone's, so they are quoted, on one line."""
    return repr(re.sub(r"\s+", " ", str(text))[:80])


class _Signature:
    def __init__(self, embedded: Any, pdf: bytes, roots: Sequence[bytes]) -> None:
        self.embedded, self.pdf, self.roots = embedded, pdf, roots
        self.certificate = embedded.signer_cert
        reason = embedded.sig_object.get("/Reason")
        self.role = next((role for role, words in REASONS.items() if words == reason), "")
        self.name = _plain(name_of(self.certificate.subject))
        self.label = f"the signature of {self.name}"
        if self.role:
            self.label += f" as {self.role}"
        self.time: datetime | None = embedded.self_reported_timestamp
        if self.time and not self.time.tzinfo:
            self.time = self.time.replace(tzinfo=UTC)
        self.mismatches: list[str] = []
        self.designers: list[Any] = []
        """The certificates of those who have signed this file as designer."""

    def _vouchers(self) -> list[Any]:
        """A trusted certificate vouches for itself, and for others only if it is an authority."""
        from pyhanko.keys import load_certs_from_pemder_data

        roots = [one for root in self.roots for one in load_certs_from_pemder_data(root)]
        own = [root for root in roots if root.dump() == self.certificate.dump()]
        return own or [root for root in roots if is_authority(root)]

    def _is_issued_by_a_designer(self, status: Any) -> bool:
        """A designer who could issue the checker's certificate could be the checker too."""
        if self.role == "designer" or not status.validation_path:
            return False
        *issuers, _ = status.validation_path.iter_certs(include_root=True)
        keys = {certificate.public_key.dump() for certificate in self.designers}
        return any(issuer.public_key.dump() in keys for issuer in issuers)

    def _status(self, moment: datetime) -> Any:
        from pyhanko.sign.validation import validate_pdf_signature
        from pyhanko.sign.validation.settings import KeyUsageConstraints
        from pyhanko_certvalidator import ValidationContext

        context = ValidationContext(
            trust_roots=self._vouchers(), allow_fetching=False, moment=moment
        )
        uses = {"digital_signature", "non_repudiation"} if self.certificate.key_usage_value else ()
        return validate_pdf_signature(
            self.embedded, context, key_usage_settings=KeyUsageConstraints(key_usage=set(uses))
        )

    def _is_trusted(self, status: Any, moment: datetime) -> bool:
        # The dates of a certificate that is itself trusted are not looked at by the validator.
        dates = self.certificate.not_valid_before, self.certificate.not_valid_after
        is_current = dates[0] <= moment <= dates[1]
        return bool(status.trusted and is_current and not self._is_issued_by_a_designer(status))

    def _trust(self, status: Any, now: datetime) -> str:
        about = (
            f"Its certificate (issued by {_plain(name_of(self.certificate.issuer))}, "
            f"SHA-256 {self.certificate.sha256.hex()})"
        )
        if not self.roots:
            return f"{about} is NOT known to be trusted: anyone can make one. Give --trust CERT."
        if self._is_trusted(status, now):
            return f"{about} is trusted."
        if self.time and self.time < now and self._is_trusted(self._status(self.time), self.time):
            return f"{about} has EXPIRED. It was trusted at that time, which nothing proves."
        fault = "has a certificate that --trust does not vouch for"
        if why := weakness(
            self.certificate, [*self.embedded.other_embedded_certs, *self._vouchers()]
        ):
            fault = f"is too weak to be trusted: {why}"
        elif self._is_issued_by_a_designer(status):
            fault += ": the designer issued it"
        self.mismatches.append(f"{self.label} {fault}")
        return f"{about} is NOT trusted."

    def _afterwards(self, status: Any, later: int) -> str:
        from pyhanko.sign.diff_analysis import ModificationLevel
        from pyhanko.sign.fields import MDPPerm
        from pyhanko.sign.validation import SignatureCoverageLevel

        if status.coverage == SignatureCoverageLevel.ENTIRE_FILE:
            return "Nothing has changed since."
        if status.coverage != SignatureCoverageLevel.ENTIRE_REVISION:
            self.mismatches.append(f"{self.label} does not cover the whole of what was signed")
            return "It covers only a PART of the file."
        found = changes(self.pdf[: sum([*self.embedded.byte_range][2:])], self.pdf)
        if self.embedded.docmdp_level not in (None, MDPPerm.ANNOTATE) and not status.docmdp_ok:
            found.faults.append("a change was made that the signer had forbidden")
        if found.faults:
            self.mismatches += [f"after {self.label}, {fault}" for fault in found.faults[:_LISTED]]
            return "The file was CHANGED afterwards."
        added = []
        if later:
            added.append("1 later signature" if later == 1 else f"{later} later signatures")
        if found.commented:
            pages = ", ".join(map(str, found.commented))
            added.append(f"comments or stamps on page {pages}, which it does not cover")
        elif status.modification_level == ModificationLevel.OTHER or not later:
            added.append("data that is not drawn, as when a viewer saves a file")
        return f"The pages and attachments are as signed. Added since: {'; '.join(added)}."

    def remark(self, later: int) -> str:
        now = datetime.now(UTC)
        status = self._status(now)
        if not (status.intact and status.valid):
            self.mismatches.append(
                f"{self.label} is broken: the file was altered, or rewritten by a viewer"
            )
            return f"A BROKEN signature bears the name {self.name}."
        role = f"as {self.role}" if self.role else "in no stated role"
        when = f", {self.time:%Y-%m-%d %H:%M %z} by the signer's clock" if self.time else ""
        return (
            f"SIGNED {role} by {self.name}{when}. {self._afterwards(status, later)} "
            + self._trust(status, now)
        )

    def is_same_person(self, other: "_Signature") -> bool:
        ours, theirs = self.certificate, other.certificate
        return self.name == other.name or ours.public_key.dump() == theirs.public_key.dump()


def _reviewed(pdf: bytes, roots: Sequence[bytes], count: int) -> tuple[list[str], list[str]]:
    from pyhanko.pdf_utils.reader import PdfFileReader

    reader = PdfFileReader(io.BytesIO(pdf), strict=False)
    if reader.encrypted:
        reader.decrypt("")
    signatures = [_Signature(one, pdf, roots) for one in reader.embedded_regular_signatures]
    designers, checkers = ([one for one in signatures if one.role == role] for role in REASONS)
    for one in signatures:
        one.designers = [designer.certificate for designer in designers]
    remarks = [one.remark(len(signatures) - n) for n, one in enumerate(signatures, 1)]
    mismatches = [mismatch for one in signatures for mismatch in one.mismatches]
    stamps = len(reader.embedded_timestamp_signatures)
    # Acrobat signs a file in its own name, so that its free reader may save comments in it.
    has_rights = "/Perms" in reader.root and "/UR3" in reader.root["/Perms"]
    if count > len(signatures) + stamps + has_rights:
        mismatches.append("a signature was taken out of the file")
    if roots and not signatures:
        mismatches.append(_UNSIGNED)
    if stamps:
        remarks.append("It has a time stamp, which is no one's signature, and was NOT checked.")
    remarks += dict.fromkeys(
        f"The SAME PERSON, {checker.name}, signed as designer and as checker."
        for checker in checkers
        if any(map(checker.is_same_person, designers))
    )
    remarks += [
        f"No one has signed as {role}."
        for role in REASONS
        if not any(one.role == role for one in signatures)
    ]
    remarks.append("Revoked certificates and time stamps were NOT looked for: no network is used.")
    return remarks, mismatches


def review(pdf: bytes, trusted: Sequence[Path]) -> tuple[list[str], list[str]]:
    """Validate a PDF's signatures, and return the remarks and the mismatches.

    Args:
        pdf: The bytes of the file.
        trusted: Files of certificates, of signers or of those who issued theirs. Given any, a
            file that is unsigned, or signed by someone whom they do not vouch for, is a mismatch.

    Example:
        remarks, mismatches = review(Path("beam.pdf").read_bytes(), [Path("firm.pem")])
    """
    roots = [certificate for path in trusted for certificate in _certificates(path)]
    count = _signature_count(pdf)
    if not count:
        return [], [f"signatures: {_UNSIGNED}"] if roots else []
    if not has_pyhanko():
        remark = f"The file is signed, but its signatures were NOT checked; {HOW_TO_INSTALL}"
        mismatch = "signatures: --trust was given, but they could not be checked"
        return [remark], [mismatch] if roots else []
    try:
        remarks, mismatches = _reviewed(pdf, roots, count)
    except Exception as error:  # the readers have no single type for a damaged file
        return [], [f"signatures: they are damaged, or were broken by a viewer ({_plain(error)})"]
    return remarks, [f"signatures: {mismatch}" for mismatch in mismatches]
