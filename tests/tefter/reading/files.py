"""Small files for the readers' tests."""

import csv
import io
from datetime import datetime
from zoneinfo import ZoneInfo

from tefter.reading.options import Names, ReadOptions
from tefter.reading.reader import read
from tefter.reading.report import BadRow

NAMES = Names(
    tariffs=(
        "standardica",
        "opustencija",
        "xynet",
        "optimum-25",
        "ekstra-11",
        "ekstra-15",
        "mreza-s",
        "bh-prepaid",
    ),
    plans=("dopuna-l", "dopuna-m", "dopuna-s", "dopuna-m-net", "xy-plan"),
    options=("ekstra-plan-net", "ekstra-plan-minute", "ekstra-minute"),
    monthly_options=("ekstra-plan-net", "ekstra-minute"),
)
LINE = "+38765123456"

HISTORY = """\
at,line,event,tariff,holder,item,amount,to,duration,volume,charged
2026-06-01 09:00:00,065123456,activate,opustencija,Đurđa Šćekić,,1234.50,,,,
2026-06-01 09:10:00,065123456,plan_on,,,dopuna-m-net,,,,,12.00
2026-06-03 18:30:05,065123456,call,,,,,061222333,61,,0.40
2026-06-13 19:00:00,065123456,sms,,,,,063111222,,,0.08
2026-06-14 20:00:00,065123456,data,,,,,,,1.5 MB,0.00
"""


def sarajevo(text):
    return int(datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("Europe/Sarajevo")).timestamp())


def table(text=HISTORY):
    return list(csv.reader(io.StringIO(text)))


class Files:
    def __init__(self, folder):
        self.folder = folder
        self.summary = None

    def write(self, content, name="records.csv"):
        path = self.folder / name
        path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        return path

    def rows(self, content, name="records.csv", **options):
        path = self.write(content, name) if isinstance(content, str | bytes) else content
        reading = read(path, NAMES, ReadOptions(**options))
        rows = list(reading)
        self.summary = reading.summary
        return rows

    def facts(self, content, name="records.csv", **options):
        rows = self.rows(content, name, **options)
        assert [row for row in rows if isinstance(row, BadRow)] == []
        return rows

    def contents(self, content, name="records.csv", **options):
        return [fact.content() for fact in self.facts(content, name, **options)]

    def one(self, event, **columns):
        """The fact or the bad row that one row of our own format gives."""
        columns = {"at": "2026-06-01 09:00", "line": "065123456", "event": event} | columns
        text = io.StringIO()
        csv.writer(text).writerows([columns, columns.values()])
        (row,) = self.rows(text.getvalue())
        return row

    def warned(self, words):
        return any(words in warning for warning in self.summary.warnings)
