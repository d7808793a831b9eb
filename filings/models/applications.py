from decimal import Decimal
from functools import cached_property
from typing import Any, TypedDict
from uuid import uuid4

from django.apps import apps
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.languages import in_language
from core.models import Licensee, StoredFile, User, Visibility
from core.protection import frozen_with_parent, immutable
from rulebook.ledgers.summary import Summary
from rulebook.ledgers.tables import TABLES, Table
from rulebook.methodologies import EVERY_FILING
from rulebook.methodology import OTHER_DOCUMENT, DocumentKind, Frame, Methodology

_OF_SUBMITTED_VERSION = (
    "SELECT FROM {rows} r JOIN filings_version v ON v.id = r.version_id WHERE v.submitted_at IS NOT NULL"
)
OF_SUBMITTED_LEDGER = (
    "SELECT FROM (SELECT DISTINCT ledger_id FROM {rows}) r JOIN filings_ledger l ON l.id = r.ledger_id "
    "JOIN filings_version v ON v.id = l.version_id WHERE v.submitted_at IS NOT NULL"
)


class Application(models.Model):
    class Exemption(models.TextChoices):
        ADJUSTMENT = "adjustment", _("An adjustment during the regulatory period")
        MERGER = "merger", _("A merger of licensees")
        FIRST_TARIFF = "first_tariff", _("The first tariff under this methodology")

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="applications")
    methodology_id = models.CharField(max_length=60)
    year = models.PositiveSmallIntegerField()
    period_years = models.PositiveSmallIntegerField()
    created_at = models.DateTimeField(default=timezone.now)

    @property
    def methodology(self) -> Methodology:
        return EVERY_FILING[self.methodology_id]

    @property
    def period(self) -> str:
        years = Frame(self.methodology, self.year, self.period_years).years
        return f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])

    @property
    def subject(self) -> str:
        return f"{gettext(self.methodology.title)}, {self.period}"


class Version(models.Model):
    """An application's content: a draft until it is submitted, and frozen from then on."""

    application = models.ForeignKey(Application, models.CASCADE, related_name="versions")
    number = models.PositiveSmallIntegerField()
    visibility = models.CharField(max_length=10, choices=Visibility, default=Visibility.LICENSEE)
    revision = models.PositiveIntegerField(default=0)
    """Counts the changes to a draft, so that a signatory certifies exactly what they saw."""

    title = models.CharField(max_length=200, blank=True)
    title_ka = models.CharField(max_length=200, blank=True)
    summary = models.TextField(blank=True)
    summary_ka = models.TextField(blank=True)
    exemption = models.CharField(max_length=20, choices=Application.Exemption, blank=True)
    tariff_expires_on = models.DateField(null=True)
    units: Any = models.JSONField(default=list)
    deregulated_units: Any = models.JSONField(default=list)
    figures: Any = models.JSONField(default=dict)
    origins: Any = models.JSONField(default=dict)
    """By figure, the `text` and perhaps the `url` of where it came from, if it was not typed in."""
    explanations: Any = models.JSONField(default=dict)
    """By warning, its `message` and the licensee's `answer`."""

    statements: Any = models.JSONField(default=dict)
    """By table, the total that the financial statements give for it."""

    submitted_at = models.DateTimeField(null=True)
    certified_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    digest = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["application", "number"], name="version_numbers"),
            models.UniqueConstraint(fields=["application"], condition=models.Q(submitted_at=None), name="one_draft"),
        ]
        triggers = immutable("OLD.submitted_at IS NOT NULL", but=("visibility",))

    def get_absolute_url(self) -> str:
        return reverse("version" if self.submitted_at else "draft", args=[self.pk])

    @property
    def frame(self) -> Frame:
        of = self.application
        return Frame(of.methodology, of.year, of.period_years, tuple(self.units), tuple(self.deregulated_units))

    @property
    def values(self) -> dict[str, Decimal]:
        return {key: Decimal(value) for key, value in self.figures.items()}

    @property
    def line_count(self) -> int:
        return sum(ledger.count for ledger in self.ledgers.only("version", "facets"))

    @property
    def heading(self) -> str:
        return in_language(self.title, self.title_ka) or self.application.subject

    @property
    def plain_summary(self) -> str:
        return in_language(self.summary, self.summary_ka)


