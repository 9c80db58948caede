"""Students' ids, which are also folder names: safe on every system, and never shared."""

import re
from collections.abc import Container

from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.origins import Person

_UNSAFE = re.compile(r"""[\x00-\x1f<>:"/\\|?*\[\]{}&]|^[-=+@. ]+|[. ]+$""")
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_LONGEST = 100


def natural_id(person: Person) -> str:
    has_number = person.platform.is_numbered
    return f"{person.name}_{person.account}" if has_number else person.account


def new_id(person: Person, key: str, taken: Container[str]) -> str:
    """`taken` is in lower case, since Windows and macOS do not tell `Ann` from `ann`."""
    wanted = natural_id(person)
    safe = _UNSAFE.sub("_", wanted).encode()[:_LONGEST].decode(errors="ignore")
    is_usable = safe == wanted and not _RESERVED.fullmatch(safe)
    found = safe
    while not is_usable or found.casefold() in taken:
        key, is_usable = digest(key.encode()), True
        found = f"{safe.replace('.', '_')}-{key[:6]}"
    return found
