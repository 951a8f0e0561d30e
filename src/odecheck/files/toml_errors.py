"""Why a text is not TOML, in terms of what its writer meant, and how to mend it."""

from __future__ import annotations

import re

from odecheck.errors import InputError
from odecheck.language.names import shortened
from odecheck.language.tokens import CURLY_QUOTES


def backslash_error(command: str) -> InputError:
    return InputError(
        f"In double quotes, TOML takes the backslash of `{shortened(command)}` for an escape.",
        r"Put text with LaTeX in single quotes: '$\beta x$'.",
    )


def explained(message: str, text: str, string_line: int, file: str | None) -> InputError:
    found = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)$", message)
    lines = text.split("\n")
    unfinished = string_line if "string" in message or "'''" in message else text.rstrip().count("\n") + 1
    number = min(int(found[1]) if found and found[1] else unfinished, len(lines))
    message = message[: found.start()] if found else message
    return _diagnosis(message, lines[number - 1].strip()[:500]).at(file, number)


def _diagnosis(message: str, line: str) -> InputError:
    key, _, value = (part.strip() for part in line.partition("="))
    key = shortened(key)
    if re.search(r"Unescaped|hex value|Unicode scalar", message) and (command := re.search(r"\\[^\\\"\s]\w*", line)):
        return backslash_error(command[0])
    if "overwrite" in message or "twice" in message or "Duplicate" in message or "redefine" in message:
        remedy = "Remove or rename one of them. Each claim begins with `[[claim]]`, in double brackets."
        if key.startswith("[") and key.strip("[ ]") != "claim":
            remedy = "A table has one heading: move these entries under the first."
        elif key in ("given", "assume"):
            remedy = "Join the statements with `and`; or, if a new claim begins, put `[[claim]]` above it."
        return InputError(f"`{key}` is there twice.", remedy)
    if any(end in CURLY_QUOTES for part in (key, value) for end in part[:1] + part[-1:]) or re.search(
        f"[=,\\[] ?[{CURLY_QUOTES}]", line
    ):
        return InputError("This line has curly quotes, as word processors make them.", 'Use straight quotes: "...".')
    if comma := re.fullmatch(r"([-+]?[0-9]+),([0-9]+(?:[eE][-+]?[0-9]+)?)", value):
        thousands = f", or `{key} = {comma[1]}{comma[2]}` if the comma marks thousands" * (len(comma[2]) == 3)
        return InputError(
            f"`{key} = {shortened(value)}` has a decimal comma, which TOML does not read.",
            f"Write `{key} = {comma[1]}.{comma[2]}`{thousands}.",
        )
    if re.fullmatch(r"\w+ ?\([\w, ]*\)", key) and value:
        return InputError("A name with arguments needs quotes.", f'Write `"{key}" = ...`.')
    if value and re.fullmatch(r"d\w+ ?/ ?dt|\w+'", key):
        return InputError(f"`{key}` cannot be a key.", 'An equation is written under its state\'s name: x = "r*x".')
    if line.startswith(("%", "//")):
        return InputError(f"`{shortened(line)}` is not valid TOML.", "A comment begins with `#`.")
    if line.startswith("```"):
        return InputError("This line of backticks is Markdown, not TOML.", "Take it out, and the closing one too.")
    if colon := re.match(r"(\w+) ?: ", line):
        return InputError(f"`{colon[1]}` is followed by a colon.", f"Write `{colon[1]} = ...`.")
    if heading := re.fullmatch(r"\[ ?scenario[. ]([^\]\"']+)\]", line):
        name = re.sub(r"\W+", "_", shortened(heading[1])).strip("_")
        return InputError(f"`{shortened(line)}` cannot begin a scenario.", f"Write `[scenario.{name}]`.")
    if value and re.search(r"[*^\\{$]", key) and not re.search("[\"'[]", key):
        return InputError(f"`{key}` cannot be a name.", "Use letters, digits and `_`, as in `x_star` or `beta1`.")
    if re.match(r"""[^"'{\[]*[,;] ?\w+ ?=""", value):
        return InputError("This line gives several values.", "Put each on a line of its own, with no comma after it.")
    if value and re.fullmatch(r'[\w-]+|"[^"]*"', key) and not re.match(r"""["'{]|\[ ?["'{]""", value):
        return InputError(f"The value of `{key}` needs quotes.", f'Write `{key} = "{shortened(value)}"`.')
    if value[:1] in ("'", '"') and value.count(value[0]) in (1, 3):
        return InputError(
            "The quotes on this line are not closed.",
            'Close them. A text of several lines goes between """ and """.',
        )
    return InputError(f"`{shortened(line)}` is not valid TOML: {shortened(message[:1].lower() + message[1:], 100)}.")
