"""What Georgian changes besides the words: numbers, dates, workbooks, mail and PDFs."""

import os
import re
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pypdfium2
import pytest
from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.files.base import ContentFile
from django.template import Context, Template
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from core import forms as fields
from core import formulas, jobs, languages, pdf
from filings.applications import checks, drafts, lines, template
from filings.forms import NumberField, column_field
from filings.intake.choices import Resolver, class_resolvers
from filings.intake.reader import read_application
from filings.proceeding import comments
from rulebook.engine.units import GEL, KWH, PERCENT, TETRI_PER_KWH
from rulebook.law.grounds import GROUNDS
from rulebook.law.parameters import fixed_by
from rulebook.ledgers.tables import TABLES, Kind
from rulebook.methodologies import METHODOLOGIES
from tariffs import determinations
from tests import cases, stages

CAPITALS = "ᲢᲐᲠᲘᲤᲘ"
SHEETS = '<link rel="stylesheet" href="css/fonts.css"><link rel="stylesheet" href="css/pdf.css">'
OPINION = f"{CAPITALS} 15 ₾-ით გაიზარდა 😡👨‍👩‍👧"


def latin_words(text):
    return set(re.findall(r"[A-Za-z]{2,}", text))


@pytest.mark.parametrize(
    ("language", "shown"),
    [
        ("en", "−1,234,567.89 +15.289 1.5 2024 3 April 2024 4 April 2024, 01:30"),
        ("ka", "−1\u00a0234\u00a0567,89 +15,289 1,5 2024 3 აპრილი, 2024 4 აპრილი, 2024, 01:30"),
    ],
)
def test_numbers_and_dates_follow_the_language(language, shown):
    text = "{{ money|number:2 }} {{ tariff|signed }} {{ bare }} {{ year }} {{ on|day }} {{ at|moment }}"
    values = {"money": Decimal("-1234567.885"), "tariff": Decimal("15.289"), "bare": Decimal("1.5"), "year": 2024}
    values |= {"on": date(2024, 4, 3), "at": datetime(2024, 4, 3, 21, 30, tzinfo=UTC)}
    with translation.override(language):
        assert Template(text).render(Context(values)) == shown


@pytest.mark.parametrize("language", ["en", "ka"])
@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("12,5", "12.5"),
        ("12.5", "12.5"),
        ("0,125", "0.125"),
        ("250 000", "250000"),
        ("1,234,567", "1234567"),
        ("1.234.567,89", "1234567.89"),
        ("1,234,567.89", "1234567.89"),
        ("−1\u00a0234,50 ₾", "-1234.5"),
    ],
)
def test_a_clear_number_is_read_alike_in_both_languages(language, typed, value):
    with translation.override(language):
        assert NumberField(unit=GEL).clean(typed) == Decimal(value)


@pytest.mark.parametrize("language", ["en", "ka"])
@pytest.mark.parametrize("unit", [None, GEL, KWH])
@pytest.mark.parametrize("typed", ["250,000", "250.000", " -1,234 ₾", "(1.234)", "1,23,456", "12 34", "1,2,3"])
def test_an_amount_that_could_be_read_two_ways_is_refused(language, unit, typed):
    with translation.override(language), pytest.raises(forms.ValidationError):
        NumberField(unit=unit).clean(typed)


@pytest.mark.parametrize(("language", "own", "other"), [("en", "15.289", "15,289"), ("ka", "15,289", "15.289")])
def test_a_tariff_takes_three_decimals_after_the_language_s_own_mark(language, own, other):
    field = NumberField(unit=TETRI_PER_KWH)
    with translation.override(language):
        assert field.clean(own) == Decimal("15.289")
        with pytest.raises(forms.ValidationError) as refusal:
            field.clean(other)
        ways = re.findall(r"\d[\d.,]*\d", refusal.value.messages[0])[1:]
        assert [field.clean(way) for way in ways] == [15289, Decimal("15.289")]


