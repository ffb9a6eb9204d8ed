"""Finds the best plan for a day of classes, and says which wishes clash.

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


# Each wish with how much it matters.
WISHES = {
    "algebra comes before logic": (before("algebra", "logic"), 5),
    "logic comes before compilers": (before("logic", "compilers"), 5),
    "ethics is not at 9": (~at("ethics", 9), 1),
    "databases is at 11": (at("databases", 11), 3),
    "compilers is in the morning": (~at("compilers", 13), 2),
}


def main() -> None:
    met = sc.Sum([wish for wish, _ in WISHES.values()], [weight for _, weight in WISHES.values()])
    late = sc.Sum([at(name, HOURS[-1]) for name in CLASSES])
    # The wishes come first. Of the plans that serve them best, it takes one with few late classes.
    best = sc.maximize(rules(), met, -late, explain=True)
    if best.model is None:
        print("The rules alone allow no timetable.")
        return
    names = {wish: name for name, (wish, _) in WISHES.items()}
    for group in best.explanation.groups:
        if group.objective == 0:
            print(f"These wishes clash, at a cost of {group.cost}:")
            print(*(f"  {names[wish]}" for wish in group.wishes), sep="\n")
    for wish, name in names.items():
        if not sc.formula.evaluate(wish, best.model):
            print(f"Giving up: {name}")
    print()
    for hour in HOURS:
        print(f"{hour:2}:00", *(name for name in CLASSES if best.model[at(name, hour)]))


if __name__ == "__main__":
    main()
