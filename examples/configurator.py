"""A bicycle configurator: which choices remain, how likely each is, and why one is ruled out.

python examples/configurator.py [CHOICE ...]    such as: racing mudguards
"""

import sys

import satcore as sc

OPTIONS = sc.atoms(
    "city racing cargo motor hub_gears derailleur belt disc_brakes dynamo mudguards child_seat"
)
city, racing, cargo, motor, hub_gears, derailleur, belt, disc_brakes, *extras = OPTIONS
dynamo, mudguards, child_seat = extras

RULES = {
    "there is one frame": sc.Exactly(1, [city, racing, cargo]),
    "there is one kind of gears": hub_gears ^ derailleur,
    "a racing frame takes a derailleur": racing >> derailleur,
    "a belt needs hub gears": belt >> hub_gears,
    "a cargo frame needs a motor": cargo >> motor,
    "a motor needs disc brakes": motor >> disc_brakes,
    "a battery replaces the dynamo": motor >> ~dynamo,
    "a child seat needs mudguards": child_seat >> mudguards,
    "a racing frame has no room for mudguards or a motor": racing >> ~(mudguards | motor),
}
# How often customers would pick these, were there no rules. The others are even.
POPULARITY = {city: 0.7, cargo: 0.2, belt: 0.15, child_seat: 0.1}


def main(choices: list[str]) -> None:
    names = {option.name: option for option in OPTIONS}
    if unknown := set(choices) - set(names):
        raise SystemExit(f"there is no option {min(unknown)}; there are {', '.join(names)}")
    wishes = {choice: names[choice] for choice in choices}
    rules = list(RULES.values())
    problem = [*rules, *wishes.values()]
    if not sc.solve(problem):
        for correction in sorted(sc.corrections(wishes, hard=rules)):
            print("These clash. You could give up:", " and ".join(correction))
        return

    print(sc.count_models(problem), "bicycles remain.")
    for name, share in sc.marginals(problem, weights=POPULARITY).items():
        if share == 0:
            facts = RULES | {f"you chose {choice}": wish for choice, wish in wishes.items()}
            reasons = sc.minimal_core(facts, hard=names[name], smallest=True)
            print(f"{name:12} ruled out: {'; '.join(reasons)}")
        elif name not in wishes:
            print(f"{name:12} {'included' if share == 1 else f'{float(share):.0%} likely'}")

    print("Configurations to test:")
    for model in sc.sample(problem, 3, seed=1):
        print(" ", " ".join(name for name in names if model[name]))


if __name__ == "__main__":
    main(sys.argv[1:] or ["racing"])
