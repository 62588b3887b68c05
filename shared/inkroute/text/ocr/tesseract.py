"""Tesseract as the engine, for scripts that PP-OCR does not know."""

import io
import os
import shutil
import subprocess
from collections.abc import Sequence

from PIL import Image, ImageOps

from inkroute.errors import SetupError, UnavailableError
from inkroute.text.ocr.engine import Reading
from inkroute.values import Grey

_SECONDS = 120


class Tesseract:
    """`languages` are Tesseract's own names, joined by "+": "rus+eng"."""

    def __init__(self, languages: str) -> None:
        if not shutil.which("tesseract"):
            raise SetupError(
                "ocr_missing", "The program tesseract is not on PATH. Install it, or use the ppocr engine."
            )
        installed = _run(["--list-langs"]).splitlines()[1:]
        if missing := [language for language in languages.split("+") if language not in installed]:
            raise SetupError(
                "ocr_missing",
                f"Tesseract has no data for the language {missing[0]!r}. "
                f"Install it, or choose from: {', '.join(installed)}.",
            )
        self._languages = languages

    def read(self, strips: Sequence[Grey], thorough: bool = False) -> list[Reading]:
        if not strips:
            return []
        # One run reads every line, each as a page of one TIFF file.
        pages = [Image.fromarray(strip) for strip in strips]
        pages = [ImageOps.expand(page, 8, page.getextrema()[1]) for page in pages]  # type: ignore[arg-type]
        file = io.BytesIO()
        pages[0].save(file, "TIFF", save_all=True, append_images=pages[1:])
        options = ["-l", self._languages, "--psm", "7", "--dpi", "300", "-c", "tessedit_create_tsv=1"]
        words: list[list[Reading]] = [[] for _ in strips]
        for row in _run(["stdin", "stdout", *options], file.getvalue()).split("\n")[1:]:
            cells = row.split("\t")
            if len(cells) == 12 and cells[11].strip():
                words[int(cells[1]) - 1].append(Reading(cells[11].strip(), float(cells[10]) / 100))
        return [
            Reading(" ".join(word.text for word in line), sum(word.score for word in line) / (len(line) or 1))
            for line in words
        ]


def _run(arguments: list[str], given: bytes = b"") -> str:
    try:
        done = subprocess.run(
            ["tesseract", *arguments],
            input=given,
            capture_output=True,
            timeout=_SECONDS,
            check=True,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
        )
    except (OSError, subprocess.SubprocessError) as error:
        raise UnavailableError(
            "ocr_failed", f"Tesseract failed ({error}). Check its installation, then try again."
        ) from error
    return done.stdout.decode(errors="replace")
