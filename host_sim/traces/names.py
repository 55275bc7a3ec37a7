"""What a column's name says that it holds, in English, German and Russian."""

import re

from host_sim.traces import units

# A status's own key; the bare word; the word among others; and a guess that needs a flag.
SURE, PLAIN, LIKELY, POSSIBLE = 4, 3, 2, 1
KEYS = {"t_s": "time", "o2_pct": "o2", "co_ppm": "co", "flue_c": "flue", "air_c": "air"}
KEYS |= {"demand_pct": "demand", "water_c": "water", "door_open": "door"}

_TO_LATIN = str.maketrans("осетракхмнв", "ocetpakxmhb")
_UNIT_PLACES = (
    r"[(\[]([^()\[\]]*)[)\]]",
    r"\s*[,/]\s*(.+)$",
    r"(%\s?(?:vol|об)?|°\s?\w\b|\b[mм][gг][/_]\S+|(?<=_)mg_\S+)",
    r"(?<=[\s_])([^\s_]+)$",
    r"(?:(?<=[Tt]emp)|(?<=[Tt]ime))([A-Z]s?)$",
    r"(^ppm|ppm$|pct$)",
)
_NEVER = (
    r"\b(ref\w*|set\w*|sp|soll\w*|target|bezug\w*|\w*loss\w*|\w*verlust\w*|потер\w*|устав\w*|"
    r"задан\w*|limit|alarm|status|state|dew\w*|tau\w*|росы|delta|diff\w*|net|trim)\b"
)
_NOT_FLUE_GAS = r"temp|\bt\b|темп|\b(co2|c02|nox?|so2)\b|диокс|двуок|dioxid|amb|umgeb|raum|room"
# CO that is referred to an O2, or to none, is not CO as measured.
_REFERRED = r"@|undil|unverd|air ?free|\baf\b|corr|korr|norm|неразб|прив"
_NOT_HEAT = (
    r"\b(\w*press\w*|pres|\w*druck\w*|draft|draught|zug|flow|humid\w*|rh|\w*feucht\w*|давл\w*|"
    r"расход|тяга|влажн\w*|fan|speed|ratio|excess|избыт\w*|luft(zahl|übersch|verh)\w*)\b"
)
_TEMPERATURE = r"temp|\bt\b|темп|\bт\b"
# These suffice as the whole name. As a part, they need a word or a unit of temperature beside.
_PLACES = {
    "flue": r"t?flue( gas)?|t?stack|chimney|ft|t?fg|egt|fgt|agt|t?abgas|rauchgas|smoke|"
    r"т ?[уд]г|т? ?ух( г)?",
    "air": r"(combustion |t)?air|t?amb(ient)?|room|(zu|verbrennungs)?luft|vt|воздух|т ?(х ?)?в",
    "water": r"water|wasser|vorlauf|вода",
}
_PARTS = {
    "flue": r"flue|stack|exhaust|abgas|rauchgas|kamin|уход|отход|дым",
    "air": r"\bt?amb|luft|umgebung|\braum|ansaug|intake|возд|окруж",
    "water": r"water|wasser|vorlauf|kessel ?temp|boiler temp|\bводы|подач",
}
_WARMED_AIR = r"heat|\bhot|vorw|primär|sekundär|горяч|подогр|outdoor|outside|au(ß|ss)en|наруж"
_TIME = r"time|zeit|врем|\bepoch|\bunix|elapsed|duration|dauer|^(date|datum|дата|ts?|т)$"


def split(name: str) -> tuple[str, str]:
    """A name as plain lower-case words, and the unit that it carries."""
    text = units.plain(name).strip("#\ufeff \t")
    for pattern in _UNIT_PLACES:
        for found in re.finditer(pattern, text):
            if found[0] != text and (unit := units.read(found[1])):
                words = _words(f"{text[: found.start()]} {text[found.end() :]}")
                # Russian's seconds look like Celsius.
                seconds = found[1].strip() == "с" and re.search(_TIME, words)
                return words, "s" if seconds else unit
    return _words(text), ""


