"""What PySAT has and this package lacks, with the way to do the same in satcore."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, ClassVar, NoReturn

_PACKAGE = "satcore.compat.pysat."
_MODULES = {
    "allies": "use satcore.count_models and satcore.sample, which are exact",
    "integer": "use satcore.Exactly for one value of many, and satcore.Sum for linear sums",
    "process": "use satcore.preprocess",
    "examples.bbscan": "use satcore.backbone",
    "examples.bica examples.primer": "use satcore.to_dnf or satcore.to_cnf with minimal=True",
    "examples.fm examples.lsu": "use examples.rc2.RC2, or satcore.minimize",
    "examples.genhard": "satcore generates no formulas; the package cnfgen does",
    "examples.mcsls": "use examples.lbx.LBX, or satcore.corrections",
    "examples.models": "use satcore.models",
    "examples.optux": "use satcore.minimal_cores, or satcore.minimal_core with smallest=True",
}


def _advice(table: Mapping[str, str], name: str) -> str | None:
    return next((advice for names, advice in table.items() if name in names.split()), None)


class Modules:
    """Comes last among the finders, and so is asked only for modules that do not exist."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name.startswith(_PACKAGE) and (advice := _advice(_MODULES, name[len(_PACKAGE) :])):
            # Without a name, since `from package import module` would put its own words in place.
            raise ModuleNotFoundError(f"there is no {name}: {advice}")


def names_of(module: str, table: Mapping[str, str]) -> Callable[[str], NoReturn]:
    """The `__getattr__` of a module. An import would drop the words of an `AttributeError`."""

    def refuse(name: str) -> NoReturn:
        if advice := _advice(table, name):
            raise ImportError(f"{module} has no {name}: {advice}")
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return refuse


class Members:
    """A base for classes that lack some of PySAT's methods or attributes."""

    _absent: ClassVar[Mapping[str, str]] = {}

    if not TYPE_CHECKING:  # a visible __getattr__ would make type checkers accept any name

        def __getattr__(self, name: str) -> NoReturn:
            fault = f"satcore's {type(self).__name__} has no attribute {name!r}"
            advice = _advice(self._absent, name)
            raise AttributeError(f"{fault}: {advice}" if advice else fault)
