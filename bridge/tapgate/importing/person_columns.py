"""Recognises the column titles of an imported table of people, in English and Chinese."""

import re
from collections.abc import Sequence
from string import digits

from tapgate.access.people import folded
from tapgate.importing.columns import (
    MAX_MATCHED_TITLE_LENGTH,
    index_titles,
    look_up_title,
    normalize_name,
)

LIST_FIELDS = ("cards", "lost_cards", "groups")
"""The fields that hold lists. Each may have several columns, such as Card 1 and Card 2."""


def _compounds(prefixes: str, suffixes: str) -> str:
    """Join each prefix to each suffix: `card tag` and `id no` give `cardid cardno tagid tagno`."""
    return " ".join(prefix + suffix for prefix in prefixes.split() for suffix in suffixes.split())


_PERSON = "person employee staff student pupil member user personnel"
_CARD = "card badge tag fob rfidcard accesscard"
# Each title is normalized: lower case, without spaces or punctuation.
_TITLES_BY_FIELD = {
    "id": f"""id {_compounds(_PERSON, "id no number code")}
        编号 工号 学号 员工号 员工编号 人员编号 学生编号 学籍号 用户编号 职工号 教工号
        編號 工號 學號""",
    "name": f"""name fullname displayname holder cardholder {_PERSON}
        {_compounds(f"{_PERSON} cardholder", "name")}
        姓名 名字 名称 员工姓名 学生姓名 人员姓名 用户名 持卡人""",
    "first_name": "firstname givenname forename 名",
    "last_name": "lastname surname familyname 姓",
    "cards": f"""uid uids rfid csn {_CARD}
        {_compounds(_CARD, "s id uid no num number numbers serial")}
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
_FIELD_BY_TITLE = index_titles(_TITLES_BY_FIELD)
_IDENTIFYING_FIELDS = frozenset({"id", "name", "last_name", "cards"})

_BRACKETED_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_LOST_REMARK = re.compile("lost|挂失|丢失")
# Remarks that leave a column's meaning as it is, as in Card(s), Card (hex) or Groups (optional).
_HARMLESS_REMARK = re.compile(
    r"s?|\d+|hex\w*|dec(imal\w*|be|le)?|optional|required|current|commaseparated"
    r"|\w{0,2}进制|必填|选填|可选"
)


def person_field_of(title: str) -> str | None:
    """Return the field that a column's title stands for. It may have remarks in brackets."""
    title = folded(title[:MAX_MATCHED_TITLE_LENGTH])
    field = _field_of_plain_title(_BRACKETED_REMARK.sub("", title))
    if field not in LIST_FIELDS:
        return field
    remarks = [normalize_name(remark) for remark in _BRACKETED_REMARK.findall(title)]
    if field == "cards" and any(_LOST_REMARK.search(remark) for remark in remarks):
        return "lost_cards"
    # A column like Card (old) or Group (previous) must not grant access. A remark may repeat the
    # title, as in Card (卡号).
    for remark in remarks:
        if not _HARMLESS_REMARK.fullmatch(remark) and _FIELD_BY_TITLE.get(remark) != field:
            return None
    return field


def score_person_header(cells: Sequence[str]) -> int:
    """Count the fields that a row names. Return 0 if none of them could identify a person."""
    fields = {person_field_of(cell) for cell in cells} - {None}
    return len(fields) if fields & _IDENTIFYING_FIELDS else 0


def _field_of_plain_title(title: str) -> str | None:
    if field := look_up_title(title.replace("#", "no"), _FIELD_BY_TITLE):
        return field
    # Only the columns of a list may be numbered.
    field = _FIELD_BY_TITLE.get(normalize_name(title).rstrip(digits))
    return field if field in LIST_FIELDS else None
