"""An invoice's monthly fee, options, discount and instalments, held against lists and records."""

from domain.calendar import local
from domain.events import facts
from domain.events.enums import Basis, Event, Kind, Topic
from domain.events.facts import BillClaimed
from domain.money import FENING, Money, to_km
from domain.prices.tariff import Offer
from projections.reconcile.compare.invoices import minimum_size
from projections.reconcile.compare.invoices.month import InvoicedMonth
from projections.reconcile.comparison import Cause, Values
from projections.reconcile.invoice import AGREES, DIFFERS, OPEN, rounding_of, sum_of


def own_fees(month: InvoicedMonth) -> list[BillClaimed]:
    """Return the rows of the tariff's own fee. A history's items need not have labels."""
    fees = month.invoice.of("fee")
    named = [each for each in fees if each.qualifier == "tariff"]
    return named or (fees if len(fees) == 1 and not fees[0].label else [])


def check_fee(month: InvoicedMonth) -> None:
    rows, listed = own_fees(month), minimum_size.listed_size(month)
    if not rows:
        return
    charged, slack = sum_of(rows), rounding_of(rows) + FENING // 2
    due, whole, basis = listed or _fee_of_other_invoices(month, charged)
    if charged <= due + slack and not listed:
        month.say("fee", OPEN, "unknown", "price_list", amount=to_km(charged, 2))
    elif charged <= due + slack:
        month.take_as_checked(rows)
        month.say("fee", AGREES, "listed", amount=to_km(charged, 2))
    else:
        kind = "fee_not_prorated" if abs(charged - whole) <= slack else "wrong_fee"
        values: Values = {"tariff": month.tariff.name, "whole": to_km(whole, 2)}
        cause = Cause(kind, values | {"prorated": to_km(due, 2)}, month.clause(Topic.FEE))
        month.fault(rows[0], charged, charged - due, cause, basis)
        month.say("fee", DIFFERS, "wrong")


def _fee_of_other_invoices(month: InvoicedMonth, charged: Money) -> tuple[Money, Money, Basis]:
    """A part of a month that costs what the line's whole months do was not prorated."""
    alike = month.whole_months_alike
    is_whole = any(abs(sum_of(own_fees(each)) - charged) <= FENING for each in alike)
    return month.prorated(charged) if is_whole else charged, charged, Basis.INFERRED


def check_options(month: InvoicedMonth) -> None:
    for item in month.invoice.of("option"):
        option = minimum_size.option_of(item, month)
        if option and option.get("monthly") and (ended := _switched_off(month, option)):
            values: Values = {"item": option.name, "since": local(ended.at), "state": "off"}
            cause = Cause("renewed_after_deactivation", values, month.clause(Topic.OPTION))
            month.fault(item, item.amount, item.amount, cause, Basis.PUBLISHED)
            month.say("option", DIFFERS, "wrong")
        else:
            month.leave([item], "as_billed")


def _switched_off(month: InvoicedMonth, option: Offer) -> facts.Fact | None:
    """Return the order that ended it before the month, unless a later one may be missing."""
    orders = month.indexed.recorded(facts.OptionOrdered, facts.OptionCancelled, facts.UssdDialled)
    own = [e for e in orders if getattr(e, "item", option.name) == option.name]
    last = next((each for each in reversed(own) if each.at <= month.span[1]), None)
    renewals = (each for each in month.indexed.beside_usage if type(each) is facts.RenewalClaimed)
    is_counted = any(month.holds(each.at) and each.item == option.name for each in renewals)
    is_off = isinstance(last, facts.OptionCancelled) and last.at < month.span[0]
    return last if is_off and not is_counted else None


def _by_contract(month: InvoicedMonth, kind: Kind) -> Money | None:
    """Return what the month's bill has for a contract that is recorded, and not only presumed."""
    field = "discount" if kind is Kind.DISCOUNT else "instalment"
    is_recorded = any(getattr(each, field) for each in month.indexed.recorded(facts.Committed))
    has_unrecorded_end = month.recorded_share is None and (
        month.invoice.of("penalty") or month.invoice.head.invoice_days
    )
    if not is_recorded or month.bill is None or month.bill.further or has_unrecorded_end:
        return None
    return month.bill.charges.get(kind, 0)


def check_discount(month: InvoicedMonth) -> None:
    invoice, due = month.invoice, -(_by_contract(month, Kind.DISCOUNT) or 0)
    rows = invoice.of("discount") + [each for each in invoice.of("other") if each.amount < 0]
    if not due or not invoice.is_whole:
        month.leave(invoice.of("discount"), "as_billed")
        return
    given, minimum = -sum_of(rows), minimum_size.minimum_rows(month)
    if given + _off_the_minimum(month) >= due - minimum.slack - rounding_of(rows):
        month.say("discount", AGREES, "contract", amount=to_km(due, 2))
        return
    cause = Cause("discount_missing", {"discount": to_km(due, 2)}, month.clause(Topic.DISCOUNT))
    claim = next(iter(invoice.of("discount")), invoice.head)
    claimed = sum_of(invoice.items) if claim is invoice.head else -given
    month.fault(claim, claimed, due - given, cause, Basis.STATED)
    month.say("discount", DIFFERS, "wrong")


def _off_the_minimum(month: InvoicedMonth) -> Money:
    """An invoice may print the minimum with the discount already taken off."""
    listed, own = minimum_size.listed_size(month), minimum_size.minimum_rows(month).own_size
    usual = [listed[0]] if listed else map(month.prorated, minimum_size.usual_sizes(month))
    return max((each - own for each in usual), default=0) if own else 0


def check_instalments(month: InvoicedMonth) -> None:
    rows, due = month.invoice.of("instalment"), _by_contract(month, Kind.INSTALMENT)
    charged = sum_of(rows)
    if not rows:
        return
    if due is None:
        month.leave(rows, "as_billed")
        month.say("instalment", OPEN, "unknown", "contract", amount=to_km(charged, 2))
    elif charged <= due + _count_of_instalments(month) * rounding_of(rows) + FENING:
        month.say("instalment", AGREES, "contract", amount=to_km(charged, 2))
    else:
        cause = Cause("wrong_instalment", {"due": to_km(due, 2)}, month.clause(Topic.COMMIT))
        month.fault(rows[0], charged, charged - due, cause, Basis.STATED)
        month.say("instalment", DIFFERS, "wrong")


def _count_of_instalments(month: InvoicedMonth) -> int:
    charges = (each for _, each in month.indexed.outcomes[Event.CHARGE] if each.details)
    own = (e for e in charges if e.kind == Kind.INSTALMENT and month.holds(e.at - 1))
    return max(sum(int((each.details or {})["count"]) for each in own), 1)
