"""The minimum spend on an invoice: its size, its proration, and what was counted toward it."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from domain.events.enums import Basis, Presumed, Topic
from domain.events.facts import BillClaimed
from domain.money import Money, to_km
from projections.reconcile.compare.invoices import minimum_size
from projections.reconcile.compare.invoices.minimum_size import MinimumRows, choices
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.compare.invoices.usage import Listing
from projections.reconcile.comparison import Cause, InRange, Unknown, Values
from projections.reconcile.invoice import AGREES, DIFFERS, OPEN, sum_of

_OFTEN_LEFT_OUT = (("roaming",), ("international",), ("roaming", "international"), ("option",))


class Minimum(NamedTuple):
    due: Money  # for the month's days
    whole: Money
    basis: Basis


def check_minimum(month: InvoicedMonth, listing: Listing) -> None:
    rows = minimum_size.minimum_rows(month)
    counted, minimum = _counted(month, rows, listing), _minimum(month, rows)
    _note_absorbed(month, counted, minimum)
    if not rows.charged or minimum is None:
        month.leave([*rows.charged, *rows.included], "unknown_minimum")
        if rows.included or (month.invoice.is_whole and not rows.charged and not counted):
            month.say("minimum", OPEN, "unknown", "price_list")
        elif counted and minimum_size.fee_for_minimum(month):
            month.say("minimum", OPEN, "as_fee", "listing")
        return
    month.take_as_checked([*rows.charged, *rows.included])
    # An item that is not understood may be what the minimum covered.
    credits = sum(min(each.amount, 0) for each in month.invoice.of("other"))
    charged = min(sum_of(rows.charged), minimum.due) if rows.is_a_fee else sum_of(rows.charged)
    charged += sum_of(rows.included) + credits
    over = charged - max(minimum.due - counted, 0)
    said: Values = {"minimum": to_km(minimum.due, 2), "counted": to_km(counted, 2)}
    if over <= rows.slack or _is_only_listed(month, rows, minimum):
        how = "inferred" if minimum.basis is Basis.INFERRED else "listed"
        month.say("minimum", AGREES, how, "price_list" if how == "inferred" else None, **said)
    elif doubtful := _excuse(month, rows, charged, minimum.due, counted):
        month.leave(rows.charged, "not_understood")
        month.say("minimum", OPEN, "doubtful", label=doubtful[0].label or doubtful[0].item)
    else:
        sure = _without_doubtful(rows, charged, minimum.due, counted)
        _accuse(
            month, sure, minimum, counted - sum_of(rows.counting) + sum_of(sure.counting), charged
        )


def _without_doubtful(
    rows: MinimumRows, charged: Money, minimum: Money, counted: Money
) -> MinimumRows:
    """A doubtful item counts only if the invoice's own figure shows that the operator counts it."""

    def error(left_out: Sequence[BillClaimed]) -> Money:
        return abs(charged - max(minimum - counted + sum_of(left_out), 0))

    nearest = min(choices(rows.counting), key=error, default=())
    left_out = nearest if error(nearest) <= rows.slack else rows.counting
    dropped = [each for each in left_out if each in rows.doubtful]
    return rows._replace(counting=[each for each in rows.counting if each not in dropped])


def _counted(month: InvoicedMonth, rows: MinimumRows, listing: Listing) -> Money:
    """The listing may show that some of an item, such as calls to a special number, is outside."""
    invoice = month.invoice
    if not invoice.is_whole:
        return listing.by_item.total() - listing.outside_minimum
    apart = invoice.of("premium") + [e for e in invoice.items if e.qualifier == "favourite"]
    return max(sum_of(rows.counting) - max(listing.outside_minimum - sum_of(apart), 0), 0)


def _is_only_listed(month: InvoicedMonth, rows: MinimumRows, minimum: Minimum) -> bool:
    """A listing may show the minimum in full, and leave it to the invoice to set usage off."""
    return not month.invoice.is_whole and sum_of(rows.charged) <= minimum.due + rows.slack


def _minimum(month: InvoicedMonth, rows: MinimumRows) -> Minimum | None:
    if listed := minimum_size.listed_size(month):
        return Minimum(*listed)
    own = rows.own_size
    if own is None or not month.invoice.is_whole:
        return None
    usual = minimum_size.usual_sizes(month) if len(month.tariffs) == 1 else []
    if any(abs(month.prorated(each) - own) <= rows.slack for each in usual):
        return Minimum(own, own, Basis.INFERRED)
    if rows.is_a_fee:  # the row may hold other subscriptions too
        size = min(own, month.prorated(usual[0]) if usual else -sum_of(rows.included))
        is_covered = any(abs(e + sum_of(rows.included)) <= rows.slack for e in usual)
        return Minimum(-sum_of(rows.included) if is_covered else size, own, Basis.INFERRED)
    for size in _sizes_if_miscounted(rows, own):
        for whole in usual:
            if min(abs(whole - size), abs(month.prorated(whole) - size)) <= rows.slack:
                return Minimum(month.prorated(whole), whole, Basis.INFERRED)
    return Minimum(own, own, Basis.INFERRED)