@given(
    st.builds(lambda digits, places: Decimal(digits).scaleb(-places), st.integers(-(10**7), 10**7), st.integers(0, 4)),
)
def test_what_a_form_shows_is_read_back_unchanged(drawn):
    for language in ("en", "ka"):
        for unit in (None, GEL, PERCENT, TETRI_PER_KWH):
            for value in (drawn, Decimal("1.234"), Decimal("-250.000")):
                with translation.override(language):
                    field = NumberField(unit=unit)
                    assert field.clean(field.prepare_value(value)) == value


@pytest.mark.parametrize("language", ["en", "ka"])
def test_a_typed_date_never_has_the_month_first(language):
    with translation.override(language):
        for field in (fields.day("Day"), forms.DateField()):
            assert field.clean("03.04.2024") == field.clean("2024-04-03") == date(2024, 4, 3)
        assert fields.moment("At").clean("03.04.2024 11:00") == fields.moment("At").clean("2024-04-03T11:00")
        for field, typed in ((fields.day("Day"), "03/04/2024"), (fields.moment("At"), "03/04/2024 11:00")):
            with pytest.raises(forms.ValidationError):
                field.clean(typed)


def test_a_ledger_s_date_with_slashes_has_the_day_first_in_georgian_and_is_refused_in_english():
    frame = cases.application(cases.case("ge2019-distribution")).frame
    field = column_field(frame, TABLES["assets"].by_name["commissioned"], required=True)
    with translation.override("ka"):
        assert field.clean("03/04/2019") == date(2019, 4, 3)
    with pytest.raises(forms.ValidationError, match="day or the month first"):
        field.clean("03/04/2019")


def test_django_s_own_messages_are_georgian_too():
    with translation.override("ka"), pytest.raises(forms.ValidationError) as refusal:
        validate_password("12345")
    assert len(refusal.value.messages) == 3
    assert not latin_words(" ".join(refusal.value.messages))


def test_every_citation_can_be_given_in_georgian():
    sources = [ground.source for ground in GROUNDS.values()]
    for methodology in METHODOLOGIES.values():
        sources += [methodology.law, *(source for rule in methodology.rules for source in rule.sources)]
        sources += [each.source for each in fixed_by(methodology.texts[0])]
    assert all(languages.citation(source) == str(source) for source in sources)
    with translation.override("ka"):
        cited = {languages.citation(source) for source in sources}
        assert languages.citation("Resolution 140 and its Annex") == "Resolution 140 and its Annex"
    assert "დადგენილება №14 (2019), დანართი 1, მუხ. 15(2) და მისი დანართი 1" in cited
    assert latin_words(" ".join(cited)) == {"VI"}


def test_a_warning_has_georgian_numbers_and_keeps_its_explanation_in_both_languages(company, rates):
    draft = company.draft(stages.new_orleans())
    drafts.set_figures(actor=company.preparer, version=draft, values={"cpi.2025": Decimal("0.025")})
    english = checks.review(stages.fresh(draft)).unexplained
    with translation.override("ka"):
        georgian = checks.review(stages.fresh(draft)).unexplained
    assert [each.id for each in georgian] == [each.id for each in english]
    assert any("არის 0,025%" in each.problem.message for each in georgian)


def test_a_formula_is_read_out_in_georgian():
    price = ("ref", "price", "P")
    tree = ("if", ("gt", price, ("num", 0)), ("round", price, ("num", 3)), ("num", 0))
    with translation.override("ka"):
        shown = formulas.in_values(tree, {"price": Decimal("11.3")})
    assert shown == "(თუ 11,3 &gt; 0, მაშინ round(11,3; 3), თუ არა — 0)"


def georgian_workbook(application):
    with translation.override("ka"):
        template.write(target := BytesIO(), application.frame, application.figures, application.tables)
    return target.getvalue()


