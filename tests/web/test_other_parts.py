"""A line, a complaint and an audit, each from start to finish in a real browser."""

from tests.commands import tefter
from tests.serving import DISPUTED, EXAMPLES, LINE, fill, press

CONTRACT = (EXAMPLES / "contract.csv", "--prices", "example")


def beside(page, label):
    return page.locator(f'dt:text-is("{label}") + dd').first.inner_text()


def test_a_line_is_found_by_name_and_its_figures_are_the_commands(visit, page, tmp_path):
    ledger = ("--ledger", tmp_path / "kept.db")
    tefter("prices", "add", "example", *ledger)
    tefter("import", CONTRACT[0], DISPUTED, *ledger)
    transfer = ("--at", "2026-04-23", "--line", "063123456", "--holder", "Amra Hodžić")
    assert tefter("record", "transfer", *transfer, *ledger).status == 0

    def command(*words):
        return tefter(*words, "--line", "063123456", *ledger, "--format", "json").json

    visit(*ledger)
    assert not page.locator("#unsaved").count()
    press(page, "Lines")
    page.fill("[name=q]", "hodzic")
    press(page, "Find")
    (state,) = command("replay")["lines"]
    assert beside(page, "To leave").startswith(state["commitment"]["exit_fee"])

    press(page, "March 2026")
    assert beside(page, "Total") == f"{command('bill', '--month', '2026-03')['total']} KM"
    press(page, "Every row of this month")
    press(page, "Call to 063 111 222, 20 min")
    assert "4.20 KM" in page.inner_text(".explanation h2")
    assert "Ekstra Plan terms" in beside(page, "Clauses")

    press(page, "What if")
    fill(page, {"On this day": "01.06.2026"})
    press(page, "Work it out")
    assert f"costs {command('whatif', '--leave', '2026-06-01')['cost']} KM" in page.inner_text(
        ".answer"
    )
    cheapest = command("whatif")["alternatives"][0]
    assert f"{float(cheapest['cost']):.2f} KM" in page.inner_text("#tariffs tr:has(.tag)")


def test_a_complaint_goes_from_receipt_to_settlement(visit, page, tmp_path):
    ledger = ("--ledger", tmp_path / "kept.db")
    tefter("import", DISPUTED, EXAMPLES / "limit.csv", *ledger)
    tefter("prices", "add", "example", *ledger)
    visit(*ledger)

    def listed():
        found = tefter("complaint", "list", "--all", *ledger, "--format", "json").json
        return {each["id"]: (each["status"], each["owed"]) for each in found["complaints"]}

    for number, line, due in (("1/26", "067123456", "01.01.2099"), ("2/26", "065123456", "")):
        press(page, "Complaints")
        press(page, "Record a complaint")
        fill(page, {"Its number": number, "Phone number": line, "Answer by": due})
        fill(page, {"Received on": "10.08.2026" if due else "10.07.2026"})
        press(page, "Record it")
    press(page, "Complaints")
    assert page.locator("#queue a").all_inner_texts() == ["2/26", "1/26"]

    press(page, "1/26")
    page.get_by_label("Uphold").check()
    fill(page, {"The day": "12.08.2026", "Your name": "Selma", "The reason": "Above the limit."})
    press(page, "Record the answer")
    assert page.inner_text(".headline") == "Owed: 55.00 KM"
    assert listed() == {"1/26": ("answered", "55.00"), "2/26": ("open", "13.80")}

    fill(page, {"The amount": "a lot", "The day": "14.08.2026"})
    press(page, "Record the refund")
    assert "a lot" in page.inner_text(".trouble")
    fill(page, {"The amount": "55,00"})
    with page.expect_navigation():
        page.dblclick("text=Record the refund")
    page.reload()
    assert page.locator("#refunds tr").count() == 1
    assert listed()["1/26"] == ("settled", "0.00")
    press(page, "The answer, to print")
    assert "55.00" in page.inner_text(".letter")


def test_the_language_is_the_browsers_until_the_switch_is_used(visit, page):
    server = visit(DISPUTED)
    for asked in ("bs", "hr-HR,en;q=0.5", "de,sr-Latn;q=0.8"):
        assert "13,80 KM" in server.get(f"{LINE}/check", Accept_Language=asked).text
    assert "13.80 KM" in page.inner_text(".headline")
    press(page, "Bosanski")
    assert "13,80 KM" in page.inner_text(".headline")
    page.goto(f"{server.origin}/lines")
    assert page.get_attribute("html", "lang") == "bs"
