"""The examples of the README and the docs run, their links lead somewhere, and nothing public is left out."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import mpegdc
from mpegdc.cli.main import COMMANDS
from tests.support.command import ENVIRONMENT, ROOT, run

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^(<!-- not run: .*? -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def examples(page):
    """Shell blocks that use the installed product, and all Python blocks."""
    for excuse, language, code in BLOCK.findall(page.read_text()):
        uses_product = re.search(r"(^|\| )(mpegdc |python examples/)", code, re.MULTILINE) and "pip install" not in code
        if not excuse and (language == "python" or (language == "sh" and uses_product)):
            yield language, code


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    if "mpegdc split" in "".join(code for _, code in examples(page)) and not shutil.which("ffmpeg"):
        pytest.skip("needs ffmpeg")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    commands = 'python() { "$PYTHON" "$@"; }; mpegdc() { python -m mpegdc "$@"; }\n'
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif re.fullmatch(r"(mpegdc [^|<>&$*\\\n]*\n)+", code):  # needs no shell, so spare the start of Python
            for words in (shlex.split(line, comments=True) for line in code.splitlines()):
                status, _, errors = run(*words[1:])
                assert status == 0, code + errors
        else:
            line = ["bash", "-eo", "pipefail", "-c", commands + code]
            ended = subprocess.run(line, env={**ENVIRONMENT, "PYTHON": sys.executable}, capture_output=True, text=True)
            assert ended.returncode == 0, code + ended.stderr


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_api_page_has_every_public_name():
    text = Path(ROOT, "docs", "api.md").read_text()
    assert [name for name in mpegdc.__all__ if not re.search(rf"`{name}[`(]", text)] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_described(command):
    text = "".join(page.read_text() for page in PAGES)
    flags = re.findall(r"^  (?:-\w(?: \S+)?, )?(--[a-z-]+)", run(command, "--help").out, re.MULTILINE)
    assert len(flags) > 3
    assert [flag for flag in flags if not re.search(rf"{flag}\b", text)] == []


def test_the_two_places_of_the_version_agree():
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == mpegdc.__version__
