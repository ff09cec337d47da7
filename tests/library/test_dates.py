"""Each stated format of dates gives the right instant, and what is unclear is refused."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.notices import Notices
from kerntest.tables.in_memory import Reader


def read(*columns, chosen="when"):
    notices = Notices()
    frames = [pd.DataFrame({"when": each, "a": 1.5}) for each in columns]
    return Reader(notices).read([Argument.of("x", f) for f in frames], None, chosen), notices.texts


def instants(*columns):
    samples, _ = read(*columns)
    return [pd.to_datetime(np.rint(each[:, 0] * 86_400), unit="s") for each in samples.values]


SPELLINGS = {
    "2024-03-25": (
        "2024-03-25|2024/3/25|2024.03.25|25/03/2024|3/25/24|25-03-2024|25.03.2024|25. 3. 2024"
        "|25.03.24|25 March 2024|25-Mar-24|25MAR2024|March 25th, 2024|Mar. 25 2024|2024-Mar-25"
        "|Monday, March 25, 2024|25. März 2024|25 de marzo de 2024|2024年3月25日|2024-W13"
        "|2024-03-25/2024-03-31|Montag, 25. März 2024|25th of March 2024|25/Mar/2024"
        "|2024-03-24 24:00"
    ),
    "2024-04-01": "2024-04|04/2024|April 2024|Apr-2024|2024M04|2024Q2|Q2 2024",
    "2024-03-25 00:30": "3/25/2024 12:30 AM|25.03.2024 00.30|2024-03-24 19:30 EST",
    "2024-03-25 15:30": (
        "2024-03-25T15:30:00Z|2024-03-25 15:30:00.000|20240325T153000Z|2024-03-25T21:00+05:30"
        "|2024-03-25 17:30:00 +0200|2024-03-25 15:30:00 UTC|2024-03-25 07:30:00 PST"
        "|3/25/2024 3:30:00 PM|3/25/2024, 3:30\u202fp.m.|March 25, 2024 at 3:30pm"
        "|25.03.2024 16:30 CET|Mon, 25 Mar 2024 10:30:00 -0500|Mon, 25 Mar 2024 09:30:00 CST"
        "|Mon Mar 25 2024 17:30:00 GMT+0200 (Eastern European Standard Time)"
        "|Mon Mar 25 2024 07:30:00 GMT-0800|2024-03-25 12:30 UTC-3|Mon Mar 25 11:30:00 EDT 2024"
        "|Mon Mar  25 15:30:00 2024|25/Mar/2024:08:30:00 -0700|25MAR2024:15:30:00"
        "|2024-03-25T16:30+01:00[Europe/Paris]|2024-03-25 08:30:00 -0700 MST"
        "|Mon Mar 25 15:30:00 +0000 2024|2024-03-25 15:30:00.000000000+00"
    ),
}


@pytest.mark.parametrize(
    ("text", "meant"), [(text, at) for at, own in SPELLINGS.items() for text in own.split("|")]
)
def test_a_stated_format_is_left_out_or_read_exactly(text, meant):
    assert read([text] * 2, chosen=None)[1][0].startswith("Left out: 'when' (dates or times)")
    assert instants([text] * 2)[0][0] == pd.Timestamp(meant)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["2024-03-25 10:00 IST"], "time zone 'IST'"),
        (["2024-03-25 10:00 CST"], "time zone 'CST'"),
        (["2024-03-25 10:00 Europe/Paris"], "time zone 'Europe/Paris'"),
        (["Jan-24", "Feb-24"], "'Jan-24' lacks a year"),
        (["5 March"], "lacks a year"),
        (["01/02/2024"], "with the day or with the month"),
        (["13/02/2024", "02/13/2024"], "one format"),
        ([f"24-01-{day:02d}" for day in range(1, 29)], "start or end with the year"),
        (["2024-03-25"] * 20 + ["2024-03-25 around 10"], "no known format"),
        ([f"17-Mar-{(date.today().year + n) % 100:02d}" for n in range(-9, 35)], "century"),
    ],
)
def test_what_is_unclear_is_left_out_or_refused(cells, cause):
    assert "(dates or times)" in read(cells * 2, chosen=None)[1][0]
    with pytest.raises(InputError, match=cause):
        read(cells * 2)


@pytest.mark.parametrize("ago", [(76, 30), (80, 10), (3, -4)])
def test_two_digit_years_find_their_century(ago):
    years = np.arange(date.today().year - ago[0], date.today().year - ago[1])
    halves = [[f"17-Mar-{year % 100:02d}" for year in half] for half in np.array_split(years, 2)]
    assert [year for each in instants(*halves) for year in each.year] == years.tolist()
    assert f"two-digit years were read as {years[0]} to {years[-1]}" in read(*halves)[1][0]


def test_full_years_in_another_table_settle_the_century():
    assert list(instants(["17-Mar-12", "17-Mar-15"], ["1911-01-01"] * 2)[0].year) == [1912, 1915]


def test_a_slip_is_missing_with_a_notice():
    samples, notices = read(["25/03/2024"] * 9 + ["31/02/2024"])
    assert np.isnan(samples.values[0][:, 0]).tolist() == [False] * 9 + [True]
    assert "'31/02/2024'" in notices[0]


def test_times_of_day_are_seconds():
    samples, _ = read(["12:30 AM", "1:00:05 PM", "23:59"])
    assert samples.values[0][:, 0].tolist() == [1800, 46_805, 86_340]


@pytest.mark.parametrize(
    "text", ["SEPT2", "Gen 2", "1.2.10", "2019-20", "00:11:22:33:44:55", "May"]
)
def test_lookalikes_are_no_dates(text):
    assert read([text] * 9, chosen=None)[0].schema.variables[0].categories == (text,)
