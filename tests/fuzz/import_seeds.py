"""Seeds and dictionaries for the fuzz checks in `imports`.

Each seed is a file that imports cleanly, behind the one byte that chooses the import's options.
"""

import json
import re
import zipfile
from datetime import UTC, datetime

from tests.support.processes import REPOSITORY
from tests.support.workbooks import row_of, sheet_of, workbook_of

# See `imports._options` for the meaning of the bits.
_PLAIN = b"\x00"
_DECIMAL = b"\x02"
_LENIENT = b"\x54"
_STYLES = (
    b'<numFmts><numFmt numFmtId="164" formatCode="00000000"/></numFmts><fonts><font/></fonts>'
    b'<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="20"/></cellXfs>'
)

CELLS = (
    *("sep=", '"', '="', "'", "\n", "\r", "\t", "\ufeff", "\u200b", "\xa0", "\u3000", "\ufdfa"),
    *("²", "\u0663", "1.23E+09", "#N/A", "total", "合计", "9999-12-31", "0001-01-01", "T23:59"),
    *("+23:59", " UTC", "-9999", " pm", "下午", "年", "24:00", "holiday", "9" * 30, "ana", "p1"),
    *(",id", ",name", ",surname", ",card", ",lost cards", ",uses", ",disabled", ",date", ",late"),
)
JSON = (
    *("null", "true", "[]", "{}", "1e999", "NaN", "-1", "4294967295", "\\ud800", "\\u0000", "²"),
    *('"acctype3":', '"pincode":', '"user":', '"list":', '"uid":', "\u0663"),
)
XML = (
    *CELLS,
    *(' t="b"', ' t="d"', ' t="e"', ' t="s"', ' s="1"', ' s="9"', ' r="ZZ9"', "<row/>", "<c/>"),
    *("<f>A1</f>", "<v/>", "1e999", "nan", "-1", "_xD800_", "&#10;", "99999999", "[h]"),
)
CALENDAR = (
    *(f";{part}=" for part in ("INTERVAL", "COUNT", "UNTIL", "BYSETPOS", "BYMONTH", "BYHOUR")),
    *(";BYMONTHDAY=31", ";BYDAY=-1SU", ";BYWEEKNO=53", ";BYYEARDAY=366", ";INTERVAL=0", "DAILY"),
    *("YEARLY", "SECONDLY", ";VALUE=DATE", ";VALUE=PERIOD", ";TZID=Own", ";RANGE=THISANDFUTURE"),
    *("\nDURATION:P", "\nDURATION:-PT1H", "\nSTATUS:CANCELLED", "\nCATEGORIES:", "\nSEQUENCE:"),
    *("\nSUMMARY:", "\nLOCATION:", "\nEXRULE:", "00010101", "99991231", "T235959Z", "\n "),
)


def people():
    staff = (
        "Staff list\n\nID,Name,Card,Lost cards,Groups,From,Until,Active,Uses\n"
        'ana,Ana García,30:2D:63:03,,"staff, 7b",2026-01-02,25 Jan 2027 5pm,x,3\n'
        "7,Zoë,B0000001;04112233445566,B0000002,,13/01/2026,2027-01-02T00:00+01:00,,\nTotal,2\n"
    )
    chinese = (
        "学号;姓;名;卡号;班级;状态;有效期至\n1.0;张;伟;B0000003;三年级、七;正常;2027年1月2日\n"
    )
    nameless = "sep=|\nname|card\nAna|302D6303\nBen|\n|B0000004\n"
    files = [staff.encode(each) for each in ("utf-8-sig", "cp1252")] + [
        staff.replace(",", "\t").encode("utf-16"),
        chinese.encode("gbk"),
        chinese.encode(),
        nameless.encode(),
    ]
    return [options + file for file in files for options in (_PLAIN, _LENIENT)]


def uhppoted():
    return [
        _DECIMAL + b"Card Number\tPIN\tFrom\tTo\tFront Door\tGarage\n"
        b"808280835\t\t2020-01-01\t2099-12-31\tN\tY\n10058400\t75\t2020-01-01\t2099-12-31\t29\tN\n",
        _DECIMAL + b"Card Number\tFrom\tTo\tmain\n10058400\t2020-01-01\t2020-12-31\tY\n",
    ]


