"""An auditor and a case officer see what a step will do as they type it."""

from django.urls import reverse

from audit.models import Finding
from filings import parameters
from tests.cycles import plain


def test_the_effect_is_shown_as_it_is_typed(visit, cycle):
    commission = cycle.commission
    audit = commission.open_audit(cycle.submit(cycle.draft(plain.distributor(2020))))
    head = visit(commission.head)
    head.page.goto(reverse("workbench", args=[audit.pk, "costs"]))
    head.follow("L3").fill({"Reduced": True, "Percentage allowed": 50}).waits_for("−3,000,000.00")
    head.fill({"Reclassified": True}).field("Controllable").select_option("False")
    head.waits_for("will leave the tariff altogether")
    head.field("Ground").select_option("A1.12.1")
    head.fill({"Reasoning": "A levy that has ended.", "Evidence": "The statute."}).press("Record the finding")
    head.sees("There is a problem")
    head.fill({"I have read this": True}).press("Record the finding").sees("Lines covered: 1.")
    assert Finding.objects.get().reasoning == "A levy that has ended."

    head.follow("L2").field("Ground").select_option("9.1")
    head.fill({"Reduced": True, "Reasoning": "Too dear.", "Evidence": "Bids."})
    head.page.route("**/finding/**", lambda route: route.request.resource_type == "fetch" or route.continue_())
    head.fill({"Percentage allowed": 90}).press("Record the finding").sees("Nothing is saved yet", "Difference")
    assert Finding.objects.count() == 1

    officer = visit(commission.officer).menu("My desk").follow("The Commission's parameters").follow("Correct these")
    officer.page.locator('[name="debt_cost"]').fill("12")
    officer.waits_for("2.600").sees(audit.docket.number, "12.00").press("Save").sees("Saved.", "Not checked")
    second = visit(commission.commissioner).menu("My desk").follow("The Commission's parameters")
    second.press("They agree with the decision").sees("Checked by a second person")
    assert parameters.current().get().values["debt_cost"] == "12"
