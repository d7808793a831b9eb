"""The cell styles of an Excel workbook."""

from filings.intake.formats.archives import Archive
from filings.intake.formats.looks import PLAIN, USUAL_FONT, Font, Look, font_of
from filings.intake.formats.number_formats import BUILT_IN, number_format

TRUE = ("1", "true")
_LISTS = ("numFmts", "fonts", "fills", "cellXfs", "cellStyleXfs", "cellStyles", "dxfs", "extLst")


def with_property(font: Font, tag: str, attributes: dict[str, str]) -> Font:
    if tag == "strike":
        return Font(attributes.get("val", "1") in TRUE, font.legacy)
    return font_of(attributes.get("val", ""), font.struck) if tag in ("name", "rFont") else font


def read_looks(archive: Archive, path: str) -> dict[str, Look]:
    """By its index, each style that changes what a cell means."""
    codes, fonts, styles, within = dict(BUILT_IN), list[Font](), list[tuple[int, int]](), ""
    for tag, attributes in archive.elements(path):
        if tag in _LISTS:
            within = tag
        elif within == "numFmts" and tag == "numFmt":
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif within == "fonts" and tag == "font":
            fonts.append(USUAL_FONT)
        elif within == "fonts" and fonts:
            fonts[-1] = with_property(fonts[-1], tag, attributes)
        elif within == "cellXfs" and tag == "xf":
            styles.append((int(attributes.get("fontId", 0)), int(attributes.get("numFmtId", 0))))
    looks = (
        Look(fonts[font] if font < len(fonts) else USUAL_FONT, number_format(codes.get(number, "")))
        for font, number in styles
    )
    return {str(index): look for index, look in enumerate(looks) if look != PLAIN}