class Ledger(models.Model):
    """One table of a version. Without lines, it declares that there is nothing to report."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="ledgers")
    table = models.CharField(max_length=20)
    revision = models.PositiveIntegerField(default=0)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    sheet = models.CharField(max_length=100, blank=True)
    """The file and the sheet are those of its first source."""
    sums: Any = models.JSONField(default=dict)
    facets: Any = models.JSONField(default=list)
    """The count and amount of lines by category, unit, activity, year and confidentiality."""
    warnings: Any = models.JSONField(default=list)
    """Those of its sources, and of its sources taken together."""
    notes: Any = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "table"], name="one_ledger_a_table")]
        ordering = [models.Case(*(models.When(table=name, then=place) for place, name in enumerate(TABLES)))]
        triggers = frozen_with_parent(_OF_SUBMITTED_VERSION)

    def get_absolute_url(self) -> str:
        return reverse("ledger" if self.version.submitted_at else "draft-table", args=[self.version_id, self.table])

    @property
    def declared(self) -> Table:
        return TABLES[self.table]

    @cached_property
    def summary(self) -> Summary:
        return Summary.from_json(self.sums)

    @property
    def count(self) -> int:
        return sum(facet["count"] for facet in self.facets)

    @property
    def confidential_count(self) -> int:
        return sum(facet["count"] for facet in self.facets if facet["confidential"])

    @property
    def total(self) -> Decimal:
        return sum((Decimal(facet["amount"]) for facet in self.facets), Decimal(0))


class Line(models.Model):
    """One row of a ledger.

    `cells`, `document` and `counterparty` are the record; the other fields repeat parts of it for searching and sorting.
    """

    BY_HAND = 0

    # The trigger and the services keep lines with their ledger; a foreign key check on each would slow large uploads.
    ledger = models.ForeignKey(Ledger, models.DO_NOTHING, related_name="lines", db_index=False, db_constraint=False)
    number = models.PositiveIntegerField()
    """Its place in the table. For a table from one sheet, that is its row there."""
    source = models.PositiveSmallIntegerField(default=1)
    """The number of its source, or BY_HAND."""
    row = models.PositiveIntegerField(null=True)
    """Its row in that source, where that is not its number."""
    reference = models.CharField(max_length=100, db_collation="C")
    cells: Any = models.JSONField()
    document = models.TextField(default="")
    counterparty = models.TextField(default="")
    """These two are for the parties only. They stand apart so that nothing which shows `cells` can give them away."""
    edited = models.BooleanField(default=False)
    caption = models.TextField()
    category = models.CharField(max_length=30)
    unit = models.CharField(max_length=40)
    activity = models.CharField(max_length=10)
    year = models.PositiveSmallIntegerField()
    amount = models.DecimalField(max_digits=36, decimal_places=20)
    confidential = models.BooleanField()
    group = models.CharField(max_length=200, db_collation="C")
    words = models.GeneratedField(expression=Lower("caption"), output_field=models.TextField(), db_persist=True)
    """Folding the case of each caption during a search would take longer than the search."""
    book_words = models.TextField(default="")
    """Its account, that account's name and its date, in lower case."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ledger", "reference"], name="line_references")]
        indexes = [
            models.Index(fields=["ledger", "number"], name="lines_in_order"),
            models.Index(fields=["ledger", "amount"], name="lines_by_amount"),
        ]
        triggers = frozen_with_parent(OF_SUBMITTED_LEDGER)

    @property
    def row_in_file(self) -> int:
        return self.row or self.number


class Document(models.Model):
    version = models.ForeignKey(Version, models.CASCADE, related_name="documents")
    kind = models.CharField(max_length=30)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = frozen_with_parent(_OF_SUBMITTED_VERSION)

    @property
    def declared(self) -> DocumentKind:
        return next(
            (kind for kind in self.version.application.methodology.documents if kind.code == self.kind), OTHER_DOCUMENT
        )


