from __future__ import annotations

import os
import tomllib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _core, _toml
from ._results import Results, Scenario


class Case:
    """A system and its events. `Case(data)` builds one from dicts that are laid out as the TOML file is."""

    def __init__(self, data: Mapping[str, object] | None = None, folder: str | os.PathLike[str] = ".") -> None:
        self._case = _core.Case.parse("".join(_toml.lines(data or {"format": 1})), folder)

    @classmethod
    def _of(cls, core: _core.Case) -> Case:
        case = cls.__new__(cls)
        case._case = core
        return case

    @classmethod
    def load(cls, file: str | os.PathLike[str]) -> Case:
        """Reads a TOML case, an EPANET file or a WHAMO deck."""
        return cls._of(_core.Case.load(file))

    @classmethod
    def parse(cls, text: str, folder: str | os.PathLike[str] = ".") -> Case:
        """The same from text. Files that it names are relative to `folder`."""
        return cls._of(_core.Case.parse(text, folder))

    def copy(self) -> Case:
        return self._of(self._case.copy())

    __copy__ = copy

    def __reduce__(self) -> tuple[Callable[[str], Case], tuple[str]]:
        return Case.parse, (self.to_toml(),)

    def set(self, address: str, value: object) -> Case:
        """Sets `kind.id.key` as `--set` does, to "600 mm", a number in SI, a flag or rows. Returns the case itself."""
        self._case.set(address, _toml.value(value))
        return self

    @property
    def scenarios(self) -> list[str]:
        return self._case.scenarios()

    def to_toml(self) -> str:
        """The case with its network and tables inline, so that it needs no other file."""
        return self._case.to_toml()

    def to_dict(self) -> dict[str, Any]:
        """The same as dicts, which `Case` takes back."""
        return tomllib.loads(self.to_toml())

    def steady(self, scenario: str = "") -> Scenario:
        """The initial state of a scenario, the first by default. No check is made."""
        return Scenario(self._case.steady(scenario))

    def run(
        self,
        scenarios: str | Iterable[str] = (),
        *,
        refine: bool = False,
        threads: int = 0,
        progress: Callable[[float], object] | None = None,
    ) -> Results:
        """Runs the scenarios, all by default, without the GIL.

        `refine` repeats at half the step and stores how far the extremes moved. `threads` is 0 for every core.
        `progress` gets the share done several times a second; what it raises stops the run, as Ctrl-C does.
        """
        names = [scenarios] if isinstance(scenarios, str) else list(scenarios)
        return Results(self._case.run(names, refine, threads, progress))
