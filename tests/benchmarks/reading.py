"""The cost of reading a page, against the cost of decoding the page, in CPU time.

python -m tests.benchmarks.reading FILE...
"""

import argparse
import time
from collections import Counter
from pathlib import Path

from inkroute.methods import Method
from inkroute.pages import read_pages
from inkroute.pipeline import detect
from inkroute.values import Mark, MarkedPage
from inkroute_workers.memory import keep_freed_memory


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    arguments = parser.parse_args()
    keep_freed_memory()
    method, reader, seconds = Method(), Method().reader, Counter()
    reader.warm_up()
    for file in arguments.files:
        start = time.process_time()
        page = next(read_pages(file, layer=True))
        seconds["decoding"] += time.process_time() - start
        marks = tuple(Mark(found.kind, found.box, found.score) for found, _ in detect(method, page))
        start = time.process_time()
        reader.read(page, MarkedPage(1, page.width, page.height, marks))
        seconds["reading"] += time.process_time() - start
    for name, spent in seconds.items():
        each, ratio = 1000 * spent / len(arguments.files), spent / seconds["decoding"]
        print(f"{name:10}{each:7.0f} ms{ratio:7.1f} times decoding")


if __name__ == "__main__":
    main()
