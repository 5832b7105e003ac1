"""`sunquote warm-up`, which the installer runs."""

import argparse

from engine.base.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(options: argparse.Namespace) -> int:
    from engine.study.warming import warm_up

    warm_up(Progress())
    print("The simulator is ready.")
    return 0
