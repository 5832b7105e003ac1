"""Compiles the simulator once, so that the test workers do not each do it: `python -m tests.warm_up`."""

from engine.base.progress import Progress
from engine.study.warming import warm_up

if __name__ == "__main__":
    warm_up(Progress())
