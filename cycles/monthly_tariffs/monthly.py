"""The monthly generation tariff of a guaranteed capacity source (Annex 3, Art. 14¹(2) to (5))."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import events, locks
from core.access import Refused, require
from core.models import Licensee, Role, User, Visibility
from cycles import access, letters, statements
from cycles.models import GasContract, GasSource, MonthlyDatum, MonthlyTariff
from cycles.monthly_tariffs import transition
from cycles.statements import Sourced
from filings.applications import documents
from filings.proceeding.calendar import Calendar
from rulebook.figures import Figure
from rulebook.methodologies import short_filings
from rulebook.methodology import Frame
from rulebook.text import plain

CONTRACT_DAY, DATA_DAY = 15, 7
RATES = (short_filings.GAS_TRANSPORT, short_filings.GAS_DISTRIBUTION, short_filings.FEE_COEFFICIENT)
"""The Commission's own, set by other acts."""
Kind = MonthlyDatum.Kind


def next_month(month: date) -> date:
    return (month.replace(day=1) + timedelta(days=32)).replace(day=1)


def frame_for(month: date) -> Frame:
    return Frame(short_filings.MONTHLY_GENERATION, month.year, 1)


def reporter(source: GasSource, kind: str) -> int:
    return source.dispatcher_id if kind == Kind.ENERGY else source.transporter_id


@dataclass(frozen=True)
class Month:
    source: GasSource
    start: date
    contracts: list[GasContract]
    data: list[MonthlyDatum]
    tariffs: list[MonthlyTariff]

    @property
    def has_ended(self) -> bool:
        return next_month(self.start) <= timezone.localdate()

    @property
    def contract(self) -> GasContract | None:
        return next((each for each in reversed(self.contracts) if each.state == GasContract.State.CONSENTED), None)

    @property
    def lacks_contract(self) -> bool:
        return all(each.state == GasContract.State.REFUSED for each in self.contracts)

    @property
    def latest(self) -> dict[str, MonthlyDatum]:
        return {each.kind: each for each in self.data}

    @property
    def basis(self) -> list[int] | None:
        """None until the information is complete."""
        if self.contract is None or len(self.latest) < len(Kind):
            return None
        return [self.contract.pk, *(self.latest[kind].pk for kind in Kind)]

    @property
    def awaits_publication(self) -> bool:
        return self.basis is not None and not (self.tariffs and self.tariffs[-1].basis == self.basis)

    def contract_due(self, calendar: Calendar) -> date:
        return calendar.on_or_after(self.start.replace(day=CONTRACT_DAY))

    def data_due(self, calendar: Calendar) -> date:
        return calendar.on_or_after(next_month(self.start).replace(day=DATA_DAY))

    def publication_due(self, calendar: Calendar) -> date:
        return calendar.working_days_after(max(each.received_on for each in self.data), 1)


def months(source: GasSource) -> Iterator[Month]:
    """From the first to the present one."""
    contracts, data = list(source.contracts.all()), list(source.data.all())
    tariffs, start = list(source.tariffs.all()), source.first_month
    while start <= timezone.localdate():
        yield Month(
            source,
            start,
            [each for each in contracts if each.first_month <= start <= each.last_month],
            [each for each in data if each.month == start],
            [each for each in tariffs if each.month == start],
        )
        start = next_month(start)


def month_of(source: GasSource, start: date) -> Month:
    found = next((month for month in months(source) if month.start == start), None)
    if found is None or not found.has_ended:
        raise Refused(_("Choose a month that has ended, since the source began."))
    return found


@transaction.atomic
def add_source(
    *, actor: User, licensee: Licensee, name: str, dispatcher: Licensee, transporter: Licensee, first_month: date
) -> GasSource:
    require(actor, *access.DECIDERS)
    locks.hold(f"cycle of {licensee.pk}")
    transition.check_first_month(first_month)
    if GasSource.objects.filter(licensee=licensee, name=name).exists():
        raise Refused(_("The licensee already has a source of this name."), field="name")
    source = GasSource.objects.create(
        licensee=licensee,
        name=name,
        dispatcher=dispatcher,
        transporter=transporter,
        first_month=first_month.replace(day=1),
    )
    events.record(actor, "gas_source.added", source)
    return source


@transaction.atomic
def submit_contract(
    *, actor: User, source: GasSource, first_month: date, last_month: date, price: Decimal, settlement: str, file: File
) -> GasContract:
    access.require_own(actor, source.licensee_id, Role.SIGNATORY)
    access.check_amount(price, "price")
    first_month, last_month = first_month.replace(day=1), last_month.replace(day=1)
    if last_month < first_month:
        raise Refused(_("The last month cannot be before the first."), field="last_month")
    contract = source.contracts.create(
        first_month=first_month,
        last_month=last_month,
        price=price,
        settlement=settlement,
        file=documents.store(file),
        due_on=Month(source, max(first_month, source.first_month), [], [], []).contract_due(Calendar()),
    )
    events.record(actor, "gas_contract.submitted", contract, file=contract.file.sha256)
    return contract


