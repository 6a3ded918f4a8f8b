"""Stage 1, for Excel: calamine reads the values, and we look up what it leaves out.

Excel keeps 18.6% as 0.186 and a format, and calamine gives only the 0.186. It also gives an
empty cell for an error such as #DIV/0!, and for a formula that was never calculated. Neither is
a gap in the data. An .xlsx file is a zip of XML files, in which all three can be found.
"""

import io
import re
import struct
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .cells import Sheet, tidy_rows

BUILT_IN_PERCENT = {9, 10}  # Excel's numbers for the formats 0% and 0.00%
MOST_CELLS = 30_000_000  # calamine holds the whole rectangle in memory, empty cells included


class Workbook:
    """An .xlsx workbook with its ``archive``, or an old .xls workbook with none."""

    def __init__(self, raw: bytes, archive: ZipFile | None) -> None:
        self.book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        self.archive = archive
        if archive is None and _old_workbook_has_percentages(raw):
            raise ValueError(
                "This old (.xls) workbook has cells formatted as percentages, which would be read "
                "a hundred times too small. Save it as .xlsx."
            )

    def names(self, hidden_too: bool) -> list[str]:
        sheets = [s for s in self.book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        return [s.name for s in sheets if hidden_too or s.visible == SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        unusual = {}
        if self.archive:
            xml = _sheet_xml(self.archive, name)
            _check_extent(xml, name)
            # A program that cannot calculate saves 0 for each formula, and asks Excel to do it.
            unsure = b'fullCalcOnLoad="1"' in self.archive.read("xl/workbook.xml")
            unusual = dict(_unusual_cells(xml, _percent_styles(self.archive), unsure))
        sheet = self.book.get_sheet_by_name(name, load_merged_cells=False)
        values = sheet.to_python(skip_empty_area=False)
        rows = {line: list(map(_as_text, row)) for line, row in enumerate(values, 1)}
        for (line, column), text in unusual.items():
            row = rows.setdefault(line, [])
            row += [""] * (column + 1 - len(row))
            row[column] = text
        return Sheet(tidy_rows(sorted(rows.items())), decimal=".")


def _as_text(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _sheet_xml(archive: ZipFile, name: str) -> bytes:
    """The workbook gives each sheet an id, and a second file says where each id is kept."""
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _position(address: str) -> tuple[int, int]:
    """The line, and the column counted from 0, of an address such as B7."""
    letters = address.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(address[len(letters) :]), column - 1


def _check_extent(xml: bytes, name: str) -> None:
    def area(addresses: list[bytes]) -> int:
        lines, columns = zip((1, 0), *(_position(address.decode()) for address in addresses))
        return max(lines) * (max(columns) + 1)

    declared = re.search(rb'dimension ref="\w+:([A-Z]+\d+)"', xml)
    if declared and area([declared[1]]) <= MOST_CELLS:
        return
    if area(re.findall(rb' r="([A-Z]+\d+)"[^>/]*>', xml)) > MOST_CELLS:  # the filled cells
        raise ValueError(
            f"The sheet {name!r} has a cell very far from the rest. Ctrl+End finds it: delete it."
        )


def _shows_percent(code: str) -> bool:
    """Whether a format multiplies by 100, which a quoted or escaped sign does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def _percent_styles(archive: ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = dict.fromkeys(map(str, BUILT_IN_PERCENT), "0%")
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[custom.attrib["numFmtId"]] = custom.get("formatCode", "")
    formats = [style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(i) for i, key in enumerate(formats) if _shows_percent(codes.get(key, ""))}


def _unusual_cells(
    xml: bytes, percent: set[str], unsure: bool
) -> Iterator[tuple[tuple[int, int], str]]:
    """The position and true text of each percentage, error and uncalculated formula."""
    signs = [b"<f", b":f>", b":f ", b'"e"', b"'e'"]
    if not percent and not any(sign in xml for sign in signs):
        return  # most downloads have none, and parsing the XML is slow
    line = 0
    for row in fromstring(xml).iterfind("{*}sheetData/{*}row"):
        line, column = int(row.get("r", line + 1)), -1
        for cell in row:
            column += 1
            if text := _true_text(cell, percent, unsure):
                yield _position(cell.attrib["r"]) if "r" in cell.attrib else (line, column), text


def _true_text(cell: Element, percent: set[str], unsure: bool) -> str:
    """A cell as its reader sees it, unrounded, or nothing where calamine has it right."""
    parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
    kind, value = cell.get("t", "n"), parts.get("v")
    if kind == "e":
        return value or "#ERROR"
    if kind == "n" and "f" in parts and (not value or (unsure and value == "0")):
        return f"={parts['f']}"
    if kind == "n" and value and cell.get("s", "0") in percent:
        return f"{100 * float(value):.15g}%"
    return ""


def _old_workbook_has_percentages(raw: bytes) -> bool:
    """An .xls file is a chain of binary records: FORMAT gives a code, and XF puts it to use."""
    percent = set(BUILT_IN_PERCENT)
    for record in re.finditer(rb"\x1e\x04.\0(..)(.)\0([\0\1])", raw, re.S):
        wide = record[3] == b"\1"
        code = raw[record.end() : record.end() + ord(record[2]) * (2 if wide else 1)]
        if _shows_percent(code.decode("utf-16-le" if wide else "latin-1", "replace")):
            percent.add(int.from_bytes(record[1], "little"))
    named_style = 0b100  # Excel lists its Percent style whether or not a cell has it
    uses = (struct.unpack("<HH", use) for use in re.findall(rb"\xe0\0\x14\0..(....)", raw, re.S))
    return any(key in percent and not flags & named_style for key, flags in uses)
