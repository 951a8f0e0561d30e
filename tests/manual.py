"""The pages under docs/, and the files that their examples show."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def read_page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def write_examples(name, folder):
    """Write each TOML block of a page to the file that its first line names."""
    for text, file in re.findall(r"```toml\n(# (\S+)\n.*?)```", read_page(name), re.DOTALL):
        (folder / file).parent.mkdir(exist_ok=True)
        (folder / file).write_text(text, encoding="utf-8")
    return folder
