"""A price list of format 1 always loads to the same figures."""

from pathlib import Path

from projections.prices import figures_of
from tefter import price_lists

# Each price is the file's, with 17 % added.
EXPECTED = """
tariffs.all.call.abroad: 1.17 KM a minute, 30+6, set-up 0.117 KM
tariffs.all.call.+49: 0.585 KM a minute
tariffs.all.call.1182: 2.34 KM a minute
tariffs.all.sms.premium: 1.17 KM
tariffs.eronet.interval: 60+1
tariffs.eronet.setup: 0.0585 KM
tariffs.eronet.mms.mobile: 0.234 KM
tariffs.eronet.roaming.call_out: 2.34 KM a minute
tariffs.eronet.roaming.call_in: 1.17 KM a minute
tariffs.eronet.roaming.sms: 0.585 KM
tariffs.eronet.roaming.mms: 1.17 KM
tariffs.eronet.roaming.data: 4.68 KM a MB
tariffs.eronet.roaming.RS.data: 0.0117 KM a MB
tariffs.eronet.roaming.allowances: RS
tariffs.ekstra-15.minimum: 17.55 KM a month
tariffs.ekstra-15.call.bih: 0.2106 KM a minute
tariffs.ekstra-15.included.data: 1536 MB
tariffs.ekstra-15.included.minutes: 50
tariffs.ekstra-15.included.minutes_to: eronet
tariffs.ekstra-15.included.sms: unlimited
tariffs.ekstra-15.included.sms_to: mobile
tariffs.optimum-25.call.favourite: 0.0234 KM a minute
tariffs.optimum-25.favourite.minutes: 500
tariffs.optimum-25.favourite.change: 4.68 KM
tariffs.optimum-25.weekend.minutes: 120
tariffs.optimum-25.weekend.setup: 0.0585 KM
tariffs.optimum-25.new_line_limit: 117.00 KM
tariffs.old-30.title: Old 30
tariffs.old-30.terms: eronet
tariffs.old-30.fee: 35.10 KM a month
tariffs.old-30.offered_from: 2010-01-01
tariffs.old-30.offered_until: 2015-12-31
tariffs.xynet.has_data: yes
plans.dopuna-xl.price: 29.25 KM
plans.dopuna-xl.days: 28
plans.dopuna-xl.data: 8 GB
plans.dopuna-xl.unlimited: instagram
plans.dopuna-xl.tariffs: xynet
plans.dopuna-xl.ussd_on: *148*1#
plans.dopuna-xl.ussd_off: *148*2#
options.net-plus.price: 11.70 KM
options.net-plus.data: 512 MB
options.net-plus.monthly: yes
options.net-plus.in_minimum: no
options.net-plus.ussd: *555#
mton.fee: 1.17 KM a month
mton.price: 2.34 KM
mton.renewal: 1.755 KM
mton.melodies: ABC
mton.melody.ABC.price: 3.51 KM
mton.melody.ABC.renewal: 2.34 KM
limits.base.limit: 117.00 KM
limits.base.notices: 58.50, 105.30
calendar.holidays: 12-25, 2026-04-06
numbers.novotel: 06711
tariffs.ekstra-15.minimum: 20.00 KM a month
"""


def test_it_loads_to_the_same_figures_dates_and_sources():
    price_list = price_lists.load(Path(__file__).with_name("format-1.toml"))
    price_lists.book_of((), [price_list])
    figures = list(figures_of(price_list))
    listed = [f"{each.heading}.{each.key}: {each.value}" for each in figures]
    assert listed == EXPECTED.strip().splitlines()
    assert {(each.source, str(each.first_day), str(each.last_day)) for each in figures} == {
        ("a made-up list", "2026-01-01", "2026-12-31"),
        ("its page on calls abroad", "2026-01-01", "2026-12-31"),
        ("its July supplement", "2026-07-01", "2026-12-31"),
    }
