"""Whether a heading or a footnote says that amounts include VAT."""

from engine.readers.written import says

_VAT = r"(?:vat|tax|ภาษี|แวต|แวท)"
_NOT = r"(?:ไม่|มิ)(?:ได้)?รวม|ก่อน|ไม่มี|(?:\bnot|n['’]t) (?:yet )?inc\w*(?: of)?"
_LESS = r"\b(?:before|ex|excl?|exclud\w+|exclusive of|without|w/o|pre|plus|no|subject to)"
WITHOUT_VAT = (
    rf"(?:{_NOT}|{_LESS})[ .-]*(?:7 ?% ?)?{_VAT}|{_VAT}[ 7%]*(?:is )?(?:not incl|excl|extra)"
    rf"|(?:prices?|ราคา|\d) ?\(?\+ ?{_VAT}|(?:{_NOT}|exclud).{{1,30}}(?:และ|หรือ|and|or) ?{_VAT}"
)
WITH_VAT = (
    rf"(?:รวม|หลัง|\b(?:with|after|inc|incl|includ\w+|inclusive of))[ .-]*(?:7 ?% ?)?{_VAT}|{_VAT}[ 7%-]*(?:is )?incl"
)


def includes_vat(words: str) -> bool | None:
    """None if they do not say."""
    return False if says(words, WITHOUT_VAT) else True if says(words, WITH_VAT) else None
