"""Who gets each page between determinations."""

from datetime import date
from decimal import Decimal

from django.urls import reverse

from core.models import Role
from cycles import statements, urls
from cycles.assets import investments
from cycles.corrections import plans, reports
from cycles.models import PriceList
from cycles.monthly_tariffs import monthly
from cycles.statements import Sourced
from gnerc.demo.cast import paper, person
from rulebook.interim.price_list import PRICE_LIST
from rulebook.methodology import Frame
from tariffs.models import Merger
from tests.cycles import plain
from tests.cycles.plain import DISTRIBUTION, as_planned, decimals
from tests.stages import fresh, signed_in

OWN, DECIDERS, CHECKERS = {"preparer", "signatory"}, {"officer", "commissioner"}, {"officer", "auditor"}
STAFF, LICENSEES = DECIDERS | CHECKERS, OWN | {"rival"}
EVERYONE = STAFF | LICENSEES | {"public", "outside", "administrator"}
BUTTONS = {"start-report", "open-investments", "start-follow-up"}


def test_every_route_is_open_to_its_roles_alone(cycle, commission, rival, clock):
    site = {
        "name": "Site",
        "class": "land",
        "commissioned": 2022,
        "cost": 1000,
        "unit": "lv",
        "justification": "Needed",
    }
    cycle.determine(plain.distributor(2020, investments=[site]))
    officer, licensee, preparer = commission.officer, cycle.licensee, cycle.preparer
    filed = cycle.file(2021, as_planned(2021))
    plan = investments.open_year(actor=preparer, methodology_id=DISTRIBUTION, year=2022)
    project = plan.projects.get()
    change = investments.change(actor=preparer, project=project, cost=Decimal(5000), reason="Dearer.")
    source = monthly.add_source(
        actor=officer,
        licensee=licensee,
        name="Block",
        dispatcher=licensee,
        transporter=licensee,
        first_month=date(2022, 1, 1),
    )
    month = {"source": source, "file": paper("paper.pdf", "Invented.")}
    contract = monthly.submit_contract(
        actor=cycle.signatory,
        first_month=date(2022, 1, 1),
        last_month=date(2022, 1, 1),
        price=Decimal(1),
        settlement="Cash",
        **month,
    )
    datum = monthly.send_datum(actor=preparer, month=date(2022, 1, 1), kind="energy", value=Decimal(1), **month)
    figures = {key: Sourced(Decimal(1)) for key in ("cap", "price.Day", "energy.Day")}
    statement = statements.make(licensee, Frame(PRICE_LIST, 2022, 1, ("Day",)), figures, "parties")
    prices = PriceList.objects.create(
        licensee=licensee, methodology_id="lt2004-transmission", year=2022, statement=statement
    )
    past = {"methodology_id": "ge2019-dispatch", "calculation_year": 2019, "year": 2020}
    values = decimals({"planned_energy.2020": 1, "past_tariff.2020": 1})
    entered = plans.enter(actor=officer, licensee=licensee, decision="No. 1", values=values, **past)
    draft = cycle.draft(plain.distributor(2023))
    unfiled = reports.start(actor=preparer, methodology_id=DISTRIBUTION, year=2022)
    reports.set_figures(actor=preparer, report=unfiled, values=decimals(as_planned(2022)))
    table = {
        "cycles": ([], EVERYONE - LICENSEES),  # A licensee is led to its own page.
        "cycle": ([licensee.pk], EVERYONE),
        "choose-past-plan": ([licensee.pk], DECIDERS),
        "enter-past-plan": ([licensee.pk], DECIDERS),
        "past-plan": ([entered.pk], EVERYONE),
        "order-adjustment": ([licensee.pk, DISTRIBUTION], DECIDERS),
        "enter-merger": ([], DECIDERS),
        "draft-record": ([draft.pk], OWN),
        "roll-forward": ([draft.pk], OWN),
        "statement": ([filed.filed_id], OWN | STAFF),
        "annual-report": ([filed.pk], OWN | STAFF),
        "report-figures": ([unfiled.pk], OWN),
        "report-working": ([unfiled.pk], OWN),
        "file-report": ([unfiled.pk], {"signatory"}),
        "replace-figure": ([filed.pk], CHECKERS),
        "send-report-back": ([filed.pk], DECIDERS),
        "accept-report": ([filed.pk], DECIDERS),
        "investment-plan": ([plan.pk], OWN | STAFF),
        "add-project": ([plan.pk], OWN),
        "file-investments": ([plan.pk], {"signatory"}),
        "accept-investments": ([plan.pk], DECIDERS),
        "change-project": ([project.pk], OWN),
        "report-project": ([project.pk], OWN),
        "inspect-project": ([project.pk], CHECKERS),
        "answer-change": ([change.pk], DECIDERS),
        "report-losses": ([0], set()),  # Nobody has a norm for that year.
        "submit-prices": (["lt2004-distribution"], {"signatory", "rival"}),
        "price-list": ([prices.pk], OWN | STAFF),
        "answer-prices": ([prices.pk], DECIDERS),
        "gas-sources": ([], EVERYONE),
        "add-gas-source": ([], DECIDERS),
        "gas-source": ([source.pk], EVERYONE),
        "submit-contract": ([source.pk], {"signatory"}),
        "send-datum": ([source.pk, "2022-01", "energy"], OWN),
        "publish-month": ([source.pk, "2022-01"], DECIDERS),
        "answer-contract": ([contract.pk], DECIDERS),
        "contract-file": ([contract.pk], OWN | STAFF),
        "datum-file": ([datum.pk], OWN | STAFF),
        "participant-fees": ([], EVERYONE),
        "stale-tariffs": ([], STAFF),
        "comparison": ([], EVERYONE),
        "indicators": ([2021, licensee.pk], EVERYONE),
    }
    assert table.keys() | BUTTONS == {each.name for each in urls.urlpatterns}
    users = {
        "public": None,
        "preparer": preparer,
        "signatory": cycle.signatory,
        "rival": rival.signatory,
        "officer": officer,
        "auditor": commission.head,
        "commissioner": commission.commissioner,
        "outside": person("outside", "Outside", Role.OUTSIDE_AUDITOR),
        "administrator": person("admin", "Admin", Role.ADMINISTRATOR),
    }
    clients = {name: signed_in(user) for name, user in users.items()}
    for route, (arguments, allowed) in table.items():
        query = past | {"methodology": past["methodology_id"]} if route == "enter-past-plan" else {}
        got = {
            name
            for name, client in clients.items()
            if client.get(reverse(route, args=arguments), query).status_code == 200
        }
        assert got == allowed, route
    for url in (
        reverse("start-report", args=[DISTRIBUTION, 2021]),
        reverse("open-investments", args=[DISTRIBUTION, 2021]),
        reverse("start-follow-up", args=["merger", DISTRIBUTION]),
    ):
        assert clients["officer"].post(url).status_code == 403
        assert 'class="notice error"' in clients["rival"].post(url, follow=True).text


