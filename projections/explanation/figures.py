"""The explanation of a figure that many records add up to: a balance, a bill, an exit fee."""

from collections.abc import Iterable
from decimal import Decimal

from domain.calendar import first_day, local
from domain.errors import InputError
from domain.events import facts as kinds
from domain.events.enums import Event, Kind, Stage, Topic
from domain.events.facts import Fact
from domain.events.outcomes import Outcome, Penalty
from domain.events.trace import Entry
from domain.money import Money, from_km
from domain.replay import Run
from domain.translation import marked, tr
from projections.bill import Bill, carried_out, month
from projections.columns import as_date
from projections.explanation.grounds import Grounds
from projections.explanation.report import Explanation
from projections.itemising import BillLine, is_cost, itemise
from projections.wording import Language
from projections.wording.arithmetic import instalment_step, outcome_steps, penalty_steps

PHRASES = {
    "balance": marked("Balance"),
    "change": marked("Change in the balance since the first record"),
    "money_in": marked("Money in: {amount}"),
    "less": marked("{paid} in − {charged} charged = {left}"),
    "unbilled": marked(
        "Of the charges, {amount} is not yet billed. The month's fee or minimum is to come."
    ),
    "line": marked("{name}[ ({count})]: {amount}[, and {unpriced} with no price]"),
    "issued": marked("Bill for {month}"),
    "draft": marked("Draft bill for {month}, if nothing more is used"),
    "prepaid": marked("Charges in {month}"),
    "total": marked("Total {total}, of which VAT is {vat}."),
    "partial": marked(
        "The records begin after the 1st, so earlier charges of that month are missing from this."
    ),
    "paid": marked("Payments settle the oldest bill first: {paid} is paid and {owed} owed."),
    "exit_fee": marked("Cost of leaving on {day}"),
    "moved": marked("A suspension on request from {first} moved the end by {days}."),
    "exit_total": marked("Penalty {penalty} + instalments {instalments} = {total}"),
}
_WORKED_OUT = (Kind.FEE, Kind.MINIMUM, Kind.DISCOUNT, Kind.INSTALMENT, Kind.PENALTY, Kind.ROUNDING)


def balance(run: Run, words: Language) -> Explanation:
    line, grounds = run.line, Grounds(run, words)
    grounds.steps.append(words.say(PHRASES["money_in"], amount=words.money(line.money_in)))
    _add_lines(itemise(run, run.trace.entries, words), grounds, words)
    _add_grounds(run.trace.entries, grounds)
    grounds.add_causes(
        item.seq
        for _, item, _, _ in run.trace.entries
        if isinstance(item, kinds.Started | kinds.MoneyIn)
    )
    grounds.assumptions += sorted(line.assumptions)
    amounts = {"paid": line.money_in, "charged": line.money_in - line.balance, "left": line.balance}
    grounds.steps.append(_say("less", words, **amounts))
    if line.period is not None:
        grounds.steps.append(_say("unbilled", words, amount=line.period.total))
    title = words.say(PHRASES["balance" if line.balance_known else "change"])
    return grounds.explanation("balance", line.now, title, line.balance)


def bill(
    run: Run, found: Bill, entries: list[Entry], words: Language, *, payments: bool = True
) -> Explanation:
    grounds = Grounds(run, words)
    outcomes = [entry.item for entry in entries if isinstance(entry.item, Outcome)]
    for line in found.lines:
        _add_lines([line], grounds, words)
        for outcome in outcomes if line.kind in _WORKED_OUT else ():
            if outcome.event == Event.CHARGE and outcome.kind == line.kind:
                grounds.steps += (f"  {step}" for step in outcome_steps(outcome, words))
    _add_grounds(entries, grounds)
    grounds.bases.append(found.basis)
    grounds.steps.append(_say("total", words, total=found.total, vat=found.vat))
    if found.partial:
        grounds.steps.append(words.say(PHRASES["partial"]))
    if payments and found.paid is not None and found.owed is not None:
        grounds.steps.append(_say("paid", words, paid=found.paid, owed=found.owed))
    title = words.say(PHRASES[found.state], month=words.month(found.period))
    return grounds.explanation("bill", int(found.at.timestamp()), title, from_km(found.total))


