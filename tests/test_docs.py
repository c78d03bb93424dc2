"""The examples in the README and the docs, run as written.

`pycon` blocks are doctests. In a `console` block, each `$` line is run and compared, with `...` for anything.
It must exit with 0, unless it ends with `# exits with N`. A block marked `text NAME` is written to that file first.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import exactepi
import exactepi.testing
from exactepi.catalogue.commands import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if {"pycon", "console"} & {b[0] for b in blocks(p)}], ids=lambda p: p.name
)
def test_examples(cli, page):
    python = ""
    Path("docs").mkdir()
    shutil.copy(ROOT / "docs" / "runs.csv", "docs")
    for language, name, body in blocks(page):
        if name:
            Path(name).write_text(body, encoding="utf-8")
        if language == "pycon":
            python += body
        session = body.replace("\\\n", "") if language == "console" else ""
        for line, wanted in re.findall(r"^\$ exactepi (.*)\n((?:(?!\$).*\n)*)", session, re.MULTILINE):
            line, _, status = line.partition("# exits with ")
            run = cli("", *shlex.split(line))
            assert run.status == int(status or 0), run.err
            assert doctest.OutputChecker().check_output(wanted, run.out + run.err, FLAGS), f"{line}\n{run.out}{run.err}"
    report = []
    test = doctest.DocTestParser().get_doctest(python, {}, page.name, None, 0)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append).failed, "".join(report)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        assert target.startswith("https://") or (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_mathematics_survives_a_git_host(page):
    """GitHub reads a line as Markdown before it looks for dollar signs, so stars and escapes in them are lost."""
    prose = re.sub(r"^```.*?^```|^\$\$\n.*?^\$\$$|`[^`]*`", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)
    lines = prose.replace("$$", "$").splitlines()
    assert [line for line in lines if line.count("$") % 2] == []
    assert [line for line in lines if line.startswith("#") and "$" in line] == []
    formulas = [formula for line in lines for formula in line.split("$")[1::2]]
    assert [formula for formula in formulas if re.search(r"[*|]|\\[^A-Za-z ]|[^\w]_|<[A-Za-z]", formula)] == []


def test_the_readme_quotes_what_its_first_command_prints(cli):
    readme = PAGES[0].read_text(encoding="utf-8")
    line, quoted = re.search(r"bin/exactepi (.*)\n```\n\n> (.*)", readme).groups()
    assert quoted in cli(line).out


def test_every_command_and_public_name_is_documented():
    commands, api = ((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("commands.md", "api.md"))
    assert [name for name in COMMANDS if f"`{name}" not in commands] == []
    assert [name for name in exactepi.__all__ if name not in api] == []
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in exactepi.__all__ if f":: exactepi.{name}\n" not in reference] == []
    assert [name for name in exactepi.testing.__all__ if f".testing.{name}\n" not in reference] == ["REGIMES"]
    assert f"version: {exactepi.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