def test_the_forms_of_staff_and_the_buttons_of_a_licensee(determined, commission, rival, clock):
    plain.Cycle(rival, commission, clock).determine(plain.distributor(2020))
    report, licensee = determined.file(2021, as_planned(2021)), determined.licensee
    signed_in(commission.officer).post(reverse("send-report-back", args=[report.pk]), {"reason": "An estimate."})
    assert fresh(report).state == "draft"
    determined.report(2021, as_planned(2021, ncopex=2_000_000))
    officer, preparer = signed_in(commission.officer), signed_in(determined.preparer)
    opened = officer.post(
        reverse("order-adjustment", args=[licensee.pk, DISTRIBUTION]),
        {"due_on": "2022-09-01", "text": "Notice"},
        follow=True,
    )
    assert "Mid-period adjustment of distribution tariffs (2019), 2023" in opened.text
    started = preparer.post(f"{reverse('start-follow-up', args=['purchase-price', DISTRIBUTION])}?of=2023", follow=True)
    assert (
        "Purchase price adjustment of end-user tariffs (2019), 2023" in started.text and "It is due" not in started.text
    )
    merger = {"methodology": DISTRIBUTION, "successor": licensee.pk, "year": 2023}
    assert "at least two" in officer.post(reverse("enter-merger"), merger | {"predecessors": [licensee.pk]}).text
    officer.post(reverse("enter-merger"), merger | {"predecessors": [licensee.pk, rival.licensee.pk]})
    assert Merger.objects.count() == 2
    consolidated = preparer.post(reverse("start-follow-up", args=["merger", DISTRIBUTION]), follow=True)
    assert str(consolidated.context["review"].graph.results["total_rcb"]) == "20000000.00"
    assert preparer.get(reverse("version-workbook", args=[consolidated.context["draft"].pk])).status_code == 200