def _sizes_if_miscounted(rows: MinimumRows, own: Money) -> Iterator[Money]:
    """Where only the shortfall is printed, the minimum that each usual mistake would leave."""
    yield own
    if rows.included:
        return
    sizes = [own, own - sum_of(rows.doubtful)]
    yield sizes[1]
    for size, kinds in product(sizes, _OFTEN_LEFT_OUT):
        yield size - sum_of(each for each in rows.counting if each.item in kinds)
    yield sum_of(rows.charged)


def _excuse(
    month: InvoicedMonth, rows: MinimumRows, charged: Money, minimum: Money, counted: Money
) -> Sequence[BillClaimed]:
    """Return the items of doubtful meaning that would make the figure exactly right."""
    discounts = [each for each in month.invoice.of("discount") if each not in rows.included]
    for own in choices([*rows.doubtful, *discounts]):
        less = sum(abs(each.amount) for each in own)
        if abs(charged - max(minimum - counted + less, 0)) <= rows.slack:
            return own
    for own in choices(discounts if not rows.included else []):
        if abs(charged + sum_of(own) - max(minimum - counted, 0)) <= rows.slack:
            return own
    return ()


def _accuse(
    month: InvoicedMonth, rows: MinimumRows, minimum: Minimum, counted: Money, charged: Money
) -> None:
    over, claim = charged - max(minimum.due - counted, 0), rows.charged[0]
    if over <= rows.slack:
        month.leave(rows.charged, "not_understood")
        month.say("minimum", OPEN, "unsure")
        return
    cause = _cause(month, rows, minimum, counted, charged)
    unknown = Unknown(Presumed.FAVOURITE, "minimum", claim.at, {"in_minimum": True})
    if cause is None and _may_be_favourite(month, rows, over) and not month.indexed.denies(unknown):
        month.comparison.in_range.append(InRange(unknown, claim, claim.at, over))
        month.leave(rows.charged, "as_billed")
        month.say("minimum", OPEN, "favourite", "listing")
        return
    on_top = Cause("minimum_on_top", {"counted": to_km(over, 2)}, month.clause(Topic.COUNTED))
    cause = cause or on_top
    is_whole_on_top = counted and not rows.included and abs(charged - minimum.due) <= rows.slack
    if is_whole_on_top and not Listing(month).records:
        cause = cause._replace(values=cause.values | {"may_be_excess": True})
    month.fault(claim, charged, over, cause, minimum.basis)
    month.say("minimum", DIFFERS, "wrong")


def _may_be_favourite(month: InvoicedMonth, rows: MinimumRows, over: Money) -> bool:
    """Calls within a favourite number's minutes do not count, and may be among the others."""
    has_own_row = any(each.qualifier == "favourite" for each in month.invoice.items)
    calls = sum_of(each for each in rows.counting if each.item == "call")
    is_open = not has_own_row and not Listing(month).records and over <= calls
    return is_open and bool(month.tariff.get("favourite", "minutes"))


def _cause(
    month: InvoicedMonth, rows: MinimumRows, minimum: Minimum, counted: Money, charged: Money
) -> Cause | None:
    def gives(size: Money, spent: Money) -> bool:
        return abs(charged - max(size - spent, 0)) <= rows.slack

    due, whole = to_km(minimum.due, 2), to_km(minimum.whole, 2)
    printed = sum_of(rows.charged)
    if minimum.whole > minimum.due and (gives(minimum.whole, counted) or printed >= minimum.whole):
        values: Values = {"tariff": month.tariff.name, "whole": whole, "prorated": due}
        return Cause("minimum_not_prorated", values, month.clause(Topic.PRORATION))
    if gives(minimum.due, 0) and not (len(rows.counting) == 1 and rows.counting[0].item != "call"):
        values = {"counted": to_km(min(counted, minimum.due), 2)}
        return Cause("minimum_on_top", values, month.clause(Topic.MINIMUM))
    kinds = dict.fromkeys(each.item for each in rows.counting)
    by_kind = (tuple(e for e in rows.counting if e.item == kind) for kind in kinds)
    for own in (*by_kind, *choices(rows.counting)):
        if gives(minimum.due, counted - sum_of(own)):
            values = {"left_out": "; ".join(e.label or e.item or "" for e in own), "minimum": due}
            values["amount"] = to_km(sum_of(own), 2)
            return Cause("outside_minimum", values, month.clause(Topic.COUNTED))
    if minimum.basis is not Basis.INFERRED and (printed > minimum.due or not rows.included):
        values = {"minimum": due, "counted": to_km(counted, 2)}
        return Cause("wrong_minimum", values, month.clause(Topic.MINIMUM))
    return None


def _note_absorbed(month: InvoicedMonth, counted: Money, minimum: Minimum | None) -> None:
    """A wrong charge below the minimum only takes the place of what the minimum would add."""
    listed = (each.fault for each in month.interval.faults if each.counts and each.fault)
    beyond = (each for each in month.faults if each.cause.kind == "beyond_listing")
    faults = [each for each in (*listed, *beyond) if each.amount > 0 and not each.put_right]
    extra = sum(each.amount for each in faults)
    left = min(max(minimum.due - counted + extra, 0), extra) if minimum else 0
    for fault in faults:
        fault.may_be_absorbed, fault.absorbed = minimum is None, min(fault.amount, left)
        left -= fault.absorbed
