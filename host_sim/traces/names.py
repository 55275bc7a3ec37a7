"""What a column's name and unit say that it holds, in English, German and Russian."""

import re
import unicodedata

SURE, LIKELY, POSSIBLE = 3, 2, 1
# The names of a status, which need no more thought.
KEYS = {"t_s": "time", "o2_pct": "o2", "co_ppm": "co", "flue_c": "flue", "air_c": "air"}
KEYS |= {"demand_pct": "demand", "water_c": "water", "door_open": "door"}

_UNITS = {
    "%": r"(vol|об)?%(vol|об|v|vv)?|pct|percent|prozent|проц\w*",
    "ppm": r"ppmv?|vpm|ппм|млн1",
    "mg/m3": r"mgn?m3|мгн?м3",
    "C": r"(°|o|deg|grad|град)?[cс]|celsius",
    "F": r"(°|deg)?f|fahrenheit",
    "K": r"°?[kк]|kelvin",
    "lambda": r"lambda|λ",
    "s": r"s|secs?|seconds?|sek|sekunden?|сек\w*",
    "ms": r"ms|msec|millis\w*|мс",
    "min": r"min|mins|minutes?|minuten|мин\w*",
    "h": r"h|hrs?|hours?|std|stunden?|ч|час\w*",
    "other": r"[hk]?pa|m?bar|kw|mw|m3h|kgh|kgmin|lpm|lmin|rpm|ms2|v|mv|ma|hz|mmh2o|па|квт|counts",
}
_HEAT = ("C", "F", "K")
UNITS_OF = {"o2": ("%", "ppm", "lambda"), "co": ("ppm", "%", "mg/m3"), "demand": ("%",)}
UNITS_OF |= {"lambda": ("lambda",)}
UNITS_OF |= {"flue": _HEAT, "air": _HEAT, "water": _HEAT, "time": ("s", "ms", "min", "h", "d")}

_LOOK_ALIKES = str.maketrans("осетракхмнв", "ocetpakxmhb")
_NEVER = (
    r"\b(ref\w*|set\w*|soll\w*|target|bezug\w*|\w*loss\w*|\w*verlust\w*|потер\w*|устав\w*|"
    r"задан\w*|limit|alarm|status|state|corr\w*|dew\w*|tau\w*|росы|delta|diff\w*|net)\b"
)
_NOT_HEAT = (
    r"\b(\w*press\w*|pres|\w*druck\w*|draft|draught|zug|flow|humid\w*|rh|\w*feuchte|"
    r"давл\w*|расход|тяга|влажн\w*|fan|speed|ratio|excess|избыт\w*)\b"
)
_TEMPERATURE = r"temp|\bt\b|темп|\bт\b"
_PLACES = {
    "flue": (
        r"flue|stack|exhaust|chimney|\bft\b|\btfg\b|\begt\b|abgas|"
        r"rauchgas|kamin|уход|отход|дым|\bт?ух\b|\bт?уг\b"
    ),
    "air": r"\bt?air|\bt?amb|\broom|luft|umgebung|\braum|\bvt\b|возд|окруж|\bтв\b",
    "water": r"water|wasser|vorlauf|kessel ?temp|boiler temp|\bвод[аы]|подач",
}


def unit(text: str) -> str:
    """The unit that a text is, or ""."""
    bare = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).lower()
    bare = re.sub(r"[\s()\[\]./^_\ufffd-]", "", bare)
    return next((name for name, spelling in _UNITS.items() if re.fullmatch(spelling, bare)), "")


def split(name: str) -> tuple[str, str]:
    """A name as plain lower-case words, and the unit that it carries."""
    text = unicodedata.normalize("NFKC", name.replace("º", "°")).strip("#\ufeff \t")
    for pattern in (
        r"[(\[]([^()\[\]]*)[)\]]\s*$",
        r"\s*[,/]\s*(.+)$",
        r"(%|°\s?\w|(?<=[\s_])\S[^\s_]*)$",
        r"^(%|°\s?\w|ppm)",
    ):
        found = re.search(pattern, text)
        if found and found[0] != text and unit(found[1]):
            return _words(text.replace(found[0], " ")), unit(found[1])
    return _words(text), ""


def _words(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=CO)(?=temp|ppm)", " ", text)
    return " ".join(re.findall(r"[^\W_]+", text.lower().replace("ё", "е")))


def meaning(name: str, stated_unit: str, neighbours: list[str]) -> tuple[str, int] | None:
    """The quantity that a column holds, and how sure that is."""
    if name.strip().lower() in KEYS:
        return KEYS[name.strip().lower()], SURE
    words, _ = split(name)
    if re.search(_NEVER, words):
        return None
    found = _gas(words, stated_unit) or _heat(words, stated_unit, neighbours) or _other(words)
    if found is None or (stated_unit and stated_unit not in UNITS_OF[found[0]]):
        return None
    # An unfiltered twin of a column gives way to it.
    return (found[0], POSSIBLE) if re.search(r"\b(raw|roh)\b", words) else found


def _gas(words: str, stated_unit: str) -> tuple[str, int] | None:
    latin = re.sub(r"\b(c?o) 2\b", r"\g<1>2", words.translate(_LOOK_ALIKES))
    if re.search(r"temp|\bt\b|темп|\b(co2|c02|nox?|so2)\b|диокс|двуок|dioxid", f"{latin} {words}"):
        return None
    oxygen = re.search(r"\b[o0]2\b", latin) or re.search(r"oxygen|sauerstoff|кислород", words)
    if re.search(r"\bc[o0]\b", latin) or re.search(
        r"monoxid|угарн|(оксид|окис)\w* углерода", words
    ):
        # CO referred to an O2, or to none, is not CO as measured.
        referred = (
            oxygen or stated_unit == "mg/m3" or re.search(r"undil|unverd|air ?free|неразб", words)
        )
        return "co", POSSIBLE if referred else LIKELY
    if oxygen:
        return "o2", LIKELY
    return None


def _heat(words: str, stated_unit: str, neighbours: list[str]) -> tuple[str, int] | None:
    if re.search(_NOT_HEAT, words) or re.search(r"luft(zahl|übersch|verh)", words):
        return None
    is_heat = stated_unit in _HEAT or re.search(_TEMPERATURE, words)
    if words == "at":  # Testo's: the flue in German, beside VT; the ambient in English, beside FT
        return ("flue" if "vt" in neighbours else "air"), LIKELY
    for quantity, place in _PLACES.items():
        if re.search(place, words):
            plain = is_heat or len(words.replace(" gas", "").split()) == 1
            return (quantity, LIKELY) if plain else None
    if is_heat and re.search(r"gas|газ|\bab\b|\btc\d", words):
        return "flue", POSSIBLE
    return ("air", POSSIBLE) if re.fullmatch(r"temp\w*|темп\w*", words) else None


def _other(words: str) -> tuple[str, int] | None:
    if re.search(
        r"lambda|λ|excess air|air ratio|\balpha\b|α|luft(zahl|verh)|избыт|лямбда|альфа", words
    ):
        return "lambda", LIKELY
    if re.fullmatch(
        r"(boiler |heat )?(demand|load)|(kessel)?last|anforderung|нагрузка( котла)?", words
    ):
        return "demand", LIKELY
    if (
        re.search(r"time|zeit|врем|\bepoch|\bunix|elapsed|^date$|^datum$|^дата$|^[tт]$", words)
        or unit(words) in UNITS_OF["time"]
    ):
        return "time", LIKELY
    return None


def in_celsius(value: float, stated_unit: str) -> float:
    return (value - 32) / 1.8 if stated_unit == "F" else value - 273.15 * (stated_unit == "K")
