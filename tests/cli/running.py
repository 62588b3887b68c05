"""The `inkroute` command, run in this process."""

import json

from click.testing import CliRunner

from inkroute_workers.cli.main import cli


def inkroute(*words, status=0):
    result = CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def lines(*words, status=0):
    return [json.loads(line) for line in inkroute(*words, "--json", status=status).stdout.splitlines()]
