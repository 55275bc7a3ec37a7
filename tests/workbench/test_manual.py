"""The manual says what the code does."""

import re

import pytest

from blastcore import alarms
from host_sim import cli, manual
from tests.support.runtimes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "".join(page.read_text("utf-8") for page in PAGES)


def test_the_reference_tables_are_current_and_all_in_use():
    blocks = manual.blocks()
    assert manual.refreshed(TEXT, blocks) == TEXT, "run make docs"
    assert sorted(re.findall(r"<!-- generated: (\w+)", TEXT)) == sorted(blocks)


def test_each_alarm_has_its_entry_and_each_command_is_shown():
    assert [code for _, code, _ in alarms.ALARMS if f"\n### {code}\n" not in TEXT] == []
    assert [name for name in cli.COMMANDS if f"blastctl {name}" not in TEXT] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
