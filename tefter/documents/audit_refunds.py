"""An audit's refund list as CSV: a row for each line and cause."""

import csv
from collections.abc import Iterable
from typing import TextIO

from attrs import astuple, fields

from projections.audit.audit_result import Refund
from tefter.output_files import spreadsheet_safe


def write_refund_list(refunds: Iterable[Refund], file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(field.name for field in fields(Refund))
    for row in map(astuple, refunds):
        writer.writerow(spreadsheet_safe(e) if isinstance(e, str) else e for e in row)
