"""Builds XLSX files from raw XML, so that tests can make files that no spreadsheet would write."""

import io
import zipfile

# The paths of two parts in the archive.
SHEET = "xl/worksheets/sheet1.xml"
STRINGS = "xl/sharedStrings.xml"

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN_XMLNS = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONSHIPS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE_PREFIX = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FIXED_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE_PREFIX}.sheet.main+xml"/>'
    f'<Override PartName="/{STRINGS}" ContentType="{_TYPE_PREFIX}.sharedStrings+xml"/></Types>',
    "xl/workbook.xml": f'<workbook {_MAIN_XMLNS} xmlns:r="{_RELATIONSHIPS}">'
    '<sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    f'<Relationship Id="a" Type="{_RELATIONSHIPS}/worksheet" Target="/{SHEET}"/></Relationships>',
}


def workbook_of(sheet, strings=b"", styles=b"", method=zipfile.ZIP_DEFLATED):
    """Return an XLSX file with one sheet, compressed by the ZIP `method`.

    `sheet`, `strings` and `styles` are each the XML inside the root element of that part.
    """
    parts = {name: text.encode() for name, text in _FIXED_PARTS.items()}
    for name, tag, content in (
        (SHEET, "worksheet", sheet),
        (STRINGS, "sst", strings),
        ("xl/styles.xml", "styleSheet", styles),
    ):
        parts[name] = f"<{tag} {_MAIN_XMLNS}>".encode() + content + f"</{tag}>".encode()
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, method, compresslevel=1)
    return file.getvalue()


def row_of(*texts):
    cells = "".join(f'<c t="str"><v>{text}</v></c>' for text in texts)
    return f"<row>{cells}</row>".encode()


def sheet_of(*rows):
    return b"<sheetData>" + b"".join(rows) + b"</sheetData>"
