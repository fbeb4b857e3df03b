"""What a certificate is good for."""

from collections.abc import Iterable
from typing import Any

# As pyHanko judges them when it validates a signature.
_LEAST_BITS = {"rsa": 2048, "dsa": 3192}
_WEAK_HASHES = {"md2": "MD2", "md5": "MD5", "sha1": "SHA-1"}


def name_of(name: Any) -> str:
    parts = (name.native.get(key) for key in ("common_name", "organization_name"))
    return ", ".join(str(part) for part in parts if part) or str(name.human_friendly)


def is_authority(certificate: Any) -> bool:
    """Tell whether a certificate says of itself that it may issue others."""
    uses = certificate.key_usage_value
    return bool(certificate.ca) and (not uses or "key_cert_sign" in uses.native)


def weakness(own: Any, issuers: Iterable[Any] = ()) -> str:
    """Say why signatures under these certificates can be forged, or nothing if they cannot."""
    for certificate in _chain(own, list(issuers)):
        whose = "its" if certificate is own else "its issuer's"
        kind = certificate.public_key.algorithm[:3]
        if kind in _LEAST_BITS and certificate.public_key.bit_size < _LEAST_BITS[kind]:
            return f"{whose} {kind.upper()} key has only {certificate.public_key.bit_size} bits"
        # Nothing rests on the signature that an authority has put on itself.
        is_root = certificate is not own and certificate.self_issued
        if not is_root and certificate.hash_algo in _WEAK_HASHES:
            return f"{whose} certificate is signed with {_WEAK_HASHES[certificate.hash_algo]}"
    return ""


def _chain(own: Any, others: list[Any]) -> list[Any]:
    chain = [own]
    while not chain[-1].self_issued:
        issuer = next((one for one in others if one.subject == chain[-1].issuer), None)
        if issuer is None:
            break
        others.remove(issuer)
        chain.append(issuer)
    return chain
