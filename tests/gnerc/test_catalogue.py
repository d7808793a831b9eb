"""The Georgian catalogue is whole and current. When one of these fails, run bin/messages: see docs/georgian.md."""

import gettext
import re
import runpy
import subprocess
from io import BytesIO
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CATALOGUE = ROOT / "locale/ka/LC_MESSAGES/django.po"
extract = runpy.run_path(str(ROOT / "locale/extract.py"))
WITHOUT_GEORGIAN_LETTERS = {"API", "WACC", "“%(word)s”"}


def entries(compiled):
    """Each translation by its message. A plural's two forms are both listed under the singular."""
    found = {}
    for key, text in gettext.GNUTranslations(BytesIO(compiled))._catalog.items():
        found.setdefault(key if isinstance(key, str) else key[0], []).append(text)
    return {key: texts for key, texts in found.items() if key}


@pytest.fixture(scope="module")
def translations():
    """Compiling leaves out what is untranslated or fuzzy."""
    command = ["msgfmt", "--check-format", "--output-file=-", CATALOGUE]
    return entries(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


@pytest.fixture(scope="module")
def marked():
    return {f"{each.context}\x04{each.text}" if each.context else each.text for each in extract["in_project"](ROOT)}


def test_every_marked_message_is_extracted_translated_and_not_fuzzy(marked, translations):
    assert sorted(marked - translations.keys()) == []


def test_the_catalogue_has_no_message_that_the_source_has_dropped(marked, translations):
    assert sorted(translations.keys() - marked) == []


def test_the_compiled_catalogue_is_current(translations):
    assert entries(CATALOGUE.with_suffix(".mo").read_bytes()) == translations


def test_translations_are_georgian_and_keep_their_placeholders_and_digits(translations):
    def kept(text):
        return sorted(re.findall(r"%\(\w+\)[sd]|%[sd%]|\d", text))

    pairs = [(message, text) for message, texts in translations.items() for text in texts]
    assert [message for message, text in pairs if kept(message) != kept(text)] == []
    assert {message for message, text in pairs if not re.search("[ა-ჰ№]", text)} <= WITHOUT_GEORGIAN_LETTERS


def test_extraction_finds_each_way_of_marking_python():
    source = """
N_("kept")
text = f"{_('inside')} {translation.gettext_lazy('lazy')}" + _("two " "parts") + _(label)
ngettext("one", "many", count), pgettext("verb", "Check")
"""
    assert set(extract["in_python"](source)) == {
        *((text, "", "") for text in ("kept", "inside", "lazy", "two parts")),
        ("one", "many", ""),
        ("Check", "", "verb"),
    }


def test_extraction_finds_each_way_of_marking_a_template():
    source = """
{{ _("5% more") }} {{ name|default:_('nobody') }} {% include "part.html" with empty=_("It's empty") %}
{% translate "Check" context "verb" %} {# _("a remark") #}
{% blocktranslate trimmed count n=lines %} {{ n }} line,
  1% {% plural %}{{ n }} lines{% endblocktranslate %}
"""
    assert set(extract["in_template"](source)) == {
        *((text, "", "") for text in ("5%% more", "nobody", "It's empty")),
        ("Check", "", "verb"),
        ("%(n)s line, 1%%", "%(n)s lines", ""),
    }
