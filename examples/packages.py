"""Chooses package versions: as new as possible, then as few as possible. Explains any conflict.

python examples/packages.py [REQUIREMENT ...]      # such as: app "orm>=3" "driver<2"
"""

import operator
import re
import sys

import satcore as sc

# What each version of each package requires.
INDEX = {
    "app": {1: ["web", "orm"], 2: ["web>=2", "orm>=2", "report"]},
    "web": {1: ["json"], 2: ["json>=2"], 3: ["json>=3"]},
    "orm": {1: ["driver<2"], 2: ["driver"], 3: ["driver>=2"]},
    "report": {1: ["json<3"], 2: ["json<3", "fonts"]},
    "driver": {1: [], 2: []},
    "json": {1: [], 2: [], 3: []},
    "fonts": {1: []},
}
COMPARISONS = {">=": operator.ge, "<=": operator.le, "==": operator.eq, "<": operator.lt}
RELEASES = [(name, version) for name, versions in INDEX.items() for version in versions]


def meets(requirement: str) -> sc.Formula:
    """Some version that `json` or `json>=2` allows is installed."""
    match = re.fullmatch(r"(\w+)(?:(>=|<=|==|<)(\d+))?", requirement)
    if match is None or match[1] not in INDEX:
        sys.exit(f"{requirement!r} is no requirement on one of: {', '.join(INDEX)}")
    name, allows, limit = match[1], COMPARISONS[match[2] or ">="], int(match[3] or 0)
    return sc.Or(sc.Atom(name, version) for version in INDEX[name] if allows(version, limit))


def resolve(requirements: list[str]) -> None:
    print(f"Installing {', '.join(requirements)}")
    one_version = [sc.AtMost(1, [sc.Atom(name, each) for each in INDEX[name]]) for name in INDEX]
    rules = {f"you asked for {each}": meets(each) for each in requirements}
    for name, version in RELEASES:
        for needed in INDEX[name][version]:
            rules[f"{name} {version} needs {needed}"] = sc.Atom(name, version) >> meets(needed)

    installed = [sc.Atom(name, version) for name, version in RELEASES]
    # Each step back from the newest version costs 1, and for what was asked for, 10.
    weight = {
        name: 10 if any(re.match(rf"{name}\b", r) for r in requirements) else 1 for name in INDEX
    }
    age = sc.Sum(installed, [weight[name] * (max(INDEX[name]) - v) for name, v in RELEASES])
    best = sc.minimize([*one_version, *rules.values()], age, sc.Sum(installed))
    if best.model is None:
        print("  These cannot all hold:", *sc.minimal_core(rules, hard=one_version), sep="\n    ")
        return
    for name, version in RELEASES:
        if best.model[sc.Atom(name, version)]:
            newest = max(INDEX[name])
            print(f"  {name} {version}" + f" (held back from {newest})" * (version < newest))


if __name__ == "__main__":
    for wanted in [sys.argv[1:]] if sys.argv[1:] else [["app"], ["app>=2", "web>=3"]]:
        resolve(wanted)
