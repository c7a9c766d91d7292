"""The shapes of all that the bridge stores, after one morning that uses each kind of record."""

import contextlib
import json
import re
import sqlite3
import time
import zipfile
import zlib

from tests.support import signing
from tests.support.building import ANA, BEN, MATHS, STRANGER
from tests.support.clock import MONDAY

LOST_CARD, CARL = "0A0B0C0D", "C1C2C3C4"
READERS = [
    {"id": "till", "door": None},
    {"id": "front", "direction": "in"},
    {"id": "exit", "direction": "out"},
    {"id": "class", "door": None, "room": "lab"},
    {"id": "desk", "door": None, "room": "office"},
]
ROOMS = {"lab": {}, "office": {"mode": "visits"}}
OPEN_HOURS = {"days": "mon", "from": "07:00", "to": "18:00"}
JSON_COLUMNS = {("events", "record"), ("notes", "value"), ("wallet_requests", "request")} | {
    (table, "record")
    for table in ("people", "groups", "holidays", "lessons", "imported_people", "imported_lessons")
}
# Which rows these tables hold at a given moment depends on timing, so a test of their own looks at
# every row that is ever written to them.
TIMING_DEPENDENT_TABLES = {"erasures", "news", "outages"}


def fill_roster(rig):
    schedule = [{"days": ["mon", "tue"], "from": "07:00", "to": "18:00"}]
    rig.ok("group/set", group={"id": "7b", "doors": ["main"], "schedule": schedule})
    holiday = {"id": "winter", "from": "2040-12-24", "to": "2040-12-26", "yearly": True}
    rig.ok("holiday/set", holiday=holiday)
    validity = {"valid_from": "2040-01-01", "valid_until": "2040-06-30"}
    rig.set_person(name="Ana García", cards=[ANA, LOST_CARD], groups=["7b"], uses=5, **validity)
    rig.ok("person/lose_card", uid=LOST_CARD)
    rig.set_person(id="ben", name="张伟", cards=[BEN], groups=["7b"], enabled=False)
    rig.ok("lesson/set", lesson=MATHS | validity | {"late_after_minutes": 10})
    rig.ok("lesson/cancel", lesson="maths", date="2040-01-09")


def import_files(rig):
    people, lessons = (rig.config.with_name(name) for name in ("people.csv", "lessons.csv"))
    people.write_text("ID,Naam,Class,Laser\ndora,Dora,8a,x\neli,Eli,8a,\n")
    rig.command("people", "import", people, "--column", "Naam=name", "--column", "Laser=group")
    people.write_text("ID,Name\ndora,Dora\n")
    rig.command("people", "import", people, "--disable-missing", "--within", "8a")
    lessons.write_text("ID,Class,Day,Time\nart,8a,Fri,9:00-9:50\n")
    rig.command("lessons", "import", lessons)


def use_door(rig):
    rig.set_person(id="carl", name="Carl", cards=[CARL])
    for uid in (ANA, LOST_CARD, STRANGER, CARL):
        rig.tap(uid, "front")
    rig.ok("door/lock", door="main")
    rig.ok("door/lock", door="side")  # The door's note then holds the hours that were cut short.
    rig.ok("person/remove", person="carl")


def attend(rig):
    rig.tap_at("08:10", reader="desk")
    rig.tap_at("08:40", reader="desk")
    rig.ok("visit/correct", visit=1, to=f"{MONDAY}T08:45", note="Stayed on", by="Eva")
    rig.tap_at("09:01", reader="class")
    rig.ok("attendance/mark", lesson="maths", person="ben", status="excused", note="Ill", by="Eva")
    rig.set_time("10:00")


def pay(rig):
    rig.place(ANA)
    rig.mqtt.wait("event/card_tapped/till")
    order = {"reader": "till", "wallet": "lunch"}
    rig.ok("wallet/init", **order, id="first", amount=500)
    rig.ok("wallet/debit", **order, id=2, amount=350, uid=ANA)
    assert rig.error_code("wallet/debit", **order, id="third", amount=900) == "insufficient_funds"


def lock_down(rig):
    """Begin the lockdown of all doors, and take the door `back` out of it."""
    rig.ok("door/mode", door="main", mode="lockdown")
    rig.ok("bridge/lockdown", on=True)
    rig.ok("door/mode", door="back", mode="normal")


def send_signed_request(rig, clock):
    config = json.loads(rig.config.read_text())
    rig.config.write_text(json.dumps(config | {"secret": signing.SECRET}))
    announcements = len(rig.mqtt.on("status"))
    rig.bridge.reload()
    rig.bridge.wait_log("config: reloaded")
    # A new secret makes the bridge connect again, and a request sent meanwhile would be lost.
    rig.mqtt.wait("status", announcements + 1)
    rig.mqtt.wait_status("online")
    ahead = clock.seconds() - time.time()
    request = signing.request("door/lock", ahead=ahead, id="signed", door="back")
    assert rig.mqtt.ask("door/lock", request)["status"] == "ok"


def schema_of(database):
    """Return the format's numbers, and each SQL statement with one column on a line."""
    lines = []
    for pragma in ("application_id", "user_version"):
        (value,) = database.execute(f"PRAGMA {pragma}").fetchone()
        lines.append(f"PRAGMA {pragma} = {value};")
    for (sql,) in database.execute(
        "SELECT sql FROM sqlite_master WHERE sql NOT NULL ORDER BY name"
    ):
        lines.append(sql.replace("\n    ", "\n") + ";")
    return "\n".join(lines) + "\n"


