from filings.models.applications import Application, Claim, Document, Ledger, Line, Version
from filings.models.parameters import ParameterSet
from filings.models.participation import Attachment, Comment, Contact, Follower, Speaker, Topic
from filings.models.proceedings import (
    Docket,
    DocketAccess,
    Entry,
    ExtraHoliday,
    FileText,
    FilingDeadline,
    Flaw,
    Hearing,
    Names,
    Stage,
)
from filings.models.sources import Mapping, Source, Undo, Upload

__all__ = [
    "Application", "Attachment", "Claim", "Comment", "Contact", "Docket", "DocketAccess", "Document", "Entry",
    "ExtraHoliday", "FileText", "FilingDeadline", "Flaw", "Follower", "Hearing", "Ledger", "Line", "Mapping",
    "Names", "ParameterSet", "Source", "Speaker", "Stage", "Topic", "Undo", "Upload", "Version",
]  # fmt: skip
