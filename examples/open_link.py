"""Checks each document of a Sheepskin link, and saves the originals that the link allows.

A PIN comes from SHEEPSKIN_PIN. The exit status is 0 if every document is valid, 1 for refused or
not valid, 2 for bad input, and 3 if something could not be checked.
"""

# It needs Python 3.9 and the cryptography package, and follows docs/reference/opening-a-link.md.
from __future__ import annotations

import argparse
import base64
import hashlib
import json
import os
import re
import sys
import time
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from typing import Any, Callable, TypeVar
from urllib.error import HTTPError
from urllib.request import HTTPRedirectHandler, Request, build_opener

VALID, REFUSED, BAD_INPUT, UNAVAILABLE = range(4)

try:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
    from cryptography.hazmat.primitives.hashes import SHA256
    from cryptography.hazmat.primitives.kdf.hkdf import HKDF
    from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
except ImportError:
    print("This needs the cryptography package: pip install cryptography", file=sys.stderr)
    sys.exit(UNAVAILABLE)

EXIT_BY_HTTP = {400: BAD_INPUT, 403: REFUSED, 404: BAD_INPUT, 410: REFUSED, 413: BAD_INPUT}
QUEUE_SECONDS = 30 * 60

Json = dict[str, Any]
T = TypeVar("T")


