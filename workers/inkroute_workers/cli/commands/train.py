import importlib
import shutil
from pathlib import Path

import click

from inkroute.errors import SetupError

# The module of `inkroute.training` whose `train(job)` makes each. Later ones may build on earlier ones.
_TRAINERS = {
    "strokes": "paper.strokes",
    "separator": "separation.unet",
    "separator_crf": "separation.crf",
    "detector": "detection.detector",
    "inspector": "detection.inspector",
    "detector_calibration": "detection.calibration",
    "detector_refit": "detection.refit",
    "blocks": "paper.blocks",
    "regions": "paper.regions",
    "blobs": "paper.blobs",
    "handwriting": "recognition.handwriting",
    "imprints": "recognition.imprints.shortlist",
    "judge": "recognition.imprints.judge",
    "verifier": "recognition.imprints.verifier",
    "reader": "pruning.reader",
    "lines": "text.line_finder",
    "ocr_strong": "text.strong_reader",
    "ocr": "text.quick_reader",
    "cutter": "cutter",
    "identity": "identity",
    "fields": "fields",
}
# A calibration holds only for the models that it was fitted to, so it is fitted again after any of them.
_CALIBRATIONS = {
    "separator": "separator_crf",
    "detector": "detector_calibration",
    "inspector": "detector_calibration",
    "imprints": "verifier",
    "judge": "verifier",
}


@click.command("train")
@click.argument("names", metavar="[MODEL]...", nargs=-1, type=click.Choice(list(_TRAINERS)))
@click.option(
    "--data",
    required=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A labelled folder; only its `train` split is read.",
)
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="Where the models go."
)
@click.option("--seed", default=0, show_default=True, type=click.IntRange(0))
@click.option(
    "--effort",
    default=1.0,
    show_default=True,
    type=click.FloatRange(0, min_open=True),
    help="Scales the amount of training.",
)
@click.option(
    "--fine-tune",
    is_flag=True,
    help="Go on from the model in --out, or else the shipped one. docs/training.md says which models can.",
)
def command(names: tuple[str, ...], data: Path, out: Path, seed: int, effort: float, fine_tune: bool) -> None:
    """Rebuild the models, all or those named, from labelled mail.

    Use the result by setting INKROUTE_MODELS to the --out folder.
    """
    from inkroute.training import mail
    from inkroute.training.job import LINES_CACHE, Job

    out.mkdir(parents=True, exist_ok=True)
    job = Job(data, out, seed, effort, lambda line: click.echo(line, err=True), fine_tune)
    wanted = {*names, *(_CALIBRATIONS[name] for name in names if name in _CALIBRATIONS)}
    for name, module in _TRAINERS.items():
        if wanted and name not in wanted:
            continue
        try:
            importlib.import_module(f"inkroute.training.{module}").train(job)
        except ModuleNotFoundError as error:
            raise SetupError(
                "extra_missing", f"Training needs {error.name}. Install Inkroute with its `train` extra."
            ) from error
        (out / f"{name}.checkpoint").unlink(missing_ok=True)
        job.report(f"{name}: written to {out}")
    # These hold words and pictures of the training mail, which must not travel with the models.
    (out / mail.CHECKPOINT).unlink(missing_ok=True)
    if (out / LINES_CACHE).is_dir():
        shutil.rmtree(out / LINES_CACHE)
