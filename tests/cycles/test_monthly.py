from datetime import date

from django.urls import reverse

from cycles.models import GasSource
from filings.proceeding.calendar import Calendar
from gnerc.demo.cast import paper
from gnerc.pages.desk import tasks_for
from tests.stages import signed_in


def due(user, label):
    return [task.due for task in tasks_for(user, Calendar()) if task.label.startswith(label)]


def post(user, route, *args, **data):
    return signed_in(user).post(reverse(route, args=args), data, follow=True)


def test_a_month_from_its_contract_to_a_revision(company, rival, gas, commission, clock):
    officer, public = commission.officer, signed_in()
    post(
        officer,
        "add-gas-source",
        licensee=company.licensee.pk,
        name="Block 9",
        dispatcher=rival.licensee.pk,
        transporter=gas.licensee.pk,
        first_month="2024-07",
    )
    source = GasSource.objects.get()
    url = source.get_absolute_url()
    assert due(company.signatory, "Submit the gas contract") == [date(2024, 7, 15)]
    clock("2024-07-16")
    terms = {"first_month": "2024-07", "last_month": "2024-12", "price": "38", "settlement": "Within 20 days"}
    assert post(rival.signatory, "submit-contract", source.pk, **terms).status_code == 403
    assert (
        "Late" in post(company.signatory, "submit-contract", source.pk, file=paper("c.pdf", "Invented."), **terms).text
    )
    contract = source.contracts.get()
    assert "Within 20 days" not in public.get(url).text
    assert "Give the reason" in post(officer, "answer-contract", contract.pk, agreed="no").text
    post(officer, "answer-contract", contract.pk, agreed="yes", reason="Pay in lari.")
    assert "Within 20 days" in public.get(url).text and "Pay in lari." in public.get(url).text
    download = reverse("contract-file", args=[contract.pk])
    assert [signed_in(user).get(download).status_code for user in (company.preparer, gas.preparer)] == [200, 403]

    def send(sender, kind, value, **more):
        return post(
            sender.preparer,
            "send-datum",
            source.pk,
            "2024-07",
            kind,
            value=value,
            file=paper("d.pdf", "Invented."),
            **more,
        )

    assert "a month that has ended" in send(rival, "energy", "1").text
    clock("2024-08-02")
    assert due(rival.preparer, "Send the data") == due(gas.preparer, "Send the data") == [date(2024, 8, 7)]
    assert send(gas, "energy", "1").status_code == send(company, "gas_volume", "1").status_code == 403
    send(rival, "energy", "100000000")
    assert not due(officer, "Publish the month")
    send(gas, "gas_volume", "24950000")
    assert due(officer, "Publish the month") == [date(2024, 8, 5)]  # The data came on a Friday.
    assert "24,950,000" not in public.get(url).text + signed_in(rival.preparer).get(url).text

    def publish(**more):
        seen = (
            signed_in(officer)
            .get(reverse("publish-month", args=[source.pk, "2024-07"]))
            .context["form"]
            .initial["seen"]
        )
        return post(
            officer,
            "publish-month",
            source.pk,
            "2024-07",
            gas_transport_tariff="2",
            regulation_fee_coefficient="0.002",
            **{"seen": seen} | more,
        )

    assert "The data have changed" in publish(seen="[0]").text
    publish()
    assert "<strong>10.000</strong>" in public.get(url).text  # 40 tetri × 24.95m m³ / (100m kWh × 0.998)
    clock("2024-08-20")
    assert (
        "Late"
        in send(gas, "gas_volume", "27445000", corrected_because="A meter was wrong.", corrected_on="2024-08-16").text
    )
    assert due(officer, "Publish the revised") == [date(2024, 8, 21)]
    publish(reason="The gas was corrected.")
    page = public.get(url).text
    assert all(
        text in page
        for text in ("<strong>11.000</strong>", "<del>10.000</del>", "Revision 1", "The gas was corrected.")
    )
    assert "Art. 14¹(2)" in public.get(source.tariffs.last().statement.get_absolute_url()).text
