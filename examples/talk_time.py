"""A projection of your own: the seconds that each number spent calling, by month.

    TEFTER_LEDGER=tefter.db python examples/talk_time.py talk-time.db

It follows the ledger until Ctrl-C, and next time goes on from where it stopped.
"""

import sys
from collections import Counter
from contextlib import contextmanager, suppress

from eventsourcing.projection import Projection, ProjectionRunner
from eventsourcing.sqlite import SQLiteTrackingRecorder

from tefter import LedgerApplication


class TalkTimeTable(SQLiteTrackingRecorder):
    def construct_create_table_statements(self):
        ours = "CREATE TABLE IF NOT EXISTS talk_time (number TEXT, month TEXT, seconds INTEGER)"
        return [*super().construct_create_table_statements(), ours]

    def replace(self, number, seconds_by_month):
        with self.datastore.transaction(commit=True) as cursor:
            cursor.execute("DELETE FROM talk_time WHERE number = ?", [number])
            rows = [(number, month, seconds) for month, seconds in seconds_by_month.items()]
            cursor.executemany("INSERT INTO talk_time VALUES (?, ?, ?)", rows)


def seconds_by_month(facts):
    seconds = Counter()
    for fact in facts:
        if fact["event"] == "call" and fact.get("direction") != "in":
            seconds[f"{fact['at']:%Y-%m}"] += fact["duration"]
    return seconds


@contextmanager
def following(table_file):
    class TalkTime(Projection):
        topics = ("sealed",)  # one for each transaction, naming the streams that it wrote

        def process_event(self, seal, tracking):
            # A void, an undo or a late fact can change any month, so each line is added up anew.
            for stream in seal.data["streams"]:
                if stream.startswith("+"):
                    for number, facts in ledger.repository.standing_facts(stream).items():
                        self.view.replace(number, seconds_by_month(facts))
            # If it stops before this, the same work is done again, to the same result.
            self.view.insert_tracking(tracking)

    with (
        LedgerApplication() as ledger,
        ProjectionRunner(
            application_class=LedgerApplication,
            projection_class=TalkTime,
            view_class=TalkTimeTable,
            env={"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": table_file},
        ) as runner,
    ):
        yield runner


if __name__ == "__main__":
    with following(sys.argv[1]) as runner, suppress(KeyboardInterrupt):
        runner.run_forever()
