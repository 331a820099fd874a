"""Links lead somewhere, commands parse, and the generated pages are up to date."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
import typer

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "unity/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


@pytest.fixture(scope="module")
def reference():
    return runpy.run_path(str(ROOT / "scripts/write_reference.py"))


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def links(page):
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def commands(page):
    """A block with `$` prompts shows output too; in any other, every line is typed."""
    for language, block in FENCED.findall(page.read_text("utf-8")):
        prompt = r"\$ " if re.search(r"^ *\$ ", block, re.MULTILINE) else ""
        if prompt or language in ("", "sh"):
            for line in re.findall(rf"^ *{prompt}lightkiln (.*)", block, re.MULTILINE):
                yield shlex.split(re.split(r" [>|] | && ", line)[0], comments=True)


@every_page
def test_links_lead_somewhere(page):
    dead = [
        f"{target}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert dead == []


def test_the_contents_list_every_page_and_every_picture_is_shown():
    listed = {target for target, _ in links(ROOT / "docs/README.md")}
    assert set(PAGES[2:]) - listed == {ROOT / "docs/README.md"}
    shown = {target for page in PAGES for target, _ in links(page)}
    assert set(ROOT.glob("docs/images/*")) <= shown


def fault_in(reference, name, *arguments):
    if name.startswith("-") or name == "repro":  # which passes unknown options on to DVC
        return None
    try:
        reference["parser_of"](name).make_context(name, list(arguments))
    except typer.Exit:
        return None
    except Exception as error:
        return f"{name} {' '.join(arguments)}: {error}"
    return None


def test_every_command_parses(reference):
    typed = [words for page in PAGES for words in commands(page)]
    assert len(typed) > 50
    assert [fault for words in typed if (fault := fault_in(reference, *words))] == []
    assert fault_in(reference, "bake", "a.glb", "-o", "b.bin", "--no-such-option")


def test_generated_pages_are_up_to_date(reference):
    for path, text in reference["pages"]().items():
        assert path.read_text("utf-8") == text, "run python scripts/write_reference.py"


def test_only_real_options_are_listed_beside_keys():
    page = (ROOT / "docs/reference/parameters.md").read_text("utf-8")
    assert re.search(r"^\| `k` \|.*\| `--smooth-k` \|", page, re.MULTILINE)
    assert re.search(r"^\| `data` \| `null` \| `null` \|  \|", page, re.MULTILINE)
