"""What a number or a date, as someone typed it, can mean under each convention."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date as Date
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

Readings = dict[str, Any]  # by convention; empty if there is none

NUMBERS = {
    name: re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{groups} '])(?:\d{{2,3}}(?P=gap))*\d{{3}})"
        rf"(?:[{mark}](?P<part>\d*))?(?P<power>e[+-]?\d{{1,3}})?"
    )
    for name, mark, groups in [("point", ".", ","), ("comma", ",", ".")]
}
SIGNS = str.maketrans("\u2212\u2013\u2019", "--'", "$€£¥₹")
NO_NUMBER = re.compile(r"[¹²³\u2070-\u2089]|\d[$€£¥₹]\d")  # tidied up, 10² would be 102, and 1€50 150
TIME = re.compile(r"[ T,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?$", re.IGNORECASE)
IN_DIGITS = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
SHORT_DATE = re.compile(r"(?!31.12)(\d\d?)[./-]\d\d?[./-](\d\d)\b")  # but for a year's last day
WITH_MONTH_NAME = [f"{order} {year}" for order in ("%d %b", "%d %B", "%b %d", "%B %d") for year in ("%Y", "%y")]
DAY_ZERO = Date(1899, 12, 30)  # of spreadsheets
SERIALS = range(20_000, 100_000)  # 1954 to 2173, so that a quantity, or the week 202704, is not taken for a date
LAST_SERIAL = (Date.max - DAY_ZERO).days  # "for ever"


@lru_cache(maxsize=4096)
def number_readings(text: str, percent: bool = False) -> Readings:
    if NO_NUMBER.search(text):
        return {}
    text = unicodedata.normalize("NFKC", text[:400]).translate(SIGNS).strip().lower()
    if text.isascii() and text.isdigit() and not percent:
        return dict.fromkeys(NUMBERS, float(text))
    if negative := re.fullmatch(r"\((.*)\)|(.*)-", text):  # as accountants and SAP write it
        text = f"-{negative[1] or negative[2]}"
    readings = {}
    for convention, pattern in NUMBERS.items():
        found = pattern.fullmatch(text)
        if found and (found["whole"] or found["part"]):
            whole = re.sub(r"\D", "", found["whole"])
            number = Decimal(f"{found['sign']}0{whole}.{found['part'] or 0}{found['power'] or ''}")
            readings[convention] = float(number / 100 if percent else number)
    return readings


@lru_cache(maxsize=4096)
def date_readings(text: str) -> Readings:
    """The readings are ISO text, as the schemas take it."""
    text = " ".join(text[:100].split())
    if re.fullmatch(r"[1-9]\d{4,6}([.,]\d+)?", text):  # 040127 is no serial number
        serial = int(re.split("[.,]", text)[0])
        return _either(DAY_ZERO + timedelta(serial)) if serial in SERIALS or serial == LAST_SERIAL else {}
    with suppress(ValueError):
        moment = datetime.fromisoformat(text.upper().replace(" UTC", "Z"))
        return _either(moment if moment.tzinfo else moment.date())
    text = TIME.sub("", text)
    if digits := IN_DIGITS.fullmatch(text):
        return _from_digits(digits[1], digits[3], digits[4])
    words = " ".join(re.findall(r"[^\W\d]+|\d+", re.sub(r"^\w+day,|(?<=\d)(st|nd|rd|th)\b", "", text)))
    words = re.sub(r"(?i)\bsept\b", "sep", words)
    for pattern in WITH_MONTH_NAME:
        with suppress(ValueError):
            return _either(datetime.strptime(words, pattern).date())
    return {}


def maybe_year_first(texts: Iterable[str]) -> set[str]:
    """Such as 27-01-04 and 27-01-11, which with the year last would be one day of the month in different years."""
    short = [match for match in map(SHORT_DATE.match, texts) if match]
    firsts, lasts = {int(match[1]) for match in short}, {int(match[2]) for match in short}
    if len(firsts) < len(lasts) and len(firsts) <= 2 and min(firsts) >= 20 and max(lasts) <= 31:
        return {match.string for match in short}
    return set()


def _from_digits(first: str, second: str, last: str) -> Readings:
    if len(first) == 4:
        orders = dict.fromkeys(["dmy", "mdy"], (first, second, last))
    elif len(last) in (2, 4):
        year = last if len(last) == 4 else f"{19 if '69' <= last < '99' else 20}{last}"
        orders = {"dmy": (year, second, first), "mdy": (year, first, second)}
    else:
        return {}
    readings = {}
    for order, parts in orders.items():
        with suppress(ValueError):
            readings[order] = Date(*map(int, parts)).isoformat()
    return readings


def _either(moment: Date) -> Readings:
    return dict.fromkeys(["dmy", "mdy"], moment.isoformat())
