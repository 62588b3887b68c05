from pathlib import Path

import click

from inkroute.common.strings import storable
from inkroute.errors import InputError, SetupError
from inkroute_workers.cli.inputs import expand
from inkroute_workers.cli.options import OUT_FOLDER, paths_argument
from inkroute_workers.cli.output import Line, json_option, report_each, writing_to

_LAYERS = ("signature", "print")


@click.command("segment")
@paths_argument("CROP...")
@click.option("--out", required=True, type=OUT_FOLDER, help="Where the layers go.")
@json_option
def command(paths: tuple[Path, ...], out: Path, as_json: bool) -> None:
    """Split crops of signatures into handwriting and print.

    Writes STEM.signature.png and STEM.print.png, black on white and of the crop's size.
    When crops share a stem, the later ones become STEM-2, STEM-3 and so on.
    """
    from inkroute.common.imaging import black_on_white, encode_png, to_grey
    from inkroute.methods import Method
    from inkroute.models import Models
    from inkroute.pages import count_pages, read_pages
    from inkroute.settings import Settings

    settings = Settings.load()
    separator = Method(settings.method, Models(settings.models)).separator
    # A second run over a folder that holds --out must not split the layers of the first.
    files = [file for file in expand(paths) if file in paths or not _is_layer(file, out)]
    stems = _distinct_stems(files)

    def split(file: Path) -> Line:
        if (count := count_pages(file)) > 1:
            raise InputError(
                "not_a_crop", f"The file has {count} pages. Save each signature as a picture of its own."
            )
        layers = separator.separate(to_grey(next(read_pages(file)).pixels))
        targets = {layer: out / f"{stems[file]}.{layer}.png" for layer in _LAYERS}
        for layer, target in targets.items():
            with writing_to(target, "Choose another folder with --out.", SetupError):
                out.mkdir(parents=True, exist_ok=True)
                target.write_bytes(encode_png(black_on_white(getattr(layers, layer))))
        return {layer: storable(str(target)) for layer, target in targets.items()}

    report_each(
        files, split, ["Crop", "Signature", "Print"], lambda line: [[line[each] for each in _LAYERS]], as_json
    )


def _is_layer(file: Path, out: Path) -> bool:
    return (
        file.name.endswith(tuple(f".{layer}.png" for layer in _LAYERS))
        and file.parent.resolve() == out.resolve()
    )


def _distinct_stems(files: list[Path]) -> dict[Path, str]:
    """A unique output stem for each file. Case is ignored, as file names do on macOS and Windows."""
    first = {file.stem.casefold(): file for file in reversed(files)}
    stems = {}
    for file in files:
        stem, number = file.stem, 1
        while first.setdefault(stem.casefold(), file) != file:
            number += 1
            stem = f"{file.stem}-{number}"
        stems[file] = stem
    return stems