def esp_rfid():
    users = [
        {"uid": "b0000001", "username": "Ben", "acctype": 1, "acctype2": 1, "validuntil": 42**5},
        {"uid": "302d6303", "user": "Ana", "acctype": 99, "validsince": 1, "pincode": "1"},
        {"uid": "edba996", "username": "undefined", "acctype": 0},
    ]
    backups = ({"type": "esp-rfid-userbackup", "list": each} for each in (users, users[:2]))
    return [_LENIENT + json.dumps(backup).encode() for backup in backups]


def lessons():
    (example,) = re.findall(
        "(?s)```csv\n(Subject.*?)```", (REPOSITORY / "docs/importing-timetables.md").read_text()
    )
    tables = [
        example.replace("Room 12", "lab"),
        "id,room,class,day,time,late,term start,term end,cancelled\n"
        "b,lab,7b,mon-wed,9-10am,9,2098-09-01,2099-06-30,2099-01-05;2099-01-06\n",
        "课程;教室;班级;日期;时间\n数学;101;一班;2099年1月5日;下午2:00-2:45\n",
    ]
    return [options + table.encode() for table in tables for options in (_PLAIN, _LENIENT)]


def _people_parts():
    sheet = b'<dimension ref="A1:D3"/>' + sheet_of(
        row_of("ID", "Name", "Card", "Until"),
        b'<row r="2"><c r="A2"><v>7</v></c><c r="B2" t="s"><v>0</v></c>'
        b'<c r="C2" s="2"><v>123456</v></c><c r="D2" s="1"><v>46400</v></c></row>',
        b'<row><c><f>1+7</f><v>8</v></c><c t="inlineStr"><is><t>Ben</t></is></c></row>',
    )
    merged = b'<mergeCells><mergeCell ref="D2:D3"/></mergeCells>'
    return sheet + merged, "<si><t>Zoë</t></si>".encode(), _STYLES


def people_sheets():
    return [options + b"\0".join(_people_parts()) for options in (_PLAIN, _LENIENT)]


def lesson_sheets():
    sheet = sheet_of(
        row_of("Subject", "Room", "Day", "Start", "End", "Term end"),
        b'<row><c t="s"><v>0</v></c><c><v>101</v></c><c><v>1</v></c><c s="3"><v>0.375</v></c>'
        b'<c t="str"><v>9.50</v></c><c s="1"><v>72000</v></c></row>',
    )
    return [_LENIENT + b"\0".join([sheet, b"<si><t>Biology</t></si>", _STYLES])]


def archives():
    methods = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    return [_PLAIN + workbook_of(*_people_parts(), method=method) for method in methods]


def calendars():
    # Only the next two years are imported.
    year = datetime.now(UTC).year + 1
    zone = (
        "BEGIN:VTIMEZONE\nTZID:Own\nBEGIN:STANDARD\nDTSTART:19701025T030000\nTZOFFSETFROM:+0200\n"
        "TZOFFSETTO:+0100\nRRULE:FREQ=YEARLY;BYMONTH=10;BYDAY=-1SU\nEND:STANDARD\nBEGIN:DAYLIGHT\n"
        "DTSTART:19700329T020000\nTZOFFSETFROM:+0100\nTZOFFSETTO:+0200\n"
        "RRULE:FREQ=YEARLY;BYMONTH=3;BYDAY=-1SU\nEND:DAYLIGHT\nEND:VTIMEZONE\n"
    )

    def event(*lines):
        return "\n".join(
            ["BEGIN:VEVENT\nUID:1\nSUMMARY:数学\nLOCATION:lab", *lines, "END:VEVENT\n"]
        )

    start = f"{year}0301T090000"
    hour = "DURATION:PT1H"
    bodies = [
        event(f"DTSTART:{start}", hour, "RRULE:FREQ=WEEKLY;BYDAY=MO,FR;COUNT=5", "CATEGORIES:8a"),
        zone + event(f"DTSTART;TZID=Own:{start}", hour, f"RRULE:FREQ=DAILY;UNTIL={year}0305"),
        event(f"DTSTART:{start}Z", hour, "RRULE:FREQ=MONTHLY", f"EXDATE:{year}0401T090000Z")
        + event(f"RECURRENCE-ID:{start}Z", f"DTSTART:{year}0302T140000Z", hour),
        event(f"DTSTART;TZID=Europe/London:{start}", f"DTEND:{year}0301T095000Z", f"RDATE:{start}"),
        event(f"DTSTART;VALUE=DATE:{year}0301"),
    ]
    return [_LENIENT + f"BEGIN:VCALENDAR\n{body}END:VCALENDAR\n".encode() for body in bodies]
