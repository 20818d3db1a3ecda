"""Each page's Python examples run, in order, in an empty folder, and every link leads somewhere."""

import ast
import re
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
from markdown_it import MarkdownIt
from typer.main import get_command

from reliability.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The languages that are not run. A block in one of them must not be Python in disguise.
NOT_RUN = ("sh", "bat", "apdl", "text")
# The fixtures that a block needs, by a word that it holds.
PROGRAMS = {'"ccx"': ["ccx"], "reliability.calculix": ["ccx", "gmsh"]}


def blocks(text):
    """The language and text of every code block, however it is fenced, indented or nested."""
    tokens = MarkdownIt().parse(text)
    return [(token.info.strip(), token.content) for token in tokens if token.type in ("fence", "code_block")]


def examples(page, language="python"):
    return [code for found, code in blocks(page.read_text("utf-8")) if found == language]


def looks_like_python(code):
    if re.search(r"^\s*(>>>|import \w|from [\w.]+ import )", code, re.MULTILINE):
        return True
    try:
        return any(isinstance(node, ast.Call | ast.Assign) for node in ast.walk(ast.parse(code)))
    except SyntaxError:
        return False


def skipped(text):
    """The blocks that may be Python, and that would not be run."""
    others = [(language, code) for language, code in blocks(text) if language != "python"]
    return [code for language, code in others if language not in NOT_RUN or looks_like_python(code)]


def check_tutorial(names):
    # Step 4 quotes the template's life, which tests/studies holds. So the two must describe one disk.
    from studies._template import disk

    ours = names["disk"]()
    assert replace(ours, material=disk().material) == disk()
    result = replace(names["study"], part=ours, inputs={}, mesh_error=0, explain=False).run()
    assert 0 < result.lower_bound < 0.8 * result.safe_life


def check_solvers(names):
    # CalculiX gives the hoop stress of a thin ring.
    runs = names["result"].runs
    hoop = runs.inputs["density"] * 4e7 * ((runs.inputs["outer_radius"] + 50) / 2) ** 2
    assert runs.outputs["hoop"] == pytest.approx(hoop, rel=0.01)


CHECKS = {"tutorial.md": check_tutorial, "solvers.md": check_solvers}


@pytest.mark.parametrize("page", sorted({*CHECKS, *(page.name for page in PAGES if examples(page))}))
def test_examples_run(page, tmp_path, monkeypatch, request, few_refits):
    monkeypatch.chdir(tmp_path)
    (path,) = [path for path in PAGES if path.name == page]
    names = {"__name__": "__example__"}
    for example in examples(path):
        for program in [
            program for word, needed in PROGRAMS.items() if word in example for program in needed
        ]:
            request.getfixturevalue(program)
        exec(compile(example, str(path), "exec", dont_inherit=True), names)
    if page in CHECKS:
        CHECKS[page](names)


def test_no_python_is_skipped():
    assert [(page.name, code) for page in PAGES for code in skipped(page.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    "text",
    [
        "```py\nx = 1\n```",
        "```Python\nx = 1\n```",
        "```python skip\nx = 1\n```",
        "```\nx = 1\n```",
        "~~~py\nx = 1\n~~~",
        "    x = 1",
        "- An item\n\n  ```py\n  x = 1\n  ```",
        "```text\nstudy.run()\n```",
        "```sh\nfrom reliability import Study\nStudy(inputs=...\n```",
    ],
)
def test_no_fence_hides_python(text):
    assert len(skipped(text)) == 1


def test_commands_have_the_options_shown():
    lines = [line for page in PAGES for code in examples(page, "sh") for line in code.splitlines()]
    shown = [shlex.split(line, comments=True) for line in lines if line.startswith("disklife ")]
    assert shown
    commands = get_command(app).commands
    for _, name, *arguments in shown:
        commands[name].make_context(name, arguments)  # This raises if they cannot be parsed.


def test_the_architecture_lists_every_folder():
    table = (ROOT / "docs" / "architecture.md").read_text("utf-8").split("\n## ")[1]
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (.*?) \|", table, re.MULTILINE)))
    assert set(listed) == {
        "surrogates",
        *(file.parent.name for file in ROOT.glob("reliability/*/__init__.py")),
    }


def anchors(page):
    """GitHub's name for each heading."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    links = [(p, link) for p in PAGES for link in re.findall(r"\]\(([^):\s]+)\)", p.read_text("utf-8"))]
    broken = []
    for page, link in links:
        file, _, anchor = link.partition("#")
        target = page.parent / (file or page.name)
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append((page.name, link))
    assert broken == []


def test_the_pages_that_code_names_exist():
    folders = ("reliability", "surrogates", "studies", "notebooks", "validation", "benchmarks", "tests")
    files = [file for top in folders for kind in ("*.py", "*.ipynb") for file in (ROOT / top).rglob(kind)]
    named = [(f, page) for f in files for page in re.findall(r"\bdocs/[\w-]+\.md", f.read_text("utf-8"))]
    assert [(file.name, page) for file, page in named if not (ROOT / page).exists()] == []
