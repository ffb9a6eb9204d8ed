"""Logic, integers, scheduling and optimisation, on a SAT solver.

>>> import satcore as sc
>>> sc.solve([[1, -2], [2]]).model.literals()
[1, 2]
"""

# Names load on first use, so that a program pays only for the parts that it touches. So each is
# listed twice: here for type checkers, and in the table below for Python.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore._core import __version__ as __version__
    from satcore._errors import (
        LimitError as LimitError,
        ParseError as ParseError,
        SatcoreError as SatcoreError,
    )
    from satcore._problems.model import Model as Model
    from satcore._problems.optimum import Optimum as Optimum
    from satcore._problems.reading import read as read
    from satcore._problems.result import (
        Result as Result,
        Status as Status,
        UndecidedError as UndecidedError,
        Verdict as Verdict,
    )
    from satcore._problems.sums import Sum as Sum
    from satcore._problems.weighted import WeightedProblem as WeightedProblem
    from satcore._questions.all_models import (
        backbone as backbone,
        count_models as count_models,
        models as models,
    )
    from satcore._questions.chances import marginals as marginals, sample as sample
    from satcore._questions.minimal_core import (
        corrections as corrections,
        minimal_core as minimal_core,
        minimal_cores as minimal_cores,
    )
    from satcore._questions.optima import maximize as maximize, minimize as minimize
    from satcore._questions.pareto import pareto as pareto
    from satcore._questions.preprocess import preprocess as preprocess
    from satcore._questions.proofs import check_proof as check_proof
    from satcore._questions.verdicts import (
        entails as entails,
        equisatisfiable as equisatisfiable,
        equivalent as equivalent,
        valid as valid,
    )
    from satcore._solving.solve import solve as solve
    from satcore._solving.solver import Solver as Solver
    from satcore.clauses import CNF as CNF
    from satcore.encode import (
        Encoding as Encoding,
        to_cnf as to_cnf,
        to_dnf as to_dnf,
        to_nnf as to_nnf,
        tseitin as tseitin,
    )
    from satcore.formula import (
        FALSE as FALSE,
        TRUE as TRUE,
        AllDifferent as AllDifferent,
        And as And,
        AtLeast as AtLeast,
        AtMost as AtMost,
        Atom as Atom,
        Circuit as Circuit,
        Cumulative as Cumulative,
        Element as Element,
        Exactly as Exactly,
        Formula as Formula,
        Iff as Iff,
        Implies as Implies,
        Int as Int,
        Ite as Ite,
        Max as Max,
        Min as Min,
        NoOverlap as NoOverlap,
        Not as Not,
        Or as Or,
        Table as Table,
        Xor as Xor,
        atoms as atoms,
        parse as parse,
    )

_NAMES_BY_MODULE = {
    "_errors": "LimitError ParseError SatcoreError",
    "_problems.model": "Model",
    "_problems.optimum": "Optimum",
    "_problems.reading": "read",
    "_problems.result": "Result Status UndecidedError Verdict",
    "_problems.sums": "Sum",
    "_problems.weighted": "WeightedProblem",
    "_questions.all_models": "backbone count_models models",
    "_questions.chances": "marginals sample",
    "_questions.minimal_core": "corrections minimal_core minimal_cores",
    "_questions.optima": "maximize minimize",
    "_questions.pareto": "pareto",
    "_questions.preprocess": "preprocess",
    "_questions.proofs": "check_proof",
    "_questions.verdicts": "entails equisatisfiable equivalent valid",
    "_solving.solve": "solve",
    "_solving.solver": "Solver",
    "clauses": "CNF",
    "encode": "Encoding to_cnf to_dnf to_nnf tseitin",
    "formula": "FALSE TRUE And AtLeast AtMost Atom Exactly Formula Iff Implies Ite Not Or Xor "
    "atoms parse Int Element Max Min AllDifferent Circuit Cumulative NoOverlap Table",
}
_SUBPACKAGES = ("clauses", "compat", "encode", "formula", "procedures", "show")


def _on_first_use(package: dict[str, object], names: dict[str, str]) -> tuple[object, ...]:
    """A package's `__all__`, `__getattr__` and `__dir__`, from the names in each of its modules."""
    public = " ".join(names.values()).split()

    def load(name: str) -> object:
        for module, listed in names.items():
            if name in listed.split():
                home = __import__(f"{package['__name__']}.{module}", fromlist=[name])
                return package.setdefault(name, getattr(home, name))
        raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")

    return public, load, public.copy


if not TYPE_CHECKING:  # a visible __getattr__ would make type checkers accept any name
    __all__, _load, _ = _on_first_use(globals(), _NAMES_BY_MODULE | {"_core": "__version__"})
    __all__.remove("__version__")

    def __getattr__(name: str) -> object:
        if name in _SUBPACKAGES:
            return __import__(f"satcore.{name}", fromlist=["__name__"])
        return _load(name)

    def __dir__() -> list[str]:
        return [*__all__, *_SUBPACKAGES, "__version__"]
