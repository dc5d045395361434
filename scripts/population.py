"""A seeded, made-up customer base on all five sets of terms, as an operator would export it.

Rows are in order of time, so lines are interleaved. A line has about 300 records a month.
"""

import csv
import random
from collections.abc import Iterator
from datetime import date, timedelta
from operator import itemgetter
from pathlib import Path

COLUMNS = (
    *("at", "line", "event", "tariff", "item", "amount", "to", "duration", "volume"),
    *("roaming", "text", "months", "subsidy"),
)
FIRST_DAY = date(2026, 4, 1)
# Each tariff with its numbers' prefix, and how many of twenty lines have it.
_TARIFFS = {
    "standardica": ("65", 5), "opustencija": ("66", 2), "xynet": ("65", 2),
    "optimum-25": ("63", 1), "ekstra-15": ("63", 2), "ekstra-25": ("63", 1),
    "mreza-s": ("67", 1), "mreza-m": ("67", 2), "bh-prepaid": ("61", 3), "bh-postpaid": ("62", 1),
}  # fmt: skip
_MIX = [tariff for tariff, (_, lines) in _TARIFFS.items() for _ in range(lines)]
_DOPUNA = ("standardica", "opustencija", "xynet")
_PREFIXES = ("061", "062", "063", "065", "065", "066", "051", "033")
_MELODIES = ("TMGDM", "SEVDA", "EMINA")
_OPTIONS = {"eks": ("data-1gb", "ekstra-plan-minute"), "mre": ("mreza-1gb",)}

Record = dict[str, object]


class _Subscriber:
    def __init__(self, index: int, seed: int) -> None:
        self.tariff = _MIX[index % len(_MIX)]
        self.number = f"0{_TARIFFS[self.tariff][0]}{200_000 + index}"
        self._rng = rng = random.Random(f"{seed} {index}")
        self._prepaid = self.tariff in (*_DOPUNA, "bh-prepaid")
        self._contacts = [
            f"{rng.choice(_PREFIXES)}{rng.randrange(200_000, 999_999)}" for _ in range(25)
        ]
        self._mobiles = [number for number in self._contacts if number.startswith("06")]
        self._contacts.append(f"+4915{rng.randrange(110_000_000, 199_999_999)}")

    def beginning(self) -> Iterator[Record]:
        yield {
            "event": "open" if self.tariff == "optimum-25" else "activate",
            "tariff": self.tariff,
        }
        if self._prepaid:
            yield {"event": "topup", "amount": "50.00"}
        if self.tariff in _DOPUNA:
            yield {
                "event": "plan_on",
                "item": self._rng.choice(("dopuna-l", "dopuna-m", "dopuna-m-net")),
            }
        elif self.tariff.startswith("ekstra"):
            yield {"event": "commit", "months": 24, "subsidy": "240.00"}
        elif self.tariff.startswith("bh"):
            yield {"event": "sms", "to": "0611134", "text": self._rng.choice(_MELODIES)}
        elif self.tariff == "optimum-25":
            yield {"event": "favourite", "to": "063111222"}

    def day(self, day: date) -> Iterator[tuple[int, Record]]:
        """Each record with its second of the day."""
        rng = self._rng
        if not self._prepaid and day.day == 15 and day > FIRST_DAY + timedelta(30):
            yield 36_000, {"event": "payment", "amount": "60.00"}
        for _ in range(rng.randrange(5, 16)):
            yield rng.randrange(7 * 3600, 24 * 3600), self._record()

    def _record(self) -> Record:
        rng, roll = self._rng, self._rng.random()
        if roll < 0.015 and self._prepaid:
            return {"event": "topup", "amount": rng.choice(("10.00", "20.00", "30.00"))}
        if roll < 0.004 and self.tariff[:3] in _OPTIONS:
            return {"event": "option_on", "item": rng.choice(_OPTIONS[self.tariff[:3]])}
        roaming = "HR" if rng.random() < 0.01 else None
        if roll < 0.42:
            duration = int(rng.expovariate(1 / 80))
            return {
                "event": "call",
                "to": rng.choice(self._contacts),
                "duration": duration,
                "roaming": roaming,
            }
        if roll < 0.62:
            return {"event": "sms", "to": rng.choice(self._mobiles), "roaming": roaming}
        mean = 100_000 if roaming else 1_500_000 if self._prepaid else 12_000_000
        return {"event": "data", "volume": int(rng.expovariate(1 / mean)), "roaming": roaming}


def _rows(lines: int, seed: int) -> Iterator[Record]:
    subscribers = [_Subscriber(index, seed) for index in range(lines)]
    for subscriber in subscribers:
        for record in subscriber.beginning():
            yield {"at": f"{FIRST_DAY} 06:00:00", "line": subscriber.number, **record}
    day = FIRST_DAY
    while True:
        today = [
            (second, each.number, record)
            for each in subscribers
            for second, record in each.day(day)
        ]
        for second, number, record in sorted(today, key=itemgetter(0, 1)):
            clock = f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"
            yield {"at": f"{day} {clock}", "line": number, **record}
        day += timedelta(1)


def write_population(path: Path, lines: int, facts: int, seed: int = 1) -> str:
    """Write that many facts, and return the date of the last."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        for count, row in enumerate(_rows(lines, seed), 1):
            writer.writerow(row)
            if count == facts:
                break
    return str(row["at"])[:10]