def without_places(tables):
    return {name: [row | {"row": None} for row in rows] for name, rows in tables.items() if rows}


@pytest.mark.parametrize("name", cases.CASES)
def test_a_georgian_workbook_reads_back_whole_in_either_language(name):
    application = cases.application(cases.case(name))
    content = georgian_workbook(application)
    for language in ("ka", "en"):
        with translation.override(language):
            read = read_application(content)
        assert not read.problems
        assert read.figures.values == application.figures
        assert without_places({t: each.rows for t, each in read.tables.items()}) == without_places(application.tables)
        for table, reading in read.tables.items():
            assert not reading.header.unused, table


def test_a_georgian_workbook_is_downloaded_and_uploaded_on_the_site(company, rates):
    draft = company.draft(stages.new_orleans(secret=["L162"]))
    client = stages.signed_in(company.preparer)
    content = stages.body(client.get(f"/ka/applications/{draft.pk}/workbook/"))
    rows = list(openpyxl.load_workbook(BytesIO(content))["ხარჯები"].values)
    assert rows[0][:4] == ("ჩანაწერის ID", "აღწერა", "ხარჯის მუხლი", "თანხა")
    assert [row[0] for row in rows if row[-1] == "დიახ"] == ["L162"]

    other = drafts.start(actor=company.preparer, methodology=draft.application.methodology, year=2024)
    address = f"/ka/drafts/{other.pk}/upload/"
    seen = client.get(address).context["form"]["seen"].value()
    result = client.post(address, {"seen": seen, "file": ContentFile(content, "განაცხადი.xlsx")}).url
    jobs.run(other.uploads.get().job_id)
    assert "ფაილი წაკითხულია" in client.get(result).text
    assert stages.fresh(other).values == stages.fresh(draft).values
    sent, received = (
        without_places(
            {
                each.table: list(lines.rows_of(each.lines.order_by("number"), each.table))
                for each in version.ledgers.all()
            }
        )
        for version in (draft, other)
    )
    assert received.keys() == {"costs", "assets"}
    assert received == sent


@pytest.mark.parametrize("name", cases.CASES)
def test_a_choice_s_georgian_name_means_what_its_english_name_means(name):
    """Two choices with one translation would be told apart wrongly, and without a word."""
    frame = cases.application(cases.case(name)).frame
    for column in {c for table in TABLES.values() for c in table.columns if c.kind is Kind.CHOICE}:

        def resolvers(column=column):
            return class_resolvers(frame, column).values() if column.name == "class" else [Resolver(frame, column)]

        english = [{label: each(label) for label in each.labels.values() if label} for each in resolvers()]
        with translation.override("ka"):
            for resolver, codes in zip(resolvers(), english, strict=True):
                assert {label: resolver(translation.gettext(label)) for label in codes} == codes


def test_mail_comes_in_its_reader_s_language(company, commission, rates, mailoutbox):
    company.signatory.language = "ka"
    company.signatory.save()
    docket = stages.accepted(company, commission)
    stages.signed_in().post(f"/ka/dockets/{docket.number}/comments/new/", {"text": OPINION, "email": "a@example.org"})
    jobs.run_due(jobs.QUICK)

    def words_to(address):
        letters = [f"{each.subject} {each.body}" for each in mailoutbox if each.to == [address]]
        return re.sub(r"https?://\S+/ka/\S+", "", "\n".join(letters))

    assert "თქვენი მოსაზრება საქმეზე" in words_to("a@example.org")
    assert "1 ივლისი, 2024" in words_to("a@example.org")
    assert "ახალი მასალა" in words_to(company.signatory.email)
    assert not latin_words(words_to("a@example.org") + words_to(company.signatory.email))
    assert "There is a new entry" in words_to(company.preparer.email)


def fonts_in(content):
    return {
        each.get_font().get_base_name().partition("+")[2]
        for page in pypdfium2.PdfDocument(content)
        for each in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
    }


