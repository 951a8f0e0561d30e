"""Write files whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from odecheck.errors import InputError


def write_files(files: Mapping[Path, str | bytes]) -> None:
    """Write each file, making its folder. None is replaced until all are on the disk, so a full disk harms none."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
            if path.exists() and not path.is_file():
                # A pipe or a device takes the bytes as they come, and must not be replaced; a folder refuses them.
                path.write_bytes(data)
                continue
            target = Path(os.path.realpath(path))
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = target.with_name(f".{os.urandom(8).hex()}.tmp")
            with drafts[path].open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                drafts[path].chmod(target.stat().st_mode)
        for path, draft in drafts.items():
            draft.replace(os.path.realpath(path))
    except OSError as error:
        cause = f"This file cannot be written: {error.strerror or error}."
        raise InputError(cause, "It is left as it was. Make room, or choose another place.", str(path)) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def write_file(path: Path, content: str | bytes) -> None:
    write_files({path: content})
