"""Compiles the simulator once, so that the test workers do not each do it: `python -m tests.warm_up`."""

from engine.base.progress import Progress
from engine.study import prepare
from tests.sites import project, year

if __name__ == "__main__":
    prepare(project(year(1), format=2), Progress())