def test_capitals_and_the_lari_sign_are_set_in_the_site_s_own_fonts_in_a_pdf():
    content = pdf.render_html(f'<html lang="ka"><title>1</title>{SHEETS}<p>{CAPITALS} ტარიფი ₾ <strong>{CAPITALS} ₾')
    assert f"{CAPITALS} ტარიფი ₾ {CAPITALS} ₾" in pdf.text_of(content)
    assert {name.removesuffix("-Semi-Bold") for name in fonts_in(content)} == {"FiraGO", "Noto-Sans-Georgian"}


def test_an_emoji_in_a_pdf_needs_no_font_of_the_server_s():
    content = pdf.render_html(f'<html lang="ka"><head><title>1</title>{SHEETS}</head><p>ძვირია 😡 15 ₾')
    assert fonts_in(content) == {"FiraGO", "Noto-Emoji"}


def test_a_label_that_wraps_in_a_pdf_leaves_the_next_value_beside_its_own_label():
    facts = f"<dt>{'სამართლებრივი საფუძველი ' * 3}<dd>1<dt>მიღებულია<dd>2024"
    content = pdf.render_html(f'<html lang="ka"><title>1</title>{SHEETS}<dl class="facts">{facts}</dl>')
    text = pypdfium2.PdfDocument(content)[0].get_textpage()
    label, value = (text.get_charbox(text.search(words).get_next()[0])[1] for words in ("მიღებულია", "2024"))
    assert label == pytest.approx(value, abs=3)


def test_a_comment_with_emoji_reaches_the_pages_and_the_georgian_pdfs(company, commission, rates, clock):
    docket, audit = stages.audited(company, commission)
    public, pages = stages.signed_in(), f"/ka/dockets/{docket.number}"
    assert OPINION in public.post(f"{pages}/comments/new/", {"text": OPINION, "author": "🙂"}, follow=True).text
    comments.save_topic(actor=commission.officer, docket=docket, title=OPINION, answer="გმადლობთ 🙏", numbers=[1])
    stages.report_published(commission, audit, clock)
    act = stages.decided(commission, docket, clock)
    determinations.make_files(None, act.pk)

    for address in (f"{pages}/comments/", f"/ka/determinations/{act.number}/", "/ka/search/?q=გაიზარდა 😡"):
        assert "😡" in public.get(address).text.partition("<h1")[2], address
    assert docket.number in "".join(ElementTree.fromstring(public.get(f"{pages}/feed/").content).itertext())

    def text_at(client, address):
        content = stages.body(client.get(address))
        if folder := os.environ.get("SCREENSHOTS"):
            Path(folder, address.split("/")[2] + ".pdf").write_bytes(content)
        return " ".join(pdf.text_of(content).split())

    determination = text_at(public, f"/ka/determinations/{act.number}/?pdf")
    assert f"დადგენილება {act.number}" in determination
    assert "Resolution" not in determination
    assert f"{CAPITALS} 15 ₾-ით" in determination
    assert str(cases.expected("new-orleans")["tariff.lv"]).replace(".", ",") in determination
    assert "აუდიტის ანგარიში" in text_at(public, f"/ka/audits/{audit.pk}/report/?pdf")
    receipt = f"/ka/applications/{docket.version.pk}/receipt/?pdf"
    assert "მიღების დასტური" in text_at(stages.signed_in(company.signatory), receipt)


def test_a_georgian_form_shows_and_takes_a_date_with_the_day_first(db):
    public = stages.signed_in()
    for typed in ("2024-04-03", "03.04.2024"):
        page = public.get("/ka/tariffs/", {"day": typed}).text
        assert 'type="text" name="day" value="03.04.2024"' in page and "3 აპრილი, 2024" in page
    assert 'type="date" name="day" value="2024-04-03"' in public.get("/en/tariffs/?day=2024-04-03").text
