"""`sunquote read-bills`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from cli.outputs import check_outputs
from engine.base.files import write_json
from engine.base.text import InputError
from engine.ebills.account import Account, power_factor_of
from engine.ebills.files import is_a_pdf, read_files
from engine.ebills.model import BilledMonth
from engine.ebills.pricing import Priced
from engine.new_quotes.from_ebills import checks
from engine.report.inputs.bill_table import read_bill_file
from engine.report.inputs.ebills import account_notes, account_words, check_words, months_table
from engine.report.shapes.table import plain_text
from engine.tariffs.library import library_tariff
from engine.tariffs.model import Tariff


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="e-bill PDFs, or one table of bills")
    parser.add_argument("--tariff", metavar="ID", help="from the library (default: the e-bills' own)")
    parser.add_argument("--account", metavar="N", help="the one to read, where the bills are for several")
    parser.add_argument("--password", action="append", default=[], metavar="P", help="of a locked PDF")
    parser.add_argument("--json", type=Path, metavar="F", help="write what was read")


def run(options: argparse.Namespace) -> int:
    check_outputs([options.json], options.files)
    try:
        tariff = library_tariff(options.tariff) if options.tariff else None
    except InputError as error:
        raise InputError(error.message, "--tariff") from None
    is_a_table = len(options.files) == 1 and not is_a_pdf(options.files[0])
    figures = _table(options.files[0], tariff) if is_a_table else _ebills(options, tariff)
    if options.json:
        write_json(options.json, figures)
    return 0


def _table(path: Path, tariff: Tariff | None) -> dict[str, Any]:
    """A table has no lines to price again. An amount that disagrees with its kWh is among the notes."""
    table = read_bill_file(path, tariff)
    months = [BilledMonth(**dict(each)) for each in table.bills]
    return _reported(tariff, months, {}, table.notes) | {"province": None}


def _ebills(options: argparse.Namespace, chosen: Tariff | None) -> dict[str, Any]:
    read = read_files(options.files, options.password)
    if read.problems:
        raise InputError(read.problems[0], "--password" if read.locked else "")
    account = _one_account(read.accounts, options.account)
    tariff, customer = chosen or account.tariff, account.customer
    print(account_words(account), customer.address, sep="\n")
    priced = checks(account, account.months, tariff.library_id or "")
    return _reported(tariff, account.months, priced, account_notes(account)) | {
        "province": account.province,
        "account": account.number or None,
        "customer": customer.name or None,
        "address": customer.address or None,
        "metered_on_the_low_side": account.is_metered_on_the_low_side,
    }


def _one_account(accounts: list[Account], number: str | None) -> Account:
    wanted = [each for each in accounts if number in (None, each.number)]
    if len(wanted) != 1:
        numbers = ", ".join(each.number or "one with no number" for each in accounts)
        raise InputError(f"Bills of different accounts are not mixed. Choose one of: {numbers}.", "--account")
    return wanted[0]


def _reported(
    tariff: Tariff | None, months: list[BilledMonth], priced: dict[str, Priced], notes: list[str]
) -> dict[str, Any]:
    months = sorted(months, key=lambda each: each.month)
    doubts = [check_words(month, each) for month, each in priced.items() if not each.matches]
    print(plain_text(months_table(tariff, months, priced)), *notes, sep="\n")
    for doubt in doubts:
        print(f"Warning: {doubt}", file=sys.stderr)
    return {
        "tariff": tariff and tariff.library_id,
        "bills": [each.model_dump(mode="json", exclude={"amount"}, exclude_none=True) for each in months],
        "matches": not doubts,
        "power_factor": power_factor_of(months),
        "checks": [
            {"month": month, "matches": each.matches, "priced": each.bill and each.bill.total}
            for month, each in sorted(priced.items())
        ],
        "warnings": [str(each) for each in (*doubts, *notes)],
    }
