"""Guess the code page of text that is not Unicode.

A table has only a few accented words among its numbers, too few for charset-normalizer's statistics.
So the common cases are told apart by their letters, and the library decides the rest.
"""

import re
from contextlib import suppress

_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_LATIN_ALPHABETS = {
    "cp1252": ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü¿¡", "áàâãçéêíóôõú", "àèéìòù", "åæøäöé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıöşüâîİ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_PUNCTUATION = "\u00a0\u2018\u2019\u201c\u201d\u2013\u2014\u2212…€£°ºª·«»"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]


def guess_code_page(data: bytes) -> str | None:
    """The name of the likeliest codec that decodes `data`, or None."""
    words = list(dict.fromkeys(_WORD.findall(data[:2_000_000]) or _WORD.findall(data)))[:2000]
    if re.search("[\u3041-\u30fa]{2}", _decoded(data, "cp932")):  # Kana.
        return "cp932"
    if _is_korean(data):
        return "cp949"
    if _is_chinese(data):
        return "gb18030"
    letters = b"".join(words)
    if all(len(run) < 4 for run in re.findall(rb"[\x80-\xff]+", b" ".join(words))):
        return _latin_code_page(data, letters)
    if _is_cyrillic(data, words):
        return "cp1251"
    if sum(byte > 127 for byte in letters) < len(letters) / 2:
        return _latin_code_page(data, letters)
    from charset_normalizer import from_bytes

    matches = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS)
    return next((match.encoding for match in matches if _decoded(data, match.encoding)), None)


def _decoded(data: bytes, codec: str) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode(codec)
    return ""


def _is_korean(data: bytes) -> bool:
    """Korean bytes are valid GBK too, but Chinese text of any length strays outside the common Hangul."""
    letters = set(re.findall(r"[^\x00-\x7f]", _decoded(data, "euc_kr")))
    return len(letters) >= 16 and all("\uac00" <= letter <= "\ud7a3" for letter in letters)


def _is_chinese(data: bytes) -> bool:
    """Whether GBK gives mostly everyday characters, and not just odd ones inside Latin words."""
    text = _decoded(data, "gb18030")[:200_000]
    codes = [character.encode("gb18030") for character in re.findall(r"[^\x00-\x7f]", text)]
    everyday = sum(0xA1 <= code[0] <= 0xD7 and code[1] >= 0xA1 for code in codes)
    apart = re.search(r"[^\x00-\x7f]{2}|(?<![a-z])(?<![A-Z]{2})[^\x00-\x7f](?![a-z])", text)
    return apart is not None and everyday > 0.6 * len(codes)


def _is_cyrillic(data: bytes, words: list[bytes]) -> bool:
    """Whether Windows-1251 gives Cyrillic words with a natural share of vowels."""
    text = _decoded(b" ".join(words), "cp1251")
    cased = all(word.islower() or word.istitle() or word.isupper() for word in re.findall(r"\w+", text))
    vowels = sum(letter in "аеиоуыэюяёії" for letter in text.lower())
    return cased and vowels > 0.28 * sum(map(str.isalpha, text)) and bool(_decoded(data, "cp1251"))


def _latin_code_page(data: bytes, letters: bytes) -> str | None:
    """Windows-1252, unless another code page spells the words wholly in one alphabet and it does not."""
    usable = [codec for codec in _LATIN_ALPHABETS if _decoded(data, codec)]
    for codec in usable:
        accented = {letter for letter in letters.decode(codec) if not letter.isascii()} - set(_PUNCTUATION)
        if any(accented <= set(alphabet + alphabet.upper()) for alphabet in _LATIN_ALPHABETS[codec]):
            return codec
    return usable[0] if usable else None
