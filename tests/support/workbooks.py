"""XLSX files from their XML, for what no spreadsheet would write."""

import io
import zipfile

SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
_FORMATS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_FORMATS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_FORMATS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FIXED = {
    "[Content_Types].xml": f'<Types xmlns="{_FORMATS}/package/2006/content-types">'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
    f'<Override PartName="/{STRINGS}" ContentType="{_TYPE}.sharedStrings+xml"/></Types>',
    "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}">'
    '<sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_FORMATS}/package/2006/relationships">'
    f'<Relationship Id="a" Type="{_RELATIONS}/worksheet" Target="/{SHEET}"/></Relationships>',
}


def workbook_of(sheet, strings=b"", styles=b"", method=zipfile.ZIP_DEFLATED):
    """Each is what stands inside its part's outermost element."""
    parts = {name: text.encode() for name, text in _FIXED.items()}
    for name, tag, content in (
        (SHEET, "worksheet", sheet),
        (STRINGS, "sst", strings),
        ("xl/styles.xml", "styleSheet", styles),
    ):
        parts[name] = f"<{tag} {_MAIN}>".encode() + content + f"</{tag}>".encode()
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, method, compresslevel=1)
    return file.getvalue()


def row_of(*texts):
    cells = "".join(f'<c t="str"><v>{text}</v></c>' for text in texts)
    return f"<row>{cells}</row>".encode()


def sheet_of(*rows):
    return b"<sheetData>" + b"".join(rows) + b"</sheetData>"
