"""A subscription's life under any terms: its start, money in, switches, suspensions and end."""

from domain.events import facts
from domain.events.enums import Basis, Event, Kind, Origin, Stage, Topic
from domain.events.outcomes import LEDGER_RULE
from domain.events.price import stated
from domain.line import billing
from domain.line.contract import Contract
from domain.line.terms_interface import Terms, terms_named
from domain.money import Money

_AFTER_THE_END = (facts.Paid, facts.Credited, facts.TakenBack)


def outside_service(line: Contract, fact: facts.Fact) -> None:
    """Before a subscription starts, or after it ends."""
    if isinstance(fact, facts.Activated):
        activate(line, fact)
    elif isinstance(fact, facts.Opened):
        _open(line, fact)
    elif line.stage == Stage.TERMINATED and isinstance(fact, _AFTER_THE_END):
        receive(line, fact)
    elif fact.rank != facts.CLAIM and not facts.claims_penalty(fact):
        line.find(Kind.NO_SERVICE, LEDGER_RULE, details={"stage": line.stage})


def activate(line: Contract, fact: facts.Activated) -> None:
    _start(line, fact)
    line.terms.activated(line, fact)


def _open(line: Contract, fact: facts.Opened) -> None:
    _start(line, fact)
    line.start_is_implied = fact.implied
    if fact.amount is None and fact.implied:
        line.balance_known = False
        line.assume("opening_unknown")
    elif fact.amount is None and line.period is None:
        line.assume("opening_zero")
    if line.period is not None and line.period.partial and line.allowances:
        line.assume("opening_allowances")
    _take_as_stated(line, fact)


def _take_as_stated(line: Contract, fact: facts.Opened) -> None:
    line.terms.opened(line, fact)
    if fact.item is not None:
        line.terms.already_running(line, fact, fact.item)


def restate(line: Contract, fact: facts.Opened) -> None:
    """A further `open`, as when each month's file begins with one."""
    fact = line.terms.brought_up_to_date(line, fact)
    line.holder = fact.holder or line.holder
    if fact.tariff != line.tariff_name and not fact.implied:
        _change_tariff(line, fact.tariff, fact.seq)
    if fact.amount is not None:
        _restate_balance(line, fact.amount)
    _take_as_stated(line, fact)


def _restate_balance(line: Contract, balance: Money) -> None:
    line.balance_known = True
    if change := balance - line.balance:
        _take_in(line, change)
        line.note(Event.RESTATED, None, LEDGER_RULE, change, Basis.STATED, assumes=("restated",))


def _start(line: Contract, fact: facts.Started) -> None:
    if line.predecessor == Stage.RUNNING:
        line.find(Kind.ALREADY_ACTIVE, LEDGER_RULE)
    if line.predecessor != Stage.UNOPENED:
        line.assume("new_subscription")
    line.stage, line.holder, line.customer = Stage.RUNNING, fact.holder, fact.customer
    _take_in(line, fact.amount or 0)
    _enter_terms(line, fact.tariff, fact.seq, whole_month=isinstance(fact, facts.Opened))


def _enter_terms(line: Contract, tariff: str, cause: int, *, whole_month: bool = False) -> None:
    _set_tariff(line, tariff, cause)
    line.terms = terms_named(line.tariff.terms)()
    if line.tariff.operator is None:
        line.lack(f"tariffs.{tariff}", LEDGER_RULE)
    if line.terms.postpaid:
        line.unspent = line.balance
        billing.open_period(line, whole_month=whole_month)
    line.terms.give_tariff_allowances(line)


def _set_tariff(line: Contract, tariff: str, cause: int) -> None:
    line.tariff_name, line.tariff_cause = tariff, cause
    line.look_up_prices()
    line.first_under.setdefault(line.tariff.terms, line.now)


def _take_in(line: Contract, amount: Money) -> None:
    line.balance += amount
    line.money_in += amount
    line.unspent += amount
    billing.settle(line)


def receive(line: Contract, fact: facts.MoneyIn) -> None:
    _take_in(line, fact.change)
    line.terms.money_received(line, fact)


def charge_other(line: Contract, fact: facts.Charged) -> None:
    if facts.claims_penalty(fact):
        return
    clause = line.terms.clause(Topic.OTHER)
    working = stated(fact.item or "charge", fact.amount)
    line.charge(Kind.OTHER, fact.amount, clause, Basis.STATED, item=fact.item, working=working)
    line.terms.spent(line, fact.amount)


def switch(line: Contract, fact: facts.Switched) -> None:
    if fact.tariff == line.tariff_name:
        return
    target = line.edition.tariff(fact.tariff)
    if target.operator is None:
        line.lack(f"tariffs.{fact.tariff}", LEDGER_RULE)
    elif target.operator != line.tariff.operator:
        if line.refuses(Kind.NOT_ELIGIBLE, line.terms.clause(Topic.SCOPE), item=fact.tariff):
            return
    elif not line.terms.switching(line, fact, target):
        return
    _change_tariff(line, fact.tariff, fact.seq)


def _change_tariff(line: Contract, tariff: str, cause: int) -> None:
    old, target = line.terms, line.edition.tariff(tariff)
    successor = terms_named(target.terms)
    if target.operator == line.tariff.operator and successor.postpaid == old.postpaid:
        replaced = [
            each for each in line.allowances if each.origin not in (Origin.PLAN, Origin.OPTION)
        ]
        line.forfeit(replaced, old.clause(Topic.FORFEIT))
        _set_tariff(line, tariff, cause)
        if line.period is not None:
            line.period.tariffs.append((line.today, tariff))
            line.period.counted_at_switches.append(line.period.counted)
        line.terms = old.continued_as(successor)
        line.terms.give_tariff_allowances(line)
    else:
        line.forfeit(line.allowances, old.clause(Topic.FORFEIT))
        if line.period is not None:
            billing.issue_bill(line, line.today - 1)
        same_operator = target.operator == line.tariff.operator
        _enter_terms(line, tariff, cause)
        if same_operator:
            line.terms = old.continued_as(successor)
    line.terms.switched(line)


def suspend(line: Contract, fact: facts.Suspended) -> None:
    line.terms.suspending(line, fact)
    if fact.reason not in line.suspensions:
        line.suspensions[fact.reason] = line.today
        line.note(
            Event.SUSPENSION, None, line.terms.suspension_clause(fact.reason), item=fact.reason
        )


def resume(line: Contract, fact: facts.Resumed) -> None:
    if line.suspensions:
        reason = next(iter(line.suspensions))
        line.terms.resuming(line)
        line.suspensions.clear()
        line.note(Event.REACTIVATION, None, line.terms.suspension_clause(reason), item="resume")
    else:
        line.terms.resumed_though_active(line, fact)


def transfer(line: Contract, fact: facts.Transferred) -> None:
    line.holder, line.customer = fact.holder, fact.customer or line.customer
    line.terms.transferred(line, fact)


def renumber(line: Contract, fact: facts.Renumbered) -> None:
    if fact.to != line.number:
        line.terms.renumbered(line)
        held = (*line.former_numbers, line.number)
        line.former_numbers, line.number = [each for each in held if each != fact.to], fact.to


def terminate(line: Contract, fact: facts.Terminated) -> None:
    line.terms.terminating(line, fact)
    stop(line, fact)


def stop(line: Contract, fact: facts.Terminated) -> None:
    line.forfeit(line.allowances, line.terms.clause(Topic.FORFEIT))
    if line.period is not None:
        billing.issue_bill(line, line.today)
    line.stage, line.favourite, line.terms = Stage.TERMINATED, None, Terms()
    line.suspensions.clear()