def bill_behind(
    run: Run, item: Fact | Outcome, words: Language, *, payments: bool = True
) -> Explanation | None:
    """If the item is a bill, or the operator's figure for one that the replay has issued."""
    if isinstance(item, Outcome):
        period, issued = item.item if item.event == Event.BILL else None, item.at
    else:
        period, issued = item.period if isinstance(item, kinds.BillClaimed) else None, None
    if period is None or all(each.period != period for each in run.line.bills):
        return None
    found = month(run.timeline, run.line.rules, words, first_day(period), run.line.now)
    meant = next((b for b in found.bills if b[0].at.timestamp() == issued), found.bills[0])
    return bill(found.run, *meant, words, payments=payments)


def exit_fee(run: Run, words: Language) -> Explanation:
    line, grounds = run.line, Grounds(run, words)
    if (running := line.terms.commitment(line)) is None:
        if line.stage == Stage.TERMINATED:
            return _cost_of_leaving(run, words)
        raise InputError(
            tr(
                "No commitment runs on {line} on {time}, so leaving costs no penalty. Ask about "
                "another day with --at.",
                line=line.number,
                time=words.time(line.now),
            )
        )
    penalty, unbilled = running.penalty, line.terms.instalments()
    grounds.add_causes([line.tariff_cause, running.cause, *(owed.cause for owed in unbilled)])
    grounds.add_working(penalty)
    grounds.clauses.append(line.terms.clause(Topic.PENALTY))
    grounds.bases.append(penalty.basis)
    grounds.readings += running.readings
    for first, end in running.extensions:
        said = {"first": words.day(as_date(first)), "days": words.count(end - first, "day")}
        grounds.steps.append(words.say(PHRASES["moved"], **said))
        grounds.clauses.append(line.terms.clause(Topic.REQUEST))
    grounds.steps += penalty_steps(penalty, words)
    grounds.steps += (instalment_step(owed.left, owed.each, words) for owed in unbilled)
    grounds.assumptions += (name for owed in unbilled for name in owed.assumes)
    instalments = sum(owed.left * owed.each for owed in unbilled)
    total = None if penalty.amount is None else penalty.amount + instalments
    if instalments and total is not None:
        amounts = {"penalty": total - instalments, "instalments": instalments, "total": total}
        grounds.steps.append(_say("exit_total", words, **amounts))
    title = words.say(PHRASES["exit_fee"], day=words.day(as_date(line.today)))
    return grounds.explanation("exit_fee", line.now, title, total)


def _cost_of_leaving(run: Run, words: Language) -> Explanation:
    """Explain what leaving did cost, on a line that has left."""
    grounds, end = Grounds(run, words), carried_out(run, (kinds.Terminated,), run.line.now)[0]
    grounds.add_causes([end.seq])
    caused = [each for each in run.trace.outcomes if end.seq in each.causes]
    costs = [e for e in caused if isinstance(e.working, Penalty) or e.kind == Kind.INSTALMENT]
    for cost in costs:
        grounds.add_outcome(cost)
        grounds.steps += outcome_steps(cost, words)
    grounds.steps += [] if costs else [tr("No commitment ran, so leaving cost no penalty.")]
    is_known = all(cost.kind != Kind.UNPRICED for cost in costs)
    total = sum(cost.amount or 0 for cost in costs) if is_known else None
    title = tr("What leaving cost on {day}", day=words.day(local(end.at)))
    return grounds.explanation("exit_fee", end.at, title, total)


def _say(name: str, words: Language, **amounts: Money | Decimal) -> str:
    return words.say(PHRASES[name], **{key: words.money(each) for key, each in amounts.items()})


def _add_lines(lines: Iterable[BillLine], grounds: Grounds, words: Language) -> None:
    grounds.steps += (
        words.say(
            PHRASES["line"],
            name=line.description,
            count=line.count and words.figure(line.count),
            amount=words.money(line.amount),
            unpriced=line.unpriced or None,
        )
        for line in lines
    )


def _add_grounds(entries: Iterable[Entry], grounds: Grounds) -> None:
    """Every price, clause and reading; of the facts, all but the usage, which `history` lists."""
    for _, item, _, _ in entries:
        if isinstance(item, Outcome) and (is_cost(item) or item.event == Event.BILL):
            grounds.add_outcome(item)
    grounds.facts = {
        seq: fact for seq, fact in grounds.facts.items() if not isinstance(fact, kinds.Usage)
    }
