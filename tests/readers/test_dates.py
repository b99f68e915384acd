"""The dates of a log, in words and as numbers."""

from datetime import datetime, timedelta

import pytest
from logs import START, source

from hygrothermal.climate.signals import first_date
from hygrothermal.readers.tables import read_table


@pytest.mark.parametrize(
    "form",
    [
        "%d-%b-%y %I:%M:%S %p",
        "%d-%b-%y %I:%M:%S %p EST",
        "%b %d, %Y %I:%M %p",
        "%A, %B %dth, %Y at %I:%M %p",
        "%a %b %d %H:%M:%S %Y",
        "%a, %d %b %Y %H:%M:%S +0100",
        "%d%b%Y:%H:%M:%S",
        "%Y-%b-%d %H:%M",
        "Montag, %d. Januar %Y, %H:%M Uhr",
        "%d janv. %Y %Hh%M",
        "%d de enero de %Y %H:%M",
        "%d января %Y г. %H:%M",
        "%Y年%m月%d日 %H:%M",
        "%d.%m.%Y %H.%M.%S",
        "%H:%M %d.%m.%Y",
        "%m/%d/%Y %I %p",
        "%Y%m%d%H",
        "%Y%m%d%H%M",
        "%Y%m%d%H%M%S",
        "%Y%m%d%H:%M",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d;%H:%M",
        "%Y%m%d;%H%M",
        "%d %B %Y;%I:%M %p",
        "%Y-%m-%d 00:00:00;%H:%M",
    ],
)
def test_written_dates(tmp_path, form):
    moments = [START + timedelta(hours=hours) for hours in (0, 1, 2, 13)]
    text = "Date;" + "Time;" * form.count(";") + "T\n" + "".join(f"{moment:{form}};5\n" for moment in moments)
    assert read_table(source(tmp_path, text).file).dates() == moments


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Date", ["45306.4583", "45306.5", "45306.5417"]),
        ("Zeit", ["45306,458333333", "45306,49999995", "45306,541666667"]),
        ("Datum;Zeit", ["45306;0,458333", "45306;0,5", "45306;0,541667"]),
        ("Date;Hour", ["2024-01-15;11", "2024-01-15;12", "2024-01-15;13"]),
        ("Timestamp", [1705316400, 1705320000, 1705323600]),
        ("time_ms", [1705316400000, 1705320000000, 1705323600000]),
    ],
)
def test_dates_as_numbers(tmp_path, title, cells):
    table = read_table(source(tmp_path, f"{title};T\n" + "".join(f"{cell};5\n" for cell in cells)).file)
    assert table.dates() == [START + timedelta(hours=hour) for hour in range(3)]


@pytest.mark.parametrize(
    ("word", "month"), [("Mär", 3), ("Mrz", 3), ("août", 8), ("Okt", 10), ("Sept.", 9), ("dic", 12)]
)
def test_months_in_other_languages(tmp_path, word, month):
    assert first_date(source(tmp_path, f"Date;T\n3 {word} 2024;5\n")) == datetime(2024, month, 3)


def test_an_open_order_of_day_and_month_is_settled_by_key_or_title(tmp_path):
    text = "Date,T\n01/02/24 10:00,5\n"
    assert first_date(source(tmp_path, text, date_order="mdy")) == datetime(2024, 1, 2, 10)
    assert first_date(source(tmp_path, text.replace("Date", "Date (DD/MM/YYYY)"))) == datetime(2024, 2, 1, 10)
