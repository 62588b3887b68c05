"""The CPU time of each command and each main route, small and at ten times the size.

    python -m tests.benchmarks.commands [--documents N] [--rounds N] [--only PATTERN] [--keep DIR]

The first table grows the home: its mail, senders and lists together. The second grows the input, in the
small home. A command is a process, with its start-up. A route is asked of the application in this process,
and counts its client and what it does after the answer. Each figure is the least of the rounds.

Left out are `train`, `evaluate` and `demo`; `up`, `serve`, `worker` and `intake`, which run until they are
stopped; and the subcommands that need an id from an earlier answer, or erase a person. The catalog is
SQLite: see `listing` and `growth` for PostgreSQL. A round takes about five CPU minutes.
"""

import argparse
import json
import re
import shlex
import shutil
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path
from string import Template
from subprocess import CalledProcessError

import numpy as np
import sqlalchemy as sa
from PIL import Image

from inkroute.catalog.schema.mail import documents
from inkroute.mailroom.flow import local
from inkroute.samples.letters import Letter, design_sender, write_letter
from inkroute.settings import Settings
from inkroute_workers.stack import servers
from tests.api.running import Api
from tests.benchmarks import filled_home
from tests.benchmarks.reading import INKROUTE, seconds
from tests.servers import Bundled
from tests.stack import environment_for

# In order: a later line may need what an earlier one made. `Side` says what each $name is.
_BY_HOME = """
--help
doctor
separator $new.pdf
text $pages
analyze $pages
ingest $letters --metadata round=$n
senders add Firm$n $letters --to sales
senders list
senders show Firm$n
senders add-evidence Firm$n domain firm$n.example
senders ignore domain shared$n.example
senders rename Firm$n Other$n
senders merge Other$n "$sender"
senders remove "$sender"
senders import $senders
recipients add "Ada Lind$n" --to sales
recipients list
recipients remove "Ada Lind$n"
recipients import $recipients
references add CL-7734$n --to sales
references list KS-12
references remove CL-7734$n
references import $references
departments add desk$n
departments list
departments rename desk$n counter$n
departments close counter$n
departments reopen counter$n
departments merge counter$n sales
gallery add logo Mark$n $logo
gallery list
gallery remove logo Mark$n
match $logos --kind logo
search $logos --kind logo
search --words $common
discover
discover --kind print
rules check $rules
rules set $rules
rules show
correct $routed total=18.80
checks next
checks show
send sales
keys create key$n --role submit
keys list
records find "Ada Lind"
records export "Ada Lind" $new.zip
records hold --document $routed --reason dispute
records holds
records retention
records delete $routed --yes
learn --status
trial $sorted
export $new.zip
import $last.zip --dry-run
reindex
POST /documents file=$pages metadata={"round":"$n"}
GET /documents
GET /documents?status=review&order=urgent
GET /documents?to=sales
GET /documents?sender=$sender
GET /documents?type=invoice&min_total=1000
GET /documents?q=$rare
GET /documents?words=$common
GET /documents.csv
GET /documents/$stored
GET /documents/$stored/pages/1?width=800
GET /documents/$stored/text
GET /documents/$stored/history
POST /documents/$waiting/review {"revision": $revision, "to": "sales"}
POST /documents/$routed/forward {"revision": $revision, "to": "legal"}
DELETE /documents/$routed
GET /search/words?words=$rare
GET /search/words?words=$common
GET /search/words?words=$common+$usual+$rare
GET /search/words?words="$common+$usual"
GET /search/words?words=$prefix*
POST /search file=$logo kind=logo
GET /counts
GET /statistics
GET /statistics?days=7
GET /departments
GET /senders
GET /senders?text=kal
POST /senders file=$pages name=Posted$n to=sales
GET /recipients
GET /references
GET /gallery
GET /discovery
GET /rules
POST /rules/dry-run {"text": "rules: [{when: {text: pallets}, to: legal}]"}
GET /audit
GET /audit?document=$routed
GET /audit?action=route
GET /spot-checks
POST /spot-checks/next
POST /records/search {"name": "Ada Lind"}
"""
_BY_INPUT = """
text $pages
analyze $pages
analyze $letters
analyze $pages --split auto
ingest $letters --metadata round=$n
senders add Firm$n $letters --to sales
senders import $senders
recipients import $recipients
references import $references
gallery import $gallery
match $logos --kind logo
search $logos --kind logo
segment $signatures --out $new
prune pen $pen --references $writers
prune words $word --lexicon $lexicon
rules check $rules
trial $sorted
learn $sorted
POST /documents file=$pages metadata={"round":"$n"}
POST /text file=$pages
POST /references/import file=$references
"""
_ROWS, _RULES, _WRITERS, _ENTRIES, _SORTED = 1000, 20, 20, 5000, 4


