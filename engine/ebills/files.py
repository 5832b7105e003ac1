"""The bills in a PDF."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from engine.base.files import read_bytes
from engine.base.pdf_pages import MOST_PAGES, opened_pdf, page_picture
from engine.base.progress import Progress
from engine.base.text import InputError, joined, text
from engine.ebills.account import Account, accounts_of
from engine.ebills.mea import ROW, is_mea, read_mea
from engine.ebills.model import EBill
from engine.ebills.pea import HEADER, is_pea, read_pea
from engine.ebills.words import tidied

MOST_FILES, MOST_BYTES = 60, 20 * 2**20
MOST_LETTERS = 30_000  # on a page, which is some ten times what a bill has
LEAST_LETTERS = 40  # on all the pages, or it is a scan
WRONG_PASSWORD = 4  # PDFium's error


class NeedsPassword(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(text("{file} is locked. Enter its password.", file=path.name))


@dataclass(frozen=True)
class Read:
    accounts: list[Account]
    sources: dict[str, tuple[Path, str | None]]  # each file and its password, by the name that its bills give
    problems: list[str]  # one for each file that gave no bill
    locked: list[Path]  # those of them that want a password


def is_a_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf" or b"%PDF-" in read_bytes(path, MOST_BYTES)[:1024]


def read_files(paths: Sequence[Path], passwords: Sequence[str] = (), progress: Progress | None = None) -> Read:
    if len(paths) > MOST_FILES:
        raise InputError(text("That is {count} files. Choose at most {most}.", count=len(paths), most=MOST_FILES))
    bills, sources, problems, locked = list[EBill](), dict[str, tuple[Path, str | None]](), list[str](), list[Path]()
    for path in dict.fromkeys(paths):
        (progress or Progress()).check()
        try:
            found, password = _with_any_of(passwords, path)
        except InputError as error:
            problems.append(error.message)
            locked += [path] if isinstance(error, NeedsPassword) else []
            continue
        name = str(path) if path.name in sources else path.name
        bills, sources[name] = [*bills, *(replace(each, file=name) for each in found)], (path, password)
    return Read(accounts_of(bills), sources, problems, locked)


def _with_any_of(passwords: Sequence[str], path: Path) -> tuple[list[EBill], str | None]:
    for password in (None, *passwords):
        with suppress(NeedsPassword):
            return bills_in(path, password), password
    raise NeedsPassword(path)


def bills_in(path: Path, password: str | None = None) -> list[EBill]:
    pages = _pages(path, password)
    if sum(len(page.strip()) for page in pages) < LEAST_LETTERS:
        raise InputError(
            text(
                "{file} is a scan or a photo, with no text to read. Ask for the e-bill, or type the figures.",
                file=path.name,
            )
        )
    return bills_in_text(pages, path.name)


def bills_in_text(pages: list[str], file: str) -> list[EBill]:
    bills = []
    for page, words in _each_bill(list(map(tidied, pages))):
        read = read_pea if is_pea(words) else read_mea if is_mea(words) else None
        try:
            if read is None and HEADER.search(words):
                raise InputError(text("Its charges for energy could not be found."))
            bills += [replace(read(words), file=file, page=page)] if read else []
        except InputError as error:
            problem = text("The bill on page {page} of {file} cannot be read.", page=page + 1, file=file)
            raise InputError(joined([problem, error.message, text("Type its figures instead.")])) from None
    if not bills:
        raise InputError(
            text(
                "{file} is not a PEA or MEA e-bill that SunQuote knows. A receipt or a tax invoice will not do: ask for "
                "the bill itself, or type its figures.",
                file=file,
            )
        )
    return bills


def picture_of(path: Path, page: int, ppi: float, password: str | None = None) -> bytes:
    with opened_pdf(read_bytes(path, MOST_BYTES), password) as document:
        return page_picture(document[page], ppi)


def _each_bill(pages: list[str]) -> list[tuple[int, str]]:
    """Each with its first page. A page that starts no bill goes on with the one before."""
    starts = [bool(HEADER.search(page) or ROW.search(page)) for page in pages]
    if not any(starts):
        starts = [is_pea(page) for page in pages]
    bills: list[tuple[int, str]] = []
    for number, (page, is_a_start) in enumerate(zip(pages, starts, strict=True)):
        edges = [0, *(each.start() for each in list(HEADER.finditer(page))[1:]), len(page)]
        parts = [page[start:end] for start, end in pairwise(edges)]
        if bills and (not is_a_start or _is_a_cover(bills[-1][1], page)):
            bills[-1] = bills[-1][0], f"{bills[-1][1]}\n{parts.pop(0)}"
        bills += [(number, part) for part in parts]
    return bills


def _is_a_cover(earlier: str, page: str) -> bool:
    """The first page of an MEA bill, whose row of readings is on the next."""
    return bool(ROW.search(page)) and "Installation" in earlier and not ROW.search(earlier)


def _pages(path: Path, password: str | None) -> list[str]:
    import pypdfium2

    too_long = text("{file} is far longer than a year's bills. Choose the bills alone.", file=path.name)
    try:
        with opened_pdf(read_bytes(path, MOST_BYTES), password) as document:
            if len(document) > MOST_PAGES:
                raise InputError(too_long)
            layers = [page.get_textpage() for page in document]
            if any(layer.count_chars() > MOST_LETTERS for layer in layers):
                raise InputError(too_long)
            return [layer.get_text_range() for layer in layers]
    except pypdfium2.PdfiumError as error:
        if error.err_code == WRONG_PASSWORD:
            raise NeedsPassword(path) from None
        raise InputError(text("{file} is damaged or is not a PDF. Download it again.", file=path.name)) from None
