"""The links of a stream's hash chain. Reading needs none, and so does not load OpenSSL."""

from hashlib import sha256


def link(previous: bytes, stream: str, version: int, topic: str, body: bytes) -> bytes:
    """An event's hash, which covers its place and the event before it."""
    return sha256(previous + f"{stream}\n{version}\n{topic}\n".encode() + body).digest()
