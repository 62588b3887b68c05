"""A labelled folder of generated letters, laid out as docs/training.md describes."""

import json

import numpy as np
from PIL import Image

from inkroute.names import KINDS
from inkroute.samples.letters import Letter, design_sender, write_letter

SENDERS = (("Alder Mutual", "Ada Brook"), ("Birch Freight", "Owen Marsh"), ("Cedar Works", "Nina Holt"))
LETTER = Letter("Your order", ("We confirm the order and will send the goods this week. " * 6,), marks=KINDS)


def write_pages(data, split, letters_each, seed=0, set_name="letters"):
    """Write `pages/<set_name>/<split>.json` and its pictures. Returns the path of the labels."""
    rng, folder = np.random.default_rng(seed), data / "pages" / set_name
    folder.mkdir(parents=True, exist_ok=True)
    senders = [design_sender(rng, name, signer, "1 High Street, Exampleton") for name, signer in SENDERS]
    images, annotations = [], []
    for number, sender in enumerate(senders * letters_each):
        pixels, boxes = write_letter(sender, LETTER, rng)
        file, (height, width) = f"{split}-{number}.jpg", pixels.shape[:2]
        Image.fromarray(pixels).save(folder / file, quality=90)
        images.append({"id": number, "file_name": file, "width": width, "height": height})
        annotations += [
            {
                "image_id": number,
                "category_id": KINDS.index(kind),
                "bbox": [box.x0, box.y0, box.width, box.height],
                "identity": sender.name,
            }
            for kind, box in boxes.items()
        ]
    categories = [{"id": index, "name": kind} for index, kind in enumerate(KINDS)]
    labels = folder / f"{split}.json"
    labels.write_text(json.dumps({"categories": categories, "images": images, "annotations": annotations}))
    return labels
