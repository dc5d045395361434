"""An invoice or a contract that is typed in from paper."""

from tests.serving import EXAMPLES, fill, press

# Calls count toward Optimum 25's minimum, so 10.00 on top of it is 11.70 too much with VAT.
INVOICE = {
    "Phone number": "063 123 456",
    "The month that it is for": "October",
    "Year": "2026",
    "Tariff": "Optimum 25",
    "Minimum spend": "25",
    "Calls": "10.00",
    "The month's total": "40,95 KM",
}
CONTRACT = {
    "Phone number": "063 123 456",
    "Tariff": "Ekstra Plan 15",
    "The day it was signed": "10.2.2026.",
    "The contract's length": "24",
    "The day it ended": "15.09.2026",
    "The penalty charged": "250",
}


def type_invoice(page, changes=()):
    press(page, "Type in an invoice")
    fill(page, INVOICE | dict(changes))
    page.get_by_label("printed without VAT").check()
    press(page, "Show the verdict")


def test_a_typed_invoice_is_checked_against_the_minimum_spend(visit, page):
    visit()
    type_invoice(page)
    assert page.inner_text(".headline") == "Owed: 11.70 KM"
    assert "an invoice for October 2026" in page.inner_text(".sources")
    press(page, "What if")
    assert "0.00" not in page.inner_text("#leaving")  # an unknown contract is no zero


def test_a_slip_in_typing_accuses_nobody_and_loses_nothing(visit, page):
    server = visit()
    type_invoice(page, {"Calls": "ten"})
    assert 'Calls: "ten" is not an amount' in page.inner_text(".trouble")
    fill(page, {"Calls": ""})
    press(page, "Show the verdict")
    assert "do not add up" in page.inner_text(".trouble")
    assert "no records here yet" in server.get("/lines").text
    page.get_by_label("the paper itself does not add up").check()
    press(page, "Show the verdict")
    assert page.inner_text(".headline") == "Owed: 11.70 KM"


def test_a_blank_subsidy_is_asked_for_and_then_caps_the_penalty(visit, page):
    visit("--prices", "example")
    press(page, "Type in a contract")
    fill(page, CONTRACT | {"The day it was signed": "31.02.2026"})
    press(page, "Work it out")
    assert page.inner_text(".trouble").startswith('The day it was signed: "31.02.2026"')
    fill(page, CONTRACT)
    press(page, "Work it out")
    assert "Owed" not in page.inner_text(".headline")
    fill(page, {"The subsidy on the phone": "200,00"})
    press(page, "Yes")
    assert page.inner_text(".headline") == "Owed: 50.00 KM"


def test_a_contract_with_its_minimum_gives_the_cost_of_leaving_with_no_price_list(visit, page):
    visit()
    press(page, "Type in a contract")
    fill(page, {"Phone number": "063 123 456", "Tariff": "Ekstra Plan 15"})
    fill(page, {"The day it was signed": "01.01.2026", "The contract's length": "12"})
    fill(page, {"The subsidy on the phone": "200", "The monthly minimum spend": "17,55"})
    press(page, "Work it out")
    fill(page, {"On this day": "31.10.2026"})
    press(page, "Work it out")
    assert "costs 35.10 KM" in page.inner_text(".answer")  # November's and December's minimums


def test_no_page_of_a_line_without_prices_shows_a_key_or_takes_a_blank_for_zero(serve):
    server = serve(EXAMPLES / "racun.pdf")
    pages = {
        each: server.get(f"/lines/063123456{each}").text
        for each in ("", "/check", "/history", "/bill", "/why", "/whatif")
    }
    assert not [each for each in pages if "tariffs." in pages[each]]
    assert "Ekstra Plan 25 (minimum spend)" in pages["/bill"]
    assert "August 2026 incomplete unknown" in pages[""]
