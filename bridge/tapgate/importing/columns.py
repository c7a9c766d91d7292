"""What the columns of a table of people are called."""

import re
from collections.abc import Callable, Mapping, Sequence
from string import digits

from tapgate.access.people import folded
from tapgate.importing.findings import FileError


def _joined(firsts: str, seconds: str) -> str:
    return " ".join(first + second for first in firsts.split() for second in seconds.split())


_WHO = "person employee staff student pupil member user personnel"
_CARD = "card badge tag fob rfidcard accesscard"
_NAMES = {
    "id": f"""id {_joined(_WHO, "id no number code")}
        编号 工号 学号 员工号 员工编号 人员编号 学生编号 学籍号 用户编号 职工号 教工号
        編號 工號 學號""",
    "name": f"""name fullname displayname holder cardholder {_WHO}
        {_joined(f"{_WHO} cardholder", "name")}
        姓名 名字 名称 员工姓名 学生姓名 人员姓名 用户名 持卡人""",
    "first_name": "firstname givenname forename 名",
    "last_name": "lastname surname familyname 姓",
    "cards": f"""uid uids rfid csn {_CARD} {_joined(_CARD, "s id uid no num number numbers serial")}
        卡 卡号 卡片 卡片号 ic卡 ic卡号 物理卡号 门禁卡 门禁卡号 卡序列号 卡號""",
    "lost_cards": "lostcard lostcards 挂失卡 挂失卡号",
    "groups": """group groups groupname accessgroup accessgroups department dept class form team
        role roles 组 分组 组别 群组 用户组 权限组 部门 班级 部門 班級""",
    "valid_from": """validfrom from start startdate starts validsince since
        生效日期 生效时间 开始日期 开始时间 起始日期 有效期自 有效期从 有效期开始""",
    "valid_until": """validuntil validto validthrough until to end enddate ends expires expiry
        expirydate expiration expirationdate 失效日期 失效时间 截止日期 结束日期 结束时间
        到期日 到期日期 到期时间 有效期 有效期至 有效期止 有效期结束""",
    "enabled": "enabled active status 启用 是否启用 状态",
    "disabled": "disabled inactive blocked 禁用 停用 是否禁用",
    "uses": "uses usesleft visits 次数 剩余次数 可用次数",
}
_FIELDS = {name: field for field, names in _NAMES.items() for name in names.split()}
_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_HARMLESS = re.compile(
    r"s?|\d+|hex\w*|dec\w*|optional|required|current|commaseparated|\w{0,2}进制|必填|选填|可选"
)

LISTS = ("cards", "lost_cards", "groups")
"""These may have several columns, such as Card 1 and Card 2."""


def bare(title: str) -> str:
    return re.sub(r"[\W_]", "", folded(title))


def field_of(title: str) -> str | None:
    """A title may have a remark in brackets."""
    plain = _REMARK.sub("", folded(title[:100]))
    field = named(plain.replace("#", "no"), _FIELDS)
    field = field or next((f for f in LISTS if f == _FIELDS.get(bare(plain).rstrip(digits))), None)
    remarks = [bare(each[1:-1]) for each in _REMARK.findall(folded(title[:100]))]
    if field == "cards" and any(re.search("lost|挂失|丢失", each) for each in remarks):
        return "lost_cards"
    # An old card or a former group must not count as the present one.
    is_plain = all(_HARMLESS.fullmatch(each) or _FIELDS.get(each) == field for each in remarks)
    return field if is_plain or field not in LISTS else None


def named(title: str, fields: Mapping[str, str]) -> str | None:
    """By its name in `fields`, in one language or in both."""
    halves = {fields.get(half) for half in re.findall("[a-z]+|[^a-z]+", bare(title))}
    return fields.get(bare(title)) or (halves.pop() if len(halves) == 1 else None)


def columns_of(
    header: Sequence[str], field_of: Callable[[str], str | None], repeatable: Sequence[str] = ()
) -> dict[int, str]:
    columns: dict[int, str] = {}
    for at, title in enumerate(header):
        if field := field_of(title):
            for other in (k for k, v in columns.items() if v == field and v not in repeatable):
                problem = f"The columns '{header[other]}' and '{title}' both mean {field}."
                raise FileError(f"{problem} Rename one.")
            columns[at] = field
    return columns


def score(cells: Sequence[str]) -> int:
    fields = set(map(field_of, cells)) - {None}
    return len(fields) if fields & {"id", "name", "last_name", "cards"} else 0
