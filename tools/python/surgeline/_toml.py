"""Python values as TOML text, which is how the library takes them."""

import json
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping


def key(name: object) -> str:
    text = str(name)
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else value(text)


def value(thing: object) -> str:
    if hasattr(thing, "to_numpy"):  # a pandas table
        thing = thing.to_numpy()
    if hasattr(thing, "tolist"):  # a NumPy array or scalar
        thing = thing.tolist()
    if isinstance(thing, os.PathLike):
        thing = os.fspath(thing)
    if isinstance(thing, bool | str):
        return json.dumps(thing, ensure_ascii=False)
    if isinstance(thing, numbers.Integral):
        return str(thing)
    if isinstance(thing, numbers.Real):
        return repr(float(thing))
    if isinstance(thing, Mapping):
        return "{" + ", ".join(f"{key(name)} = {value(item)}" for name, item in thing.items()) + "}"
    if isinstance(thing, Iterable):
        return "[" + ", ".join(map(value, thing)) + "]"
    raise TypeError(f"a case takes text, numbers, flags, lists and dicts, not {thing!r}")


def lines(table: Mapping[str, object], prefix: str = "") -> Iterator[str]:
    """One address to a line, so that an error shows just that value."""
    for name, item in table.items():
        if isinstance(item, Mapping) and item:
            yield from lines(item, f"{prefix}{key(name)}.")
        else:
            yield f"{prefix}{key(name)} = {value(item)}\n"