def write_inputs(folder, size, seed):
    """Files named after the tasks' $names: `size` pages, letters and crops, and so many times the rows."""
    rng = np.random.default_rng(seed)

    def put(name, content):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, bytes):
            (folder / name).write_bytes(content)
        else:
            Image.fromarray(content).save(folder / name)

    def letter(sender):
        text = " ".join(rng.permutation((__doc__ or "").split())[:70])
        return write_letter(sender, Letter(f"Order {rng.integers(10**5)}", (text,)), rng)[0]

    def pen():
        return json.dumps([rng.normal(size=(200, 2)).cumsum(0).cumsum(0).tolist()]).encode()

    firm, other = (
        design_sender(rng, name, "Ada Lind", "2 Mill Lane, Ashby") for name in ("Marlow Glass", "Tern Paper")
    )
    pages = [letter(firm) for _ in range(size)]
    for number, page in enumerate(pages):
        put(f"letters/{number}.png", page)
        put(f"logos/{number}.png", firm.mark("logo", rng))
        put(f"signatures/{number}.png", firm.mark("signature", rng))
        put(f"gallery/logo/firm-{number}/1.png", design_sender(rng, "A", "B C", "D").mark("logo", rng))
    for number in range(size * _SORTED):
        put(f"sorted/{('sales', 'legal')[number % 2]}/{number}.png", letter((firm, other)[number % 2]))
    for number in range(size * _WRITERS):
        put(f"writers/{number}/1.json", pen())
    first, *rest = map(Image.fromarray, pages)
    first.save(folder / "pages.tif", save_all=True, append_images=rest, compression="tiff_lzw")
    put("logo.png", other.mark("logo", rng))
    put("word.png", firm.mark("signature", rng))
    put("pen.json", pen())
    for kind in ("senders", "recipients", "references"):
        put(f"{kind}.csv", filled_home.listed(kind, size * _ROWS, rng))
    put("lexicon.txt", filled_home.listed("recipients", size * _ENTRIES, rng).replace(b",sales", b""))
    rules = (f"{{when: {{text: {filled_home.word(-n - 2)}}}, to: legal}}" for n in range(size * _RULES))
    put("rules.yaml", f"rules: [{', '.join(rules)}]".encode())
    return folder