def rows_of(database):
    """Return each row as `{table: {column: value}}`, with JSON columns parsed."""
    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'"
    tables = {name for (name,) in database.execute(query)} - TIMING_DEPENDENT_TABLES
    rows = []
    for table in tables:
        for row in database.execute(f"SELECT * FROM {table}"):
            cells = {column: parsed(table, column, value) for column, value in dict(row).items()}
            if table == "meta":
                cells = {cells["name"]: cells["value"]}
            rows.append({table: cells})
    return rows


def parsed(table, column, value):
    if (table, column) in JSON_COLUMNS:
        return json.loads(value)
    return value.hex() if isinstance(value, bytes) else value


def databases_in(data_dir):
    observed = {}
    for name in ("tapgate.db", "access.db"):
        with contextlib.closing(sqlite3.connect(data_dir / name)) as database:
            database.row_factory = sqlite3.Row
            observed[f"{name}.schema.sql"] = schema_of(database)
            observed[f"{name}.rows.jsonl"] = rows_of(database)
    return observed


def sequence_format(path):
    """Return the line of `tapgate.seq`, with a word for each part that has its promised form."""
    line = path.read_text()
    checksum = zlib.crc32(line.rpartition(" ")[0].encode())
    line = line.replace(f" {checksum:08x}\n", " <CRC-32 of the rest>\n")
    line = re.sub(r"^[0-9a-f]{16} ", "<journal id> ", line)
    return re.sub(r"\b\d{19}\b", "<19 digits>", line)


def small_files_in(data_dir):
    lockdown = (data_dir / "lockdown.json").read_bytes()
    seen = (data_dir / "requests.seen").read_bytes()
    return {
        "lockdown.json": {"bytes": len(lockdown), "content": json.loads(lockdown)},
        "requests.seen": {"bytes": len(seen), "header": seen[:32].decode()},
        "tapgate.seq": sequence_format(data_dir / "tapgate.seq"),
    }


def backup_contents(path):
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("backup.json"))
        return {"members": sorted(archive.namelist()), "backup.json": manifest}


def trace_lines(path):
    """Return the lines of a trace, with placeholders for the bytes and their times."""
    placeholders = {"at": "<number>", "tx": "<hex>", "rx": "<hex>"}
    records = map(json.loads, path.read_text().splitlines())
    return [
        {key: placeholders.get(key, value) for key, value in record.items()} for record in records
    ]


def test_stored_files_keep_their_shapes(plan, clock, golden, tmp_path):
    rig = plan(
        *READERS,
        rooms=ROOMS,
        others={"back": {}, "side": {"open_hours": OPEN_HOURS}},
        config={"backups": "off"},
        anti_passback="enforce",
        unlock_seconds=86_400,
    )
    rig.clock = clock
    clock.set_wall("08:00")
    rig.start(trace=tmp_path / "trace")
    fill_roster(rig)
    import_files(rig)
    attend(rig)
    use_door(rig)
    pay(rig)
    lock_down(rig)
    send_signed_request(rig, clock)
    rig.stop()
    assert rig.command("backup", tmp_path / "backup.zip").returncode == 0

    data_dir = tmp_path / "data"
    golden(
        {
            **databases_in(data_dir),
            "small_files.json": small_files_in(data_dir),
            "backup.json": backup_contents(tmp_path / "backup.zip"),
            "trace.jsonl": trace_lines(tmp_path / "trace"),
        }
    )


def copy_inserted_rows(path):
    """Add triggers that copy each new row of a timing-dependent table to `all_<table>`."""
    with contextlib.closing(sqlite3.connect(path)) as database:
        for table in TIMING_DEPENDENT_TABLES:
            columns = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
            values = ", ".join(f"new.{column}" for column in columns)
            database.executescript(
                f"CREATE TABLE all_{table} ({', '.join(columns)});"
                f"CREATE TRIGGER copy_{table} AFTER INSERT ON {table}"
                f" BEGIN INSERT INTO all_{table} VALUES ({values}); END"
            )


def inserted_rows(path):
    rows = []
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        for table in TIMING_DEPENDENT_TABLES:
            for row in database.execute(f"SELECT * FROM all_{table}"):
                cells = dict(row)
                if table == "news":
                    cells |= {"number": "<number>", "fields": json.loads(cells["fields"])}
                rows.append({table: cells})
    return rows


def unplug_room_readers(rig):
    for reader, room in (("class", "lab"), ("desk", "office")):
        rig.rig[reader].line.plug(False)
        rig.mqtt.wait_state(f"room/{room}/state", available=False)
    rig.wait_for_attendance()


def test_pending_events_erasures_and_outages_keep_their_shapes(plan, clock, golden, tmp_path):
    roster = tmp_path / "data/access.db"
    rig = plan(*READERS, rooms=ROOMS, others={"side": {}}, config={"backups": "off"})
    rig.clock = clock
    clock.set_wall("07:00")
    rig.start()
    rig.stop()
    copy_inserted_rows(roster)
    clock.set_wall("08:00")
    rig.start()
    fill_roster(rig)
    import_files(rig)
    attend(rig)
    use_door(rig)
    unplug_room_readers(rig)
    rig.stop()

    golden({"access.db.transient_rows.jsonl": inserted_rows(roster)})