class Claim(models.Model):
    """A claim that a document, a whole table, or the lines marked in a table are a secret."""

    class Ruling(models.TextChoices):
        PENDING = "pending", _("Awaiting the Commission's ruling")
        UPHELD = "upheld", _("Upheld")
        REJECTED = "rejected", _("Rejected")

    version = models.ForeignKey(Version, models.CASCADE, related_name="claims")
    document = models.OneToOneField(Document, models.CASCADE, null=True, related_name="claim")
    table = models.CharField(max_length=20, blank=True)
    whole_table = models.BooleanField(default=False)
    reason = models.TextField()
    ruling = models.CharField(max_length=10, choices=Ruling, default=Ruling.PENDING)
    ruling_reason = models.TextField(blank=True)
    public_copy = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["version", "table", "whole_table"], condition=models.Q(document=None), name="one_claim_a_table"
            )
        ]

    @property
    def withholds(self) -> bool:
        return self.ruling != self.Ruling.REJECTED

    @property
    def subject(self) -> str:
        """Never a file's name, which may itself tell the secret."""
        if self.document:
            return gettext(self.document.declared.label)
        table = gettext(TABLES[self.table].label)
        return table if self.whole_table else gettext("%(table)s: the lines marked confidential") % {"table": table}


class TakenLine(TypedDict):
    reference: str
    caption: str
    amount: str
    is_sole_with_caption: bool
    """No line that stayed up had its caption, so the caption alone tells it in another version."""


class Takedown(models.Model):
    """A file, some lines, an edition of minutes or a comment, kept from the public after it was published."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    version = models.ForeignKey(Version, models.PROTECT, related_name="takedowns")
    """Where it was noticed, or the docket's latest. It holds in the licensee's other versions too."""
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="+")
    entry = models.ForeignKey("filings.Entry", models.PROTECT, null=True, related_name="+")
    comment = models.ForeignKey("filings.Comment", models.PROTECT, null=True, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    """With an entry or a comment, it means that only this attachment is down."""
    table = models.CharField(max_length=20, blank=True)
    lines: Any = models.JSONField(default=list)
    """Each is a `TakenLine`."""
    line_count = models.PositiveIntegerField(default=0)
    reason = models.TextField()
    """For the parties."""
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["at", "id"]
        triggers = immutable()

    def get_absolute_url(self) -> str:
        """The page that has its marker."""
        return (self.entry or self.comment or self.version).get_absolute_url()

    @property
    def stands(self) -> bool:
        return not hasattr(self, "restoration")

    @property
    def subject(self) -> str:
        """For the public: never a file's name or a line's ID, which may themselves tell the secret."""
        if self.document:
            return gettext(self.document.declared.label)
        if self.claim:
            return gettext("%(subject)s (the redacted copy)") % {"subject": self.claim.subject}
        if self.entry:
            text = gettext("Minutes in entry %(number)s") % {"number": self.entry.number}
        elif self.comment:
            text = gettext("Comment %(number)s") % {"number": self.comment.number}
        else:
            return gettext("%(table)s (lines: %(count)s)") % {
                "table": gettext(TABLES[self.table].label),
                "count": self.line_count,
            }
        return gettext("%(subject)s (an attachment)") % {"subject": text} if self.file_id else text

    @property
    def content(self) -> str:
        """For the parties."""
        return self.file.name if self.file else ", ".join(line["reference"] for line in self.lines)


class Restoration(models.Model):
    takedown = models.OneToOneField(Takedown, models.PROTECT, related_name="restoration")
    reason = models.TextField()
    """For the parties."""
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = immutable()


def __getattr__(name: str) -> Any:
    """`Upload` and `Mapping` can be imported from here too. Their own module builds on this one."""
    if name in ("Upload", "Mapping"):
        return apps.get_model("filings", name)
    raise AttributeError(name)