class Side:
    """A copy of a home, with the application running on it. As a mapping it gives the tasks' $names."""

    def __init__(self, home, inputs, folder, redis_url, opened):
        shutil.copytree(home, folder / "home")
        (folder / "home" / "destinations.yaml").write_text(
            f"destinations: {{sales: {{folder: {folder / 'post'}}}}}\nunlisted: none"
        )
        self.environment = environment_for(folder / "home", INKROUTE_REDIS_URL=redis_url)
        self.api = opened.enter_context(closing(Api(Settings(folder / "home", redis_url=redis_url))))
        self.client, self.folder, self.files = self.api.client("admin"), folder, 0
        self.values = {path.stem: path for path in inputs.iterdir()}
        self.values |= {name: filled_home.word(rank) for name, rank in (("common", 0), ("usual", 50))}
        self.values |= {"rare": filled_home.word(5000), "prefix": filled_home.word(50)[:3]}
        stored = local.ingest(self.api.services, inputs / "letters" / "0.png", "0.png", "benchmark")
        self.values["stored"] = stored.to_json()["id"]

    def __getitem__(self, name):
        if name in ("new", "last"):
            self.files += name == "new"
            return self.folder / str(self.files)
        if name in ("routed", "waiting", "sender"):
            mail = self._mail("review" if name == "waiting" else "routed")
            self.values["revision"] = mail.revision
            return mail.sender if name == "sender" else mail.id
        return self.values[name]

    def _mail(self, status):
        """Each time another."""
        query = sa.select(documents).where(documents.c.status == status)
        query = query.where(documents.c.id > self.values.get(status, "")).order_by(documents.c.id)
        with self.api.services.catalog.reading() as db:
            mail = db.execute(query.limit(1)).one()
        self.values[status] = mail.id
        return mail

    def seconds(self, task, round_):
        self.values["n"] = chr(ord("a") + round_)
        if task[0].isupper():
            return self._route(*(Template(part).substitute(self) for part in task.split(" ", 2)))
        return self._command(Template(task).substitute(self))

    def _command(self, line):
        try:
            return seconds([*INKROUTE, *shlex.split(line)], self.environment)
        except CalledProcessError as error:
            return _failed(line, (error.stdout + error.stderr).decode())

    def _route(self, method, path, body=""):
        if body.startswith("{"):
            sent = {"json": json.loads(body)}
        else:
            form = dict(each.split("=", 1) for each in body.split())
            files = (
                {"file": (Path(file).name, Path(file).read_bytes())} if (file := form.pop("file", "")) else {}
            )
            sent = {"data": form, "files": files}
        began = time.process_time()
        response = self.client.request(method, f"/v1{path}", **sent)
        if response.is_error:
            return _failed(path, response.text)
        return _when_idle() - began


def _failed(task, answer):
    print(f"{task} failed: {answer[-600:]}", file=sys.stderr)
    return np.nan


def _when_idle():
    """This process's CPU time, once the work that follows an answer is done."""
    while True:
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.002:
            return before


def compare(title, tasks, sides, options):
    tasks = [task for task in tasks.strip().splitlines() if re.search(options.only, task)]
    print(f"\n{title:62}{'small':>10}{'10 times':>10}{'ratio':>7}")
    rounds = []
    for round_ in range(options.rounds):
        rounds.append([])
        for place, task in enumerate(tasks):
            # In turns, so that a machine whose speed drifts is as slow for each.
            rounds[-1].append([side.seconds(task, round_) for side in sides])
            if round_ == options.rounds - 1:
                small, large = 1000 * np.min([each[place] for each in rounds], axis=0)
                print(f"{task[:60]:62}{small:7.0f} ms{large:7.0f} ms{large / small:7.1f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--documents", type=int, default=2000, help="in the small home")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--only", default="", help="the tasks that match this regular expression")
    parser.add_argument("--seed", type=int, default=0, help="of the inputs")
    parser.add_argument("--keep", type=Path, help="a folder for the filled homes, to use them again")
    options = parser.parse_args()
    with ExitStack() as opened:
        scratch = Path(opened.enter_context(tempfile.TemporaryDirectory(prefix="inkroute-commands-")))
        homes, inputs = [], []
        for size in (1, 10):
            homes.append((options.keep or scratch) / f"home-{size * options.documents}")
            if not homes[-1].exists():
                filled_home.fill(homes[-1], size * options.documents)
            inputs.append(write_inputs(scratch / f"inputs-{size}", size, options.seed))
        valkey = Bundled(servers.valkey(scratch / "valkey", scratch))
        opened.callback(valkey.stop)
        for title, tasks, pairs in (
            ("As the home grows", _BY_HOME, [(home, inputs[0]) for home in homes]),
            ("As the input grows", _BY_INPUT, [(homes[0], each) for each in inputs]),
        ):
            with ExitStack() as running:
                folders = (Path(tempfile.mkdtemp(dir=scratch)) for _ in pairs)
                sides = [Side(*pair, next(folders), valkey.url, running) for pair in pairs]
                compare(title, tasks, sides, options)


if __name__ == "__main__":
    main()
