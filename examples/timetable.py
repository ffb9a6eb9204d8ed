"""Plans a day of classes, and says which wishes clash when they cannot all be met.

python examples/timetable.py
"""

import satcore as sc

HOURS = [9, 10, 11, 13]
ROOMS = 2
LAPTOPS = 40
LAPTOPS_NEEDED = {
    "algebra": 0,
    "logic": 10,
    "compilers": 25,
    "databases": 30,
    "networks": 15,
    "ethics": 0,
}
CLASSES = list(LAPTOPS_NEEDED)
SAME_STUDENTS = [["algebra", "logic", "ethics"], ["logic", "compilers", "networks"]]


def at(name: str, hour: int) -> sc.Atom:
    return sc.Atom(name, hour)


def before(first: str, second: str) -> sc.Formula:
    return sc.Or(at(first, a) & at(second, b) for a in HOURS for b in HOURS if a < b)


def rules() -> list[sc.Formula]:
    formulas: list[sc.Formula] = [
        sc.Exactly(1, [at(name, hour) for hour in HOURS]) for name in CLASSES
    ]
    for hour in HOURS:
        running = [at(name, hour) for name in CLASSES]
        formulas.append(sc.AtMost(ROOMS, running))
        formulas.append(sc.AtMost(LAPTOPS, running, weights=LAPTOPS_NEEDED.values()))
        formulas += [sc.AtMost(1, [at(name, hour) for name in group]) for group in SAME_STUDENTS]
    return formulas


WISHES = {
    "algebra comes before logic": before("algebra", "logic"),
    "logic comes before compilers": before("logic", "compilers"),
    "ethics is not at 9": ~at("ethics", 9),
    "databases is at 11": at("databases", 11),
    "compilers is in the morning": ~at("compilers", 13),
}


def main() -> None:
    wishes = dict(WISHES)
    # No wish in a minimal core is there by chance: without any one, the others can be met.
    while clashing := sc.minimal_core(wishes, hard=rules()):
        print("These wishes clash:", *clashing, sep="\n  ")
        print(f"Giving up: {clashing[-1]}\n")
        del wishes[clashing[-1]]
    model = sc.solve([*rules(), *wishes.values()]).model
    if model is None:
        print("The rules alone allow no timetable.")
        return
    for hour in HOURS:
        print(f"{hour:2}:00", *(name for name in CLASSES if model[at(name, hour)]))


if __name__ == "__main__":
    main()
