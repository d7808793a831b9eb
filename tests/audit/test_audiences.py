"""What each reader is told after an amendment. The low-voltage tariff is 3.500, and each million there adds 0.500."""

from decimal import Decimal as D

from audit import unaudited
from filings import parameters
from filings.models import ParameterSet
from filings.proceeding import amendments
from tests import stages
from tests.audit.test_mishaps import FEE, amend, opened, published  # noqa: F401
from tests.audit.test_superseding import restore, second, seen  # noqa: F401
from tests.cycles import plain
from tests.stages import find, fresh, signed_in

PENDING = "No audit report covers them"


def page(audit, user=None):
    return signed_in(user).get(audit.docket.get_absolute_url()).text


def accept(cycle, audit):
    unaudited.accept(actor=cycle.commission.officer, audit=audit, reason="The law imposes it.")
    entry = audit.docket.entries.filter(kind="amendment_ruled").last()
    moved = [(node.key, str(before), str(after)) for node, before, after in amendments.changes_in(entry)]
    return signed_in().get(entry.get_absolute_url()).text, [each[1:] for each in moved if each[0] == "tariff.lv"]


def test_each_audience_keeps_a_run_on_the_findings_that_it_sees(cycle, second):  # noqa: F811
    commission = cycle.commission
    find(commission, second, "L3", "9.1", "reduced", allowed=D(1_000_000))
    commission.send_report(second)
    find(commission, second, "L2", "9.1", "reduced", allowed=D(1_500_000))  # On 300 million kWh.
    assert seen(cycle, second) == ["3.500", "3.000", "2.500"]
    amend(cycle, second, FEE=FEE)
    assert seen(cycle, second) == ["4.500", "4.000", "3.500"]
    for words in ("After audit", "The calculation as allowed", "From requested to allowed"):
        assert words in page(second) and words in page(second, cycle.preparer)
    old = ParameterSet.objects.get()
    parameters.enter(
        actor=commission.officer,
        methodologies=[fresh(second).version.application.methodology],
        first_year=2019,
        last_year=2035,
        values=plain.decimals(old.values) | {"short_term_rate": D(11)},  # No working capital, so nothing moves.
        decision="Decision 2",
        replaces=old,
    )
    assert seen(cycle, second) == ["4.500", "4.000", "3.500"]
    assert fresh(second).version.runs.count() == 8


def test_the_docket_says_that_its_figures_include_unaudited_changes(cycle, second):  # noqa: F811
    commission = cycle.commission
    assert "After the audit it would be" in page(second) and PENDING not in page(second)
    amend(cycle, second, FEE=FEE)
    seen(cycle, second)
    assert "After the audit it would be" not in page(second) and "the audit did not cover" in page(second)

    def warned():
        seen(cycle, second)
        return [PENDING in page(second, each) for each in (None, cycle.preparer, commission.officer)]

    assert warned() == [True, True, True]
    find(commission, second, "FEE")
    assert warned() == [True, True, False]
    commission.send_report(second)
    assert warned() == [True, False, False]
    stages.report_published(commission, second, cycle.clock)
    assert warned() == [False, False, False] and "After the audit it would be" in page(second)


def test_an_acceptance_says_who_accepted_and_with_what_effect(cycle, published):  # noqa: F811
    """L4 stays struck, so only the fee counts."""
    amend(cycle, published, FEE=FEE, L4={"amount": D(3_000_000)})
    text, moved = accept(cycle, published)
    assert f"{cycle.commission.officer.name} accepted the changes without an audit" in text
    assert moved == [("3.500", "4.500")] and "4.500" in text and "Management fee" not in text
    seen(cycle, published)
    assert "They were accepted without an audit" in page(published) and PENDING not in page(published)
    amend(cycle, published, L4={"amount": D(5_000_000)})
    assert "No published figure changes." in accept(cycle, published)[0]


def test_an_acceptance_counts_published_findings_and_no_others(cycle, second):  # noqa: F811
    commission = cycle.commission
    amend(cycle, second, FEE=FEE, L3={"amount": D(2_200_000)})
    restore(cycle, second)
    find(commission, second, "FEE", "9.1", "reduced", allowed=D(1_000_000))
    stages.report_published(commission, second, cycle.clock)
    third = commission.open_audit(fresh(second.docket))
    find(commission, third, "L1")
    assert accept(cycle, second)[1] == [("4.500", "4.600")]
