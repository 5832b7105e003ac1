"""Prices that were set with VAT in them. They are kept before VAT and unrounded, so that it comes back exactly."""


def before_vat(price: float, vat_rate: float) -> float:
    exact = price / (1 + vat_rate)
    return round(exact, 2) if _is_whole_satang(exact) else exact


def with_vat(price: float, vat_rate: float) -> float:
    return round(price * (1 + vat_rate), 2)


def was_set_with_vat(price: float, vat_rate: float) -> bool:
    """True if it is in whole satang only once VAT is added."""
    return not _is_whole_satang(price) and _is_whole_satang(price * (1 + vat_rate))


def _is_whole_satang(price: float) -> bool:
    return abs(price - round(price, 2)) < 1e-6
