"""From files or a paper to a verdict and a letter, in a real browser."""

import re

from tests.commands import tefter
from tests.serving import DISPUTED, EXAMPLES, LINE, LISTING, fill, press

NO_NUMBER = "Datum,Vrsta,Broj,Trajanje,Iznos\n13.05.2026 10:00,Poziv,061222333,0:01:00,0.40\n"


def owed(page):
    return re.search(r"Owed: ([\d.]+) KM", page.inner_text(".headline"))[1]


def owed_by_the_command(*arguments):
    return tefter("reconcile", *arguments, "--format", "json").json["owed"]


def give(page, *files):
    with page.expect_navigation():
        page.set_input_files("#files", files)
    page.wait_for_url(lambda url: "/reading/" not in url)


def test_a_listing_leads_to_a_tariff_a_verdict_and_a_printed_letter(visit, page):
    visit()
    give(page, LISTING)
    assert "ispis.pdf: an itemised listing" in page.inner_text(".sources")
    page.get_by_label("Standardica").check()
    press(page, "Show the verdict")
    assert owed(page) == owed_by_the_command(LISTING, "--tariff", "standardica") == "13.60"
    assert "Dopuna terms, clause 11" in page.inner_text("#d1")
    assert page.locator("#chart .marker").count() == 3

    press(page, "Write to the operator")
    page.add_init_script("window.print = () => { window.printed = true }")
    page.fill("[name=name]", "Amra Hodžić")
    page.fill("[name=address]", "Titova 1\n71000 Sarajevo")
    press(page, "Fill in and print")
    page.wait_for_function("() => window.printed")
    page.emulate_media(media="print")
    printed = page.inner_text("body")
    assert all(each in printed for each in ("Amra Hodžić", "71000 Sarajevo", "13.60"))
    assert "Fill in" not in printed
    assert "Complaints" not in printed


def test_each_answer_moves_the_verdict_as_the_command_does_and_can_be_taken_back(visit, page):
    given = (LISTING, "--tariff", "standardica")
    visit(*given)
    press(page, "No")
    assert owed(page) == owed_by_the_command(*given, "--deny", "running_plan") != "13.60"
    for answer in ("Yes", "I don't know"):
        press(page, "Take it back")
        assert (owed(page), page.locator(".question").count()) == ("13.60", 1)
        press(page, answer)
        assert (owed(page), page.locator(".question").count()) == ("13.60", 0)
        assert ("In question" in page.inner_text("#conclusion")) == (answer != "Yes")


def test_saved_work_keeps_its_answers_for_the_commands_and_for_another_day(visit, page, tmp_path):
    visit(LISTING, "--tariff", "standardica")
    press(page, "No")
    denied = owed(page)
    with page.expect_download() as download:
        page.click("#unsaved a")
    download.value.save_as(saved := tmp_path / "saved.db")
    page.reload()
    assert not page.locator("#unsaved").count()
    assert owed_by_the_command("--ledger", saved) == denied
    assert tefter("verify", "--ledger", saved).status == 0

    visit()
    give(page, saved)
    assert owed(page) == denied


def test_a_bad_file_shows_its_place_and_waits_while_the_others_are_taken(visit, page, tmp_path):
    (bad := tmp_path / "bad.csv").write_text(
        "at,line,event,amount\n2026-07-20,065123456,topup,5\n2026-07-21,065123456,topup,much\n"
    )
    server = visit()
    give(page, bad, DISPUTED)
    assert 'bad.csv:3: amount: "much"' in page.inner_text(".unread")
    assert "--" not in page.inner_text(".unread")
    assert "Owed: 13.80 KM" in server.get(f"{LINE}/check").text
    page.get_by_label("Leave out the bad rows").check()
    press(page, "Read it again")
    assert "bad.csv" in page.inner_text(".sources")


def test_pasted_text_that_names_no_number_is_asked_only_for_that(visit, page):
    visit()
    page.fill("textarea", NO_NUMBER)
    press(page, "Check the text")
    assert page.locator(".unread label:visible").all_inner_texts() == ["Phone number"]
    fill(page, {"Phone number": "065 123 456"})
    press(page, "Read it again")
    page.get_by_label("Standardica").check()
    press(page, "Show the verdict")
    assert page.inner_text("h1") == "065 123 456"
    assert page.locator("#conclusion").count()


def test_a_file_that_is_given_again_adds_nothing_and_can_be_taken_back(visit, page):
    server = visit(DISPUTED)
    press(page, "Add more files")
    give(page, DISPUTED)
    assert "nothing was added" in page.inner_text(".notices")
    assert owed(page) == "13.80"
    press(page, "The files, and how each was read")
    press(page, "Take it back")
    assert "no records here yet" in server.get("/lines").text


def test_a_layout_reads_the_file_that_waited_for_it(serve):
    table, layout = (EXAMPLES / "layouts" / f"one-column-usage.{e}" for e in ("csv", "toml"))
    server = serve("--line", "065123456", table)
    assert "is not read yet" in server.get("/").text
    server.upload({layout.name: layout.read_bytes()})
    assert "one-column-usage.csv" in server.get("/files").text


def test_a_price_list_is_taken_for_one(serve):
    server = serve(EXAMPLES / "contract.csv")
    prices = b'[tariffs.ekstra-15]\nminimum = "17.55"\n'
    assert (
        "cjenovnik.toml was taken as a price list" in server.upload({"cjenovnik.toml": prices}).text
    )
    assert "17.55" in server.get("/lines/063123456/bill").text


def test_it_all_works_by_keyboard_and_with_no_script(serve, browser):
    server = serve()
    page = browser.new_page(java_script_enabled=False)
    page.goto(server.address)
    page.set_input_files("#files", DISPUTED)
    page.focus("#files")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_url("**/check")
    assert owed(page) == "13.80"
    page.close()


def test_a_file_that_was_misread_can_be_read_another_way(visit, page, tmp_path):
    (file := tmp_path / "american.csv").write_text(
        "at,line,event,tariff\n03/04/2026 10:00,065123456,activate,standardica\n"
    )
    server = visit(file)
    assert "3 Apr 2026" in server.get(LINE).text
    page.goto(f"{server.origin}/files")
    press(page, "Read it another way")
    fill(page, {"Order of dates": "month first"})
    press(page, "Read it again")
    assert "4 Mar 2026" in server.get(LINE).text
