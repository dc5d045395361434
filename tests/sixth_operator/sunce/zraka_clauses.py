"""The four clauses of the Zraka terms."""

from domain.terms.shared.clause import MONEY, Clause, Text

_CLAUSES = {
    "1": Clause(MONEY, "Usage is paid at the listed prices.", "Charges it."),
    "2": Clause(MONEY, "The bundle gives minutes and messages.", "Charges and gives it."),
    "3": Clause(MONEY, "The bundle renews while the balance covers it.", "Renews it."),
    "4": Clause(MONEY, "The bundle can be given up at any time.", "Stops the renewals."),
}
TEXT = Text("Sunce", "Zraka (prepaid)", None, _CLAUSES)
