// Enrolling, showing and removing the samples of the gallery.
import { call, path } from "../core/api.js";
import { h } from "../core/dom.js";
import { capital } from "../core/format.js";
import { managesAllMail } from "../core/rights.js";
import { link, showAgain } from "../core/router.js";
import { picture, sampleAddress } from "../mail/marks.js";
import { field, kindPicker } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { icon } from "../ui/icons.js";
import { kindLabel } from "../ui/layout.js";
import { notify } from "../ui/notices.js";
import { nameInput } from "./naming.js";

/** `example` is a box on a stored page; without one, the dialog asks for a file. */
export function askToEnrol(kind, example, then) {
  const file = h("input", { type: "file", name: "file", required: true });
  ask({
    title: "Enrol a sample",
    verb: "Enrol",
    body: [
      kindPicker(kind),
      field("Sender", nameInput({ required: true, autofocus: true })),
      !example && field("A crop of the mark, or a page that has only one of its kind", file),
    ],
    async submit(fields) {
      for (const [name, value] of Object.entries(example ?? {})) fields.append(name, value);
      const sample = await call("POST", "v1/gallery", fields);
      notify(`Enrolled ${sample.name}. Waiting mail is being routed again.`);
      then();
    },
  });
}

export function sampleTiles(samples, { named = true } = {}) {
  const tiles = samples.map((sample) => tile(sample, named));
  return h("ul.tiles", tiles);
}

function tile(sample, named) {
  const label = `Remove this ${sample.kind} of ${sample.name}`;
  const remove = h(
    "button.bare",
    { "aria-label": label, title: "Remove", onclick: () => askToRemove(sample) },
    icon("remove"),
  );
  return h(
    "li.card.tile",
    picture(sampleAddress(sample.id), `${capital(sample.kind)} of ${sample.name}`),
    named && h("a.title", { href: link("senders", { name: sample.name }) }, sample.name),
    h("span.row.apart", kindLabel(sample.kind), managesAllMail() && remove),
  );
}

function askToRemove(sample) {
  ask({
    title: "Remove this sample?",
    subject: `${capital(sample.kind)} of ${sample.name}`,
    body: [
      picture(sampleAddress(sample.id), ""),
      h(
        "p",
        "New mail is no longer matched with this sample of ",
        h("bdi", sample.name),
        ". Routed mail stays where it went.",
      ),
    ],
    verb: "Remove",
    danger: true,
    async submit() {
      await call("DELETE", path`v1/gallery/${sample.id}`);
      notify("The sample is removed.");
      showAgain();
    },
  });
}
