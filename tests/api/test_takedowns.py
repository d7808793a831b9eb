"""A program takes down documents and lines, and restores them."""

from filings.proceeding import comments
from tests.api.client import Program
from tests.filings.test_takedowns import LINE, OF_LINE, addresses_of, case, public_references, told  # noqa: F401
from tests.stages import signed_in

WHY = {"reason": "A price."}


def test_a_program_takes_down_and_restores(case, commission):  # noqa: F811
    officer, version = Program.of(commission.officer), f"versions/{case.version.pk}"
    comment = comments.receive(docket=case.docket, text=f"What is {OF_LINE}?")
    before = told(signed_in(), addresses_of(case.version))
    made = [
        officer.send("post", path, WHY | more, 201).json()
        for path, more in (
            (f"{version}/documents/{case.document.pk}/takedown/", {}),
            (f"{version}/documents/{case.sheet.pk}/takedown/", {}),
            (f"claims/{case.claim.pk}/copy/takedown/", {}),
            (f"{version}/tables/costs/takedown/", {"ids": [LINE, "L175"]}),
        )
    ]
    assert told(signed_in(), addresses_of(case.version)) == {}
    page = f"http://localhost{comment.get_absolute_url()}"
    assert made[-1].pop("repeated_in") == [{"title": "Comment 1", "page": page, "descriptions": [LINE], "amounts": []}]
    assert officer.all(f"dockets/{case.docket}/takedowns/", limit=3) == made

    for each in made:
        restored = officer.post(f"takedowns/{each['id']}/restoration/", reason="No secret.")
        assert (each["restoration"], restored["restoration"]["reason"]) == (None, "No secret.")
    assert told(signed_in(), addresses_of(case.version)) == before
    officer.errors(422, "post", f"takedowns/{made[0]['id']}/restoration/", WHY)


def test_a_wrong_request_takes_nothing_down(case, commission):  # noqa: F811
    officer, path = Program.of(commission.officer), f"versions/{case.version.pk}/tables/costs/takedown/"
    assert officer.errors(400, "post", path, {"ids": []}).keys() == {"ids", "reason"}
    assert officer.errors(422, "post", path, WHY | {"ids": [LINE, "L0"]}) == {"ids": "The table has no line L0."}
    Program.of(commission.officer, can_write=False).errors(403, "post", path, WHY | {"ids": [LINE]})
    assert LINE in public_references(case.version)
