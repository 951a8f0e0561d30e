"""Names for files and for places on the page, made from what users call things."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from odecheck.language.names import canonical

_LONGEST = 60


def distinct_slugs(texts: Iterable[str]) -> list[str]:
    """Small letters, digits, `_` and single hyphens: safe in a path and in a link, and distinct on any file system."""
    slugs: dict[str, None] = {}
    for text in texts:
        plain = unicodedata.normalize("NFKD", text if text.isascii() else canonical(text))
        words = re.findall(r"[a-z0-9_]+", plain.encode("ascii", "ignore").decode().lower())
        slug = stem = "-".join(words)[:_LONGEST].strip("-") or "unnamed"
        number = 1
        while slug in slugs:
            number += 1
            slug = f"{stem}-{number}"
        slugs[slug] = None
    return list(slugs)