@transaction.atomic
def answer_contract(*, actor: User, contract: GasContract, consent: bool, reason: str = "") -> None:
    require(actor, *access.DECIDERS)
    if not consent and not reason:
        raise Refused(_("Give the reason for refusing."), field="reason")
    state = GasContract.State.CONSENTED if consent else GasContract.State.REFUSED
    if not GasContract.objects.filter(pk=contract.pk, state=GasContract.State.WAITING).update(
        state=state, conditions=reason
    ):
        raise Refused(_("The request has already been answered."))
    letters.tell_licensee(contract.source.licensee, contract.source, gettext_lazy("The Commission has answered."))
    events.record(actor, f"gas_contract.{state}", contract)


@transaction.atomic
def send_datum(
    *,
    actor: User,
    source: GasSource,
    month: date,
    kind: str,
    value: Decimal,
    file: File,
    corrected_because: str = "",
    corrected_on: date | None = None,
) -> MonthlyDatum:
    """A correction is due by the working day after the one on which it was made."""
    access.require_own(actor, reporter(source, kind))
    access.check_amount(value, "value")
    locks.hold(f"gas source {source.pk}")
    found, calendar, today = month_of(source, month), Calendar(), timezone.localdate()
    if kind == Kind.ENERGY and not value:
        raise Refused(_("A tariff divides costs by this volume, so it must be above zero."), field="value")
    due_on = found.data_due(calendar)
    if kind in found.latest:
        if not corrected_because:
            raise Refused(_("Say why the figure is corrected."), field="corrected_because")
        if corrected_on and corrected_on > today:
            raise Refused(_("The day cannot be in the future."), field="corrected_on")
        due_on = calendar.working_days_after(corrected_on or today, 1)
    datum = source.data.create(
        month=month,
        kind=kind,
        value=value,
        file=documents.store(file),
        corrected_because=corrected_because,
        is_late=today > due_on,
    )
    events.record(actor, "monthly_datum.sent", datum, kind=kind, value=value, file=datum.file.sha256)
    return datum


def rates_for(source: GasSource, month: date) -> tuple[Figure, ...]:
    """What the Commission enters when it publishes the month."""
    return (*RATES, short_filings.YEARLY_GAS_PRICE) if transition.may_keep_yearly_price(source, month) else RATES


def last_rates(source: GasSource, month: date) -> dict[str, Decimal]:
    last = source.tariffs.filter(month__lte=month).last()
    figures = statements.from_json(last.statement.figures) if last else {}
    return {figure.name: figures[figure.name].value for figure in rates_for(source, month) if figure.name in figures}


@transaction.atomic
def publish(
    *,
    actor: User,
    source: GasSource,
    month: date,
    rates: Mapping[str, Decimal | None],
    reason: str = "",
    seen: str | None = None,
) -> MonthlyTariff:
    """Publish the month's tariff, or a revision beside the earlier one."""
    require(actor, *access.DECIDERS)
    locks.hold(f"gas source {source.pk}")
    found = month_of(source, month)
    if found.basis is None or found.contract is None:
        raise Refused(_("The tariff needs a contract with consent, the energy delivered and the gas bought."))
    if seen is not None and seen != str(found.basis):
        raise Refused(_("The data have changed since you opened this page. Check them again."))
    if found.tariffs and not reason:
        raise Refused(_("Say why the tariff is revised."), field="reason")
    transition.check_yearly_price(source, month, rates.get(short_filings.YEARLY_GAS_PRICE.name))
    url = source.get_absolute_url()
    figures = {
        f.name: Sourced(value, _("The Commission's rates"))
        for f in rates_for(source, month)
        if (value := rates.get(f.name)) is not None
    }
    figures[short_filings.GAS_PRICE.name] = Sourced(Decimal(plain(found.contract.price)), _("Gas contract"), url)
    for kind, sender in ((Kind.ENERGY, source.dispatcher), (Kind.GAS, source.transporter)):
        figures[kind.value] = Sourced(Decimal(plain(found.latest[kind].value)), str(sender), url)
    tariff = source.tariffs.create(
        month=month,
        revision=len(found.tariffs),
        basis=found.basis,
        revised_because=reason if found.tariffs else "",
        statement=statements.make(source.licensee, frame_for(month), figures, Visibility.PUBLIC),
        due_on=found.publication_due(Calendar()) if found.awaits_publication else timezone.localdate(),
    )
    letters.tell_licensee(source.licensee, source, gettext_lazy("A monthly tariff is published."))
    events.record(actor, "monthly_tariff.published", tariff, digest=statements.digest_of(tariff.statement))
    return tariff
