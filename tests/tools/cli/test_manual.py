"""The commands that the manual shows are run as a reader would run them: in order, in an empty folder.

A block that opens with ```toml file=main.toml is added to that file first.
"""

import re
import shlex

import pytest

PAGES_OF_COMMANDS = ["tutorial", "recipes", "studies", "protection", "comparing", "commands"]


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in PAGES_OF_COMMANDS)])
def test_the_commands_of_a_page_run(surgeline, root, tmp_path, page):
    commands = 0
    for language, name, text in re.findall(
        r"^```(\w*)(?: file=(\S+))?\n(.*?)^```", (root / page).read_text(), re.M | re.S
    ):
        if name:
            with (tmp_path / name).open("a") as file:
                file.write(text)
        for line in text.replace("\\\n", " ").splitlines():
            if language == "sh" and line.startswith("surgeline "):
                surgeline(*shlex.split(line, comments=True)[1:])
                commands += 1
    assert commands > 0


def anchors_of(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in re.findall(r"^#+ (.*)", prose, re.M)}


def test_every_link_of_the_manual_leads_somewhere(root):
    pages = [root / "README.md", *(root / "docs").glob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!https:)([^)\s]+)\)", page.read_text())]
    broken = []
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{page.name}: {link}")
    assert len(links) > 100 and broken == []
