"""What is slow to make, kept on disk between runs. A cache that fails only costs time."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from melsy.disk.files import whole_file
from priors.errors import InputError

_DIGEST = hashlib.sha256().digest_size


class DiskCache:
    """Each entry starts with a hash of its key and content, so a damaged one is a miss."""

    def __init__(self) -> None:
        self.folder = Path(os.environ.get("MELSY_CACHE") or user_cache_path("melsy"))

    def get(self, key: str) -> bytes | None:
        try:
            stored = (self.folder / key).read_bytes()
        except OSError:
            return None
        digest, content = stored[:_DIGEST], stored[_DIGEST:]
        return content if digest == _digest(key, content) else None

    def put(self, key: str, content: bytes) -> None:
        with suppress(OSError, InputError):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with whole_file(self.folder / key) as scratch:
                scratch.write_bytes(_digest(key, content) + content)


def _digest(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
