"""Price lists as files: as people save them, as they get them wrong, and damaged."""

import random
import re
from pathlib import Path

import pytest

from domain.errors import InputError
from projections.price_check import check
from projections.prices import prices_in_force
from tefter import price_lists
from tests.domain.told import Told

TEXT = 'source = "{}"\n\n[tariffs.ekstra-15]\nminimum = "17,55"\n'
FORMAT_1 = Path(__file__).parents[1] / "domain" / "prices" / "format-1.toml"
OPERATORS = ("mtel", "eronet", "novotel", "bh")


@pytest.fixture
def load(tmp_path):
    def loaded(content):
        path = tmp_path / "own.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        price_list = price_lists.load(path)
        return price_list, price_lists.book_of((), [price_list])

    return loaded


@pytest.mark.parametrize(
    ("source", "encoding", "line_end"),
    [
        ("Važeći cjenik", "utf-8-sig", "\r\n"),
        ("Važeći cjenik", "utf-16", "\r\n"),
        ("Važeći cjenik", "windows-1250", "\r\n"),
        ("Važeći cjenik", "iso-8859-2", "\r"),
        ("Важећи цјеновник", "windows-1251", "\n"),
    ],
)
def test_any_usual_encoding_and_line_end_is_read(load, source, encoding, line_end):
    _, book = load(TEXT.format(source).replace("\n", line_end).encode(encoding))
    minimum = book.at(0).tariff("ekstra-15").monthly
    assert (str(minimum.km), minimum.source) == ("17.55", source)


@pytest.mark.parametrize(
    "line",
    ["minimum = 17,55", "minimum = 17,55 KM # a month", "minimum = „17,55“", "minimum = ”17.55”"],
)
def test_a_price_as_typed_in_a_word_processor_is_read(load, line):
    _, book = load(f"[tariffs.ekstra-15]\n{line}\n")
    assert str(book.at(0).tariff("ekstra-15").monthly.km) == "17.55"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("tariffs.ekstra-15.minimun = 1", 'tariffs.ekstra-15.minimun is not a key.*"minimum"'),
        ("tariffs.extra-15.minimum = 1", 'tariffs.extra-15.minimum: .*"ekstra-15"'),
        ("tariffs.ekstra-15.minimum = -1", 'tariffs.ekstra-15.minimum = "-1" is not an amount'),
        ('tariffs.ekstra-15.minimum = "1.234,50"', "minimum = .* is not an amount"),
        ("tariffs.ekstra-15.minimum = nan", "minimum = .* is not an amount"),
        ("tariffs.ekstra-15.minimum = true", "minimum = .* is not an amount"),
        ("tariffs.ekstra-15.call = 0.2", "tariffs.ekstra-15.call is a table.*call.bih"),
        ('tariffs.bh.interval = "60"', 'tariffs.bh.interval = "60" is not an interval'),
        ("tariffs.mreza-s.included.data = 5", "included.data = .* with a unit"),
        ("tariffs.mreza-s.minimum = 5", "tariffs.mreza-s.minimum: .*fee"),
        ('[tariffs.bh]\nvat = "excluded"', "tariffs.bh.vat belongs at the top"),
        ("plans.dopuna-x.price = 5", "plans.dopuna-x.price: a new plan needs its days"),
        ('options.net.tariffs = ["xnet"]', 'options.net.tariffs: .*"xynet"'),
        ("[[changes]]\nmton.fee = 1", r"changes\[1\].from is missing"),
        ("from = 2026-02-01\nuntil = 2026-01-31", "until is before from"),
        ('from = "1/2/2026"', 'from = "1/2/2026" is not a date'),
        ("format = 2", "format 2.*Upgrade"),
        ("mton.fee = 1\nmton.fee = 2", "line 2"),
        ("mton.fee = 1\nmton.price 2", "line 2.*mton.price 2"),
        ('[tariffs."Ekstra 15"]\nminimum = 1\n[tariffs.ekstra-15]\nminimum = 2', "given twice"),
        ('numbers = { bh = ["067"], novotel = ["067"] }', "38767.*twice"),
        ('tariffs.xynet.terms = "novotel"', "tariffs.xynet.terms: .*dopuna"),
    ],
)
def test_a_fault_names_its_file_and_place(load, text, said):
    with pytest.raises(InputError, match=f"(?s)^own.toml.*{said}"):
        load(text)


def test_every_fault_is_listed_not_just_the_first(load):
    with pytest.raises(InputError, match=r"(?s)mton\.fee.*\n.*mton\.prize"):
        load('mton = { fee = "x", prize = 1 }')


@pytest.mark.parametrize("operator", OPERATORS)
def test_a_template_loads_blank_and_when_filled_leaves_no_price_unknown(load, operator):
    blank = price_lists.template(operator)
    assert not any(layer.figures for layer in load(blank)[0].layers)
    _, book = load(filled(blank))
    assert prices_in_force(book, None, operator).unknown == ()


@pytest.mark.parametrize("operator", OPERATORS)
def test_a_templates_optional_lines_load_too(load, operator):
    blank = price_lists.template(operator)
    text = filled(re.sub(r"(?m)^# (?=\[|\S+ = )", "", blank))
    plain, whole = load(filled(blank))[0], load(text)[0]
    assert len(whole.layers[0].figures) > len(plain.layers[0].figures)


def filled(template):
    values = {"interval": "60+1", "included.data": "2 GB", "from": "", "until": ""}

    def fill(match):
        in_option = template.rfind("[options", 0, match.start()) > template.rfind(
            "[tariffs", 0, match.start()
        )
        key = "included.data" if match[1] == "data" and in_option else match[1]
        return f'{match[1]} = "{values.get(key, 1)}"'

    return re.sub(r'(\S+) = ""', fill, template)


def damaged(data, rng):
    lines = data.splitlines(keepends=True)
    place, byte = rng.randrange(len(lines)), rng.randrange(len(data))
    odd = (b"[]", b"{}", b'""', b"0", b"-1", b"1e999", b"[[1]]", b'[""]', b"true", b"10:00:00")
    key = lines[place].partition(b"=")[0]
    return rng.choice((
        data[:byte],
        data[:byte] + rng.randbytes(1) + data[byte + 1 :],
        b"".join(lines[:place] + lines[place + 1 :]),
        b"".join([*lines[:place], rng.choice(lines), *lines[place:]]),
        b"".join([*lines[:place], key + b"= " + rng.choice(odd) + b"\n", *lines[place + 1 :]]),
    ))  # fmt: skip


def test_a_damaged_list_is_refused_by_name_or_is_fit_to_use(load):
    history = (
        "2026-06-01 open tariff=ekstra-15\n2026-06-02 call to=+4915112345678 duration=61\n"
        "2026-06-03 option_on item=net-plus\n2026-06-04 data volume=3GB roaming=RS"
    )
    refused, rng = 0, random.Random(1)
    for _ in range(300):
        try:
            price_list, book = load(damaged(FORMAT_1.read_bytes(), rng))
        except InputError as error:
            assert str(error).startswith("own.toml")
            refused += 1
        else:
            assert check(price_list, book).file == "own.toml"
            assert Told(history, at="2026-08-01", prices=(price_list,)).balance <= 0
    assert 50 < refused < 250
