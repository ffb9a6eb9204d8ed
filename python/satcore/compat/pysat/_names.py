"""The names under which PySAT offers its solvers."""


class SolverNames:
    """The spellings of each solver's name, for programs that test for one.

    >>> "g3" in SolverNames.glucose3
    True
    """

    cadical103 = ("cd", "cd103", "cdl", "cdl103", "cadical103")
    cadical153 = ("cd15", "cd153", "cdl15", "cdl153", "cadical153")
    cadical195 = ("cd19", "cd195", "cdl19", "cdl195", "cadical195")
    cadical300 = ("cd30", "cd300", "cdl30", "cdl300", "cadical300")
    cryptosat = ("cms", "cms5", "crypto", "crypto5", "cryptominisat", "cryptominisat5")
    ergo = ("ergo",)
    gluecard3 = ("gc3", "gc30", "gluecard3", "gluecard30")
    gluecard4 = ("gc4", "gc41", "gluecard4", "gluecard41")
    glucose3 = ("g3", "g30", "glucose3", "glucose30")
    glucose4 = ("g4", "g41", "glucose4", "glucose41")
    glucose42 = ("g42", "g421", "glucose42", "glucose421")
    kissat404 = ("ks", "ks4", "kissat", "kissat4", "kissat404")
    lingeling = ("lgl", "lingeling")
    maplechrono = ("mcb", "chrono", "chronobt", "maplechrono")
    maplecm = ("mcm", "maplecm")
    maplesat = ("mpl", "maple", "maplesat")
    mergesat3 = ("mg3", "mgs3", "mergesat3", "mergesat30")
    minicard = ("mc", "mcard", "minicard")
    minisat22 = ("m22", "msat22", "minisat22")
    minisatgh = ("mgh", "msat-gh", "minisat-gh")
    minisatep = ("mep", "msat-ep", "minisat-ep", "minisatep")
