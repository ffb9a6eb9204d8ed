"""The layers of the Rust core, which is one crate, so that the compiler does not hold them."""

import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

CORE = Path(__file__).parents[2] / "rust" / "core" / "src"


def spelled_out(tree):
    """The paths of a `use` tree."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = [group[1] + each.strip() for each in group[2].split(",") if each.strip()]
        tree = tree.replace(group[0], ",".join(members), 1)
    return tree.split(",")


def uses():
    """Each module outside the tests, with each path in the crate that it names."""
    for file in sorted(CORE.rglob("*.rs")):
        module = [x for x in file.relative_to(CORE).with_suffix("").parts if x != "mod"]
        if {"tests", "testing", "lib"} & {*module}:
            continue
        code = re.sub(r"//.*", "", file.read_text("utf-8").partition("mod tests {")[0])
        trees = re.findall(r"\buse ((?:crate|super)::[^;]+);", code)
        inline = re.findall(r"\b(?:crate|super)(?:::\w+)+", re.sub(r"\buse [^;]+;", "", code))
        for path in [*inline, *(path for tree in trees for path in spelled_out(tree))]:
            parts = path.split("::")
            steps = parts.count("super")
            yield module, [*module[:-steps], *parts[steps:]] if steps else parts[1:]


def test_each_layer_uses_only_those_before_it():
    layers = re.findall(r"^(?:pub )?mod (\w+);", (CORE / "lib.rs").read_text("utf-8"), re.M)
    found = {(module[0], path[0], "/".join(module)) for module, path in uses()}
    assert ("scopes", "base", "scopes") in found
    assert not [each for each in found if layers.index(each[0]) < layers.index(each[1])]


@pytest.mark.parametrize("layer", ["formats", "reason", "engines", "passes", "tasks"])
def test_the_parts_of_a_layer_form_no_cycle(layer):
    graph = defaultdict(set)
    for module, path in uses():
        if module[0] == path[0] == layer and len(module) > 1 and module[1:2] != path[1:2]:
            graph[module[1]].update(path[1:2])
    assert graph
    TopologicalSorter(graph).prepare()