class Failure(Exception):
    def __init__(self, status: int, message: str, error: Json | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.code: str | None = (error or {}).get("code")
        self.details: Json = (error or {}).get("details", {})


@dataclass
class Link:
    worker: str
    ids: list[str]
    secret: bytes
    worker_key: bytes


def parse_link(text: str) -> Link:
    # The link is a secret, so no message repeats it.
    pattern = r"(https?://[^#?]+)/v/?(?:\?[^#]*)?#1\.([A-Za-z0-9_-]*)"
    match = re.fullmatch(pattern, "".join(text.split()))
    if not match:
        raise Failure(BAD_INPUT, "That is not a whole link. Copy it with the part after #.")
    worker, payload = match.groups()
    cut = Failure(BAD_INPUT, "The link is cut short. Copy all of it.")
    if len(payload) not in [len(base64url(bytes(32 * parts))) for parts in range(3, 11)]:
        raise cut
    data = base64.urlsafe_b64decode(payload + "=" * (-len(payload) % 4))
    first, secret, worker_key, *more = [data[at : at + 32] for at in range(0, len(data), 32)]
    ids = ["0x" + part.hex() for part in [first, *more]]
    if secret[26:31] == b"parts" and secret[31] != len(ids):
        raise cut
    return Link(worker, ids, secret, worker_key)


def base64url(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def derive(secret: bytes, info: bytes) -> bytes:
    return HKDF(SHA256(), length=32, salt=None, info=info).derive(secret)


def public_bytes(key: Ed25519PrivateKey) -> bytes:
    return key.public_key().public_bytes(Encoding.Raw, PublicFormat.Raw)


def uleb128(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + uleb128(number >> 7)


def sign_personal_message(key: Ed25519PrivateKey, message: bytes) -> str:
    with_intent = b"\x03\x00\x00" + uleb128(len(message)) + message
    digest = hashlib.blake2b(with_intent, digest_size=32).digest()
    return base64.b64encode(b"\x00" + key.sign(digest) + public_bytes(key)).decode()


class NoRedirects(HTTPRedirectHandler):
    """A redirect would take the token to another address."""

    def redirect_request(self, *_: object) -> None:
        return None


def ask(url: str, body: Json | None = None, token: str | None = None) -> bytes:
    # Cloudflare turns away urllib's own User-Agent.
    request = Request(url, headers={"User-Agent": "sheepskin-example"})
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    if token:
        request.add_header("Authorization", f"Bearer {token}")
    try:
        with build_opener(NoRedirects).open(request, timeout=120) as response:
            return bytes(response.read())
    except HTTPError as response:
        raise failure_in(response) from None
    except (OSError, HTTPException) as cause:
        raise Failure(UNAVAILABLE, f"Could not get an answer from {url}: {cause}") from None


def failure_in(response: HTTPError) -> Failure:
    """Only the worker's own JSON can refuse. Anything else came from in front of it."""
    try:
        error = json.load(response)["error"]
        return Failure(EXIT_BY_HTTP.get(response.code, UNAVAILABLE), error["message"], error)
    except (ValueError, KeyError, TypeError):
        return Failure(UNAVAILABLE, f"Status {response.code} came in place of the worker's answer.")


def in_queue(attempt: Callable[[], T]) -> T:
    until = time.monotonic() + QUEUE_SECONDS
    while True:
        try:
            return attempt()
        except Failure as failure:
            if failure.details.get("reason") != "queued" or time.monotonic() > until:
                raise
            print(printable(str(failure)), file=sys.stderr)
            time.sleep(1)


class Visit:
    """Each token resumes the last, so all the documents take one PIN and count as one visit."""

    def __init__(self, link: Link, pin: str | None) -> None:
        self.link = link
        self.pin = pin
        self.token: str | None = None

    def open(self, id: str) -> Json:
        link = self.link
        key = Ed25519PrivateKey.from_private_bytes(derive(link.secret, b"sheepskin link key"))
        keys = {"linkKey": base64url(public_bytes(key)), "workerKey": base64url(link.worker_key)}
        challenge = json.loads(ask(f"{link.worker}/v1/challenges", {"id": id, **keys}))
        body = {
            "ticket": challenge["ticket"],
            "signature": sign_personal_message(key, challenge["message"].encode()),
            "termsKey": base64url(derive(link.secret, b"sheepskin terms")),
        }
        if self.token:
            body["resume"] = self.token
        elif self.pin:
            body["pin"] = self.pin
        answer = json.loads(ask(f"{link.worker}/v1/visits", body))
        self.token = answer["token"]
        return dict(answer["view"])

    def download(self, id: str) -> bytes:
        url = f"{self.link.worker}/v1/visit/document"
        try:
            return ask(url, token=self.token)
        except Failure as failure:
            if failure.code != "session_expired":
                raise
        self.open(id)
        return ask(url, token=self.token)


def printable(text: str) -> str:
    """Others wrote these words, and a control character could redraw the terminal."""
    return "".join(it if it.isprintable() else " " for it in text)


def save(original: bytes, view: Json, folder: Path) -> Path:
    digest = hashlib.sha256(original).hexdigest()
    if digest != view["digests"]["sha256"]:
        raise Failure(UNAVAILABLE, "The download does not match its digest, so it was not saved.")
    # The name is the issuer's. It must not leave the folder, or replace a different file.
    name = re.sub(r"[^\w.-]+", "_", view["fileName"])[-50:]
    path = folder / f"{digest[:16]}-{name}"
    path.write_bytes(original)
    return path


def check(visit: Visit, number: int, id: str, folder: Path) -> bool:
    def say(text: str) -> None:
        print(f"Document {number}: {printable(text)}")

    try:
        view = in_queue(lambda: visit.open(id))
    except Failure as failure:
        if failure.code not in ("not_valid", "link_ended", "not_found"):
            raise
        say(f"{failure.details.get('verdict', failure.code)}. {failure}")
        return False
    result = view["verification"]
    say(f"{result['verdict']}. {result['explanation']}")
    if result["verdict"] != "valid":
        return False
    claims = {claim["name"]: claim["display"] for claim in result["credential"]["claims"]}
    say(f"name: {claims.get('student.name', 'not shown')}")
    for warning in result["warnings"]:
        say(f"warning: {warning['message']}")
    if not view["terms"]["download"]:
        say("not saved: the link is view-only")
    elif not view["digests"]:
        say("not saved: it is too large to open through a link")
    else:
        say(f"saved as {save(in_queue(lambda: visit.download(id)), view, folder)}")
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="-", help="the link, or - for standard input")
    parser.add_argument("--site", action="append", required=True, help="a worker's URL to trust")
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for the originals")
    options = parser.parse_args()
    try:
        link = parse_link(sys.stdin.read() if options.link == "-" else options.link)
        # The verdict is the worker's word, and anyone can run one that calls everything valid.
        if link.worker.lower() not in [site.lower().rstrip("/") for site in options.site]:
            raise Failure(BAD_INPUT, f"The link is for {link.worker}, which no --site names.")
        options.out.mkdir(parents=True, exist_ok=True)
        visit = Visit(link, os.environ.get("SHEEPSKIN_PIN"))
        results = [check(visit, at, id, options.out) for at, id in enumerate(link.ids, 1)]
        return VALID if all(results) else REFUSED
    except Failure as failure:
        status, message = failure.status, str(failure)
    except OSError as cause:
        status, message = BAD_INPUT, f"Could not write to {options.out}: {cause}"
    except Exception as cause:
        # Python's own status for this is 1, which would pass for a refusal.
        status, message = UNAVAILABLE, f"The link could not be checked: {cause!r}"
    print(printable(message), file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
