"""`sunquote reprint`."""

import argparse
from pathlib import Path

from cli.outputs import check_outputs
from engine.base.files import read_json, write_atomically
from engine.base.schema import naming, under_key, validated
from engine.project.formats import format_of
from engine.project.sale import Sale
from engine.store.projects import project_path
from engine.store.revisions import pdf_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", help="a project that was issued")
    parser.add_argument("--revision", type=int, metavar="N", help="counted from 1 (default: the latest)")
    parser.add_argument("--pdf", type=Path, required=True, metavar="F", help="write it as it was sent")


def run(options: argparse.Namespace) -> int:
    """Only the record is read, so it does not matter what has become of the inputs."""
    path = project_path(options.project)
    check_outputs([options.pdf], [path])
    data = read_json(path)
    with naming(path):
        format_of(data)
        with under_key("sale"):
            sale = validated(Sale, data.get("sale") or {})
        number = len(sale.revisions) if options.revision is None else options.revision
        pdf = pdf_of(sale, number)
    write_atomically(options.pdf, pdf)
    revision = sale.revision(number)
    print(f"{revision.number}, revision {number} of {len(sale.revisions)}, as issued on {revision.issued}.")
    return 0
