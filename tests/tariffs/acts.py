"""Steps that the tests of acts share. The plain distributor's tariffs are for 2021 to 2023."""

import re
from datetime import date

from filings.proceeding.calendar import Calendar
from tariffs import determinations, waiting
from tests import stages
from tests.cycles import plain


def heard(cycle):
    return stages.heard(cycle.commission, cycle.submit(cycle.draft(plain.distributor(2020))), cycle.clock)


def write(actor, docket, reasoning="Reasons.", first=date(2021, 1, 1), last=date(2023, 12, 31), **more):
    return determinations.draft(
        actor=actor, docket=docket, reasoning=reasoning, valid_from=first, valid_until=last, **more
    )


def desk(user):
    return [task.label for task in waiting.tasks_for(user, Calendar())]


def words(url, user=None):
    return " ".join(re.sub(r"<[^>]+>", " ", stages.signed_in(user).get(url).text.split("<main")[1]).split())
