"""A line, a complaint and an audit, each from start to finish in a real browser."""

import threading

import pytest
from openpyxl import load_workbook

from cli.web.app import create_app
from cli.web.desk import Desk
from cli.web.guard import Door
from tests.commands import tefter
from tests.serving import DISPUTED, EXAMPLES, LINE, LISTING, fill, fits, press

CONTRACT = (EXAMPLES / "contract.csv", "--prices", "example")
DUMPS = EXAMPLES / "dumps"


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


def test_an_audit_leads_from_a_cause_to_its_rows_and_gives_the_commands_files(
    visit, page, tmp_path
):
    ledger = ("--ledger", tmp_path / "kept.db")
    layouts = ("--layout", DUMPS / "cdr.toml", "--layout", DUMPS / "recharges.toml")
    tefter("import", DUMPS / "2026-09", *layouts, *ledger)
    audit = tefter("audit", *ledger, "--format", "json").json
    cause = audit["root_causes"][0]
    visit(*ledger)
    press(page, "Audit")
    assert page.inner_text(".tile.owed .headline") == f"{audit['owed']} KM"
    assert cause["summary"] in page.inner_text(".cause")

    def download(label, name):
        with page.expect_download() as sent:
            page.get_by_text(label).click()
        sent.value.save_as(tmp_path / name)
        return tmp_path / name

    tefter("audit", *ledger, "--output", tmp_path / "commands.xlsx")
    ours, commands = map(
        load_workbook, (download("workbook", "page.xlsx"), tmp_path / "commands.xlsx")
    )
    assert [list(sheet.values) for sheet in ours] == [list(sheet.values) for sheet in commands]
    refunds = tefter("audit", *ledger, "--list", "refunds", "--format", "csv").out
    assert download("refund list", "refunds.csv").read_text().splitlines() == refunds.splitlines()

    page.click(".cause a")
    page.wait_for_url("**/audit/lines?*")
    assert page.locator("td a").count() == cause["lines"]
    press(page, page.inner_text("td a"))
    assert "cdr-2026-09.csv, row" in page.inner_text("table")
    press(page, "Root cause 1")
    press(page, "Confirm this cause")
    assert tefter("audit", *ledger, "--format", "json").json["root_causes"][0]["confirmed"]


def test_long_work_shows_its_progress_and_ends_when_the_server_stops():
    door, rounds = Door(8000), threading.Event()

    def endless(progress):
        while not rounds.wait(0.01):
            progress("Reading big.csv", 1, 4)

    with Desk(None, {}) as desk:
        client = create_app(desk, door).test_client()
        client.get(door.address)
        desk.warn("A row was left out.")
        shown = client.get(f"http://127.0.0.1:8000/reading/{desk.start(endless)}").text
        assert "A row was left out." in client.get("http://127.0.0.1:8000/lines").text
    assert "Reading big.csv" in shown
    assert 'max="4" value="1"' in shown
    assert 'http-equiv="refresh"' in shown


@pytest.mark.parametrize("lang", ["en", "bs"])
def test_every_screen_fits_a_phone_and_labels_its_fields(visit, page, lang):
    server = visit(LISTING, "--tariff", "standardica", "--lang", lang)
    server.upload({"unread.csv": b"what,is\nthis,then\n"})
    server.post("/complaints/new", id="41/26", line="065123456")
    page.set_viewport_size({"width": 360, "height": 700})
    of_the_line = ("", "/check", "/letter", "/case", "/history", "/bill", "/why", "/whatif")
    others = ("/", "/files", "/invoice", "/contract", "/lines", "/complaints", "/complaints/new")
    others += ("/complaints/one?id=41/26", "/audit", f"/audit{LINE}")
    unlabelled = "fields => fields.filter(field => !field.labels.length).map(field => field.name)"
    for path in (*(LINE + each for each in of_the_line), *others):
        assert page.goto(server.origin + path).ok, path
        page.wait_for_selector("progress", state="detached")
        assert page.get_attribute("html", "lang") == lang
        assert fits(page), path
        assert not page.eval_on_selector_all(
            "input:not([type=hidden]), select, textarea", unlabelled
        )
        assert "--" not in page.inner_text("#content").replace("verify --digest", ""), path


def test_the_language_is_the_browsers_until_the_switch_is_used(visit, page):
    server = visit(DISPUTED)
    for asked in ("bs", "hr-HR,en;q=0.5", "de,sr-Latn;q=0.8"):
        assert "13,80 KM" in server.get(f"{LINE}/check", Accept_Language=asked).text
    assert "13.80 KM" in page.inner_text(".headline")
    press(page, "Bosanski")
    assert "13,80 KM" in page.inner_text(".headline")
    page.goto(f"{server.origin}/lines")
    assert page.get_attribute("html", "lang") == "bs"