def _words(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=CO)(?=temp|ppm|low)|(?<=O2)(?=[^\W\d])", " ", text)
    text = re.sub(r"\bt(?= ?[а-я])", "т", text.lower().replace("ё", "е"))
    return " ".join(re.findall(r"[^\W_]+|@", text))


def meaning(name: str, unit: str, neighbours: list[str]) -> tuple[str, int] | None:
    """The quantity that a column holds, and how sure that is."""
    if name.strip().lower() in KEYS:
        return KEYS[name.strip().lower()], SURE
    words, _ = split(name)
    if re.search(_NEVER, words):
        return None
    found = _gas(words, unit) or _heat(words, unit, neighbours) or _other(words, unit)
    if found is None:
        return None
    if unit and unit not in units.ALLOWED[found[0]]:
        return ("co", POSSIBLE) if found[0] == "co" and unit == "other" else None
    # An unfiltered twin of a column gives way to it.
    return (found[0], POSSIBLE) if re.search(r"\b(raw|roh)\b", words) else found


def _gas(words: str, unit: str) -> tuple[str, int] | None:
    latin = re.sub(r"\b(c?o) 2\b", r"\g<1>2", words.translate(_TO_LATIN))
    if re.search(_NOT_FLUE_GAS, f"{latin} {words}"):
        return None
    oxygen = re.search(r"\b[o0]2\b", latin) or re.search(r"oxygen|sauerstoff|кислород", words)
    score = PLAIN if " " not in latin else LIKELY
    if re.search(r"\bc[o0]\b", latin) or re.search(r"monoxid|угарн|ок\w+ углерода", words):
        referred = oxygen or unit == "mg/m3" or re.search(_REFERRED, words)
        return "co", POSSIBLE if referred else score
    return ("lambda" if unit == "lambda" else "o2", score) if oxygen else None


def _heat(words: str, unit: str, neighbours: list[str]) -> tuple[str, int] | None:
    if re.search(_NOT_HEAT, words):
        return None
    if words == "at":  # Testo's: the flue in German, beside VT; the ambient in English, beside FT
        return ("flue" if "vt" in neighbours else "air"), LIKELY
    is_heat = unit in units.ALLOWED["flue"] or re.search(_TEMPERATURE, words)
    bare = re.sub(r" (avg|ist)$", "", words)
    for quantity, place in _PLACES.items():
        part = re.search(rf"\b({place})\b|{_PARTS[quantity]}", words)
        if re.fullmatch(place, bare) or (is_heat and part):
            warmed = quantity == "air" and re.search(_WARMED_AIR, words)
            return quantity, POSSIBLE if warmed else LIKELY
    if re.fullmatch(r"t ?(gas|g|f)|т ?(газ|г)", words) or (
        is_heat and re.search(r"gas|газ|\bab\b|\btc\d", words)
    ):
        return "flue", POSSIBLE
    return (
        ("air", POSSIBLE) if re.fullmatch(r"temp\w*|темп\w*|t ?[al]|inlet temp\w*", words) else None
    )


def _other(words: str, unit: str) -> tuple[str, int] | None:
    if re.search(r"lambda ?(sonde|probe|sensor)", words):  # which mostly shows O2
        return "o2", LIKELY if unit == "%" else POSSIBLE
    if re.search(
        r"lambda|λ|excess air|air ratio|\balpha\b|α|luft(zahl|verh|übersch)|избыт|лямбда", words
    ):
        return "lambda", LIKELY
    if re.fullmatch(
        r"(boiler |heat )?(demand|load)|(kessel)?last|anforderung|нагрузка( котла)?", words
    ):
        return "demand", LIKELY
    if re.fullmatch(r"time( ?stamp)?|date ?time|(uhr)?zeit(stempel)?|время", words):
        return "time", PLAIN
    is_time = re.search(_TIME, words) or units.read(words) in units.SECONDS
    return ("time", LIKELY) if is_time else None
