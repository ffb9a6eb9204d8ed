"""Runs the manual's `console` blocks. Its `python` blocks run as doctests."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = {
    page.name: page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if blocks(text, "console")])
def test_commands_print_what_the_page_shows(tmp_path, name):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = {**os.environ, "PYTHON": sys.executable, "PYTHONPATH": str(ROOT / "python")}
    for example in re.split(r"^\$ ", "".join(blocks(PAGES[name], "console")), flags=re.M)[1:]:
        command, _, expected = example.partition("\n")
        script = f'satcore() {{ "$PYTHON" -m satcore "$@"; }}; {command}'
        done = subprocess.run(
            script, shell=True, cwd=tmp_path, env=environment, capture_output=True
        )
        output = (done.stdout + done.stderr).decode()
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


@pytest.mark.parametrize("name", PAGES)
def test_every_python_block_is_a_doctest_and_every_link_leads_somewhere(name):
    assert all(block.startswith(">>> ") for block in blocks(PAGES[name], "python"))
    folder = ROOT if name == "README.md" else ROOT / "docs"
    for target, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", PAGES[name]):
        assert (folder / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[Path(target).name or name], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
