"""Finding a workbook's parts by the package's relationships, since their names are only a custom."""

import posixpath
from dataclasses import dataclass
from urllib.parse import unquote

from filings.intake.formats.archives import Archive

WORKBOOK = "xl/workbook.xml"


@dataclass(frozen=True)
class Part:
    kind: str
    """The last word of its relationship's type, which strict and transitional files share."""
    path: str


def related(archive: Archive, path: str) -> dict[str, Part]:
    """The parts that this one refers to, by ID. The empty path is the package itself."""
    folder, name = posixpath.split(path)
    parts = {}
    for _tag, attributes in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels")):
        if "Target" in attributes:
            target = posixpath.normpath(posixpath.join("/", folder, attributes["Target"].replace("\\", "/")))
            names = (target.lstrip("/"), unquote(target).lstrip("/"), attributes["Target"])
            found = next((each for each in names if each in archive), names[0])
            parts[attributes.get("Id", "")] = Part(attributes.get("Type", "").rpartition("/")[2], found)
    return parts


def _typed(archive: Archive, *endings: str) -> list[str]:
    return [
        attributes["PartName"].lstrip("/")
        for _tag, attributes in archive.elements("[Content_Types].xml")
        if "PartName" in attributes
        and attributes.get("ContentType", "").endswith(endings)
        and any(family in attributes["ContentType"] for family in ("spreadsheetml", "ms-excel"))
    ]


def workbook_path(archive: Archive) -> str:
    """Empty if the package is not a workbook."""
    typed = _typed(archive, ".main+xml", ".main")
    main = [part.path for part in related(archive, "").values() if part.kind == "officeDocument"]
    books = [path for path in main if path in typed or "workbook" in path.lower() or _has_sheets(archive, path)]
    return next((path for path in (*books, *typed, WORKBOOK, "xl/workbook.bin") if path in archive), "")


def _has_sheets(archive: Archive, path: str) -> bool:
    return any(part.kind == "worksheet" for part in related(archive, path).values())


def part_path(archive: Archive, workbook: str, kind: str) -> str:
    """Of the workbook's styles or shared strings. The archive need not have it."""
    usual = posixpath.join(posixpath.dirname(workbook), kind + posixpath.splitext(workbook)[1])
    named = [part.path for part in related(archive, workbook).values() if part.kind == kind]
    return next((path for path in (*named, *_typed(archive, f".{kind}+xml")) if path in archive), usual)


def holds_cells(part: Part) -> bool:
    return part.kind not in ("chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet")
