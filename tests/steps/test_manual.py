"""What the manual says of the programs."""

import re

import pytest

from support.runner import BIN, ROOT, Process

REFERENCES = sorted((ROOT / "doc" / "parameters").glob("*.prm"))


def test_every_program_with_keys_has_a_reference():
    programs = {path.name for path in BIN.glob("step-*")} - {"step-query"}
    assert {path.stem for path in REFERENCES} == programs


@pytest.mark.parametrize("path", REFERENCES, ids=lambda path: path.stem)
def test_the_reference_is_what_the_program_prints(path):
    printed = Process([BIN / path.stem, "--print-parameters"]).log
    assert path.read_text() == printed, f"run: {path.stem} --print-parameters > {path}"


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "doc").glob("*.md")):
        for name, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
            assert (page.parent / name).exists(), (page, name)
            if anchor:
                headings = re.findall(r"^#+ ([^(\n]+)", (page.parent / name).read_text(), re.M)
                assert anchor in [text.strip().lower().replace(" ", "-") for text in headings]
