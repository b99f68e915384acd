"""The words in dates: months, weekdays and time zones."""

from __future__ import annotations

import unicodedata
from functools import cache

_MONTHS = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber maerz april mai juni juli august september oktober november desember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari marts april maj juni juli augusti september oktober november december",
    "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia pazdziernika listopada grudnia",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_CONTRACTED_MONTHS = {"mrz": 3, "mrt": 3}
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonnabend sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta feira",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mandag tisdag tirsdag onsdag torsdag fredag lordag lørdag sondag søndag",
    "poniedziałek wtorek sroda czwartek piatek sobota niedziela",
    "понедельник вторник среда четверг пятница суббота воскресенье пн чт пт сб вс",
)
_LINKS = {"st", "nd", "rd", "th", "er", "of", "at", "de", "del", "den", "um", "a", "kl", "г", "года"}

# Hours ahead of UTC. Only the differences within one file count, as between winter and summer.
ZONES = {
    "Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2,
    "EET": 2, "EEST": 3, "MSK": 3, "JST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "AST": -4,
    "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip


@cache
def month_of(word: str) -> int | None:
    """The number of the one month whose name starts so."""
    word = _bare(word)
    months = {
        number
        for names in _MONTHS
        for number, name in enumerate(_bare(names).split(), 1)
        if name.startswith(word)
    }
    return months.pop() if len(word) >= 3 and len(months) == 1 else _CONTRACTED_MONTHS.get(word)


@cache
def is_filler(word: str) -> bool:
    """Whether a date means the same without this word: a weekday, or the like of "th" and "of"."""
    word = _bare(word)
    weekdays = (name for names in _WEEKDAYS for name in names.split())
    return word in _LINKS or (len(word) >= 2 and any(name.startswith(word) for name in weekdays))


def _bare(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
