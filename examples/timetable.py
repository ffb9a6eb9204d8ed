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

HOUR = {name: sc.Int(name, HOURS) for name in CLASSES}
DURATIONS = [1] * len(CLASSES)
RULES = [
    sc.Cumulative(HOUR.values(), DURATIONS, [1] * len(CLASSES), ROOMS),
    sc.Cumulative(HOUR.values(), DURATIONS, LAPTOPS_NEEDED.values(), LAPTOPS),
    *(sc.AllDifferent(HOUR[name] for name in group) for group in SAME_STUDENTS),
]
# Each wish with how much it matters.
WISHES = {
    "algebra comes before logic": (HOUR["algebra"] < HOUR["logic"], 5),
    "logic comes before compilers": (HOUR["logic"] < HOUR["compilers"], 5),
    "ethics is not at 9": (HOUR["ethics"] != 9, 1),
    "databases is at 11": (HOUR["databases"] == 11, 3),
    "compilers is in the morning": (HOUR["compilers"] < 12, 2),
}


def main() -> None:
    met = sum(weight * wish for wish, weight in WISHES.values())
    late = sum(hour == HOURS[-1] for hour in HOUR.values())
    # The wishes come first. Of the plans that serve them best, it takes one with few late classes.
    best = sc.maximize(RULES, met, -late, explain=True)
    if best.model is None:
        print("The rules alone allow no timetable.")
        return
    names = {wish: name for name, (wish, _) in WISHES.items()}
    for group in best.explanation.groups:
        if group.objective == 0:
            print(f"These wishes clash, at a cost of {group.cost}:")
            print(*(f"  {names[wish]}" for wish in group.wishes), sep="\n")
    for wish, name in names.items():
        if not best.model.value(wish):
            print(f"Giving up: {name}")
    print()
    for hour in HOURS:
        print(f"{hour:2}:00", *(name for name in CLASSES if best.model[name] == hour))


if __name__ == "__main__":
    main()
