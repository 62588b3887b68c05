"""Running the validators, and the commands that the docs give."""

import re
import subprocess

from tests import needs

DEPLOY, DOCS = needs.ROOT / "deploy", needs.ROOT / "docs"


def run(program, *arguments, **options):
    """Its output, or an assertion that quotes it."""
    done = subprocess.run(
        [needs.program(program), *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def follow(page, *headings, **options):
    """Run the first shell block under each heading of a page of the docs, in one shell."""
    text = (DOCS / page).read_text()
    blocks = [re.search(rf"^#+ {each}\n.*?^```sh\n(.*?)^```", text, re.M | re.S)[1] for each in headings]
    run("bash", "-ec", "".join(blocks), **options)
