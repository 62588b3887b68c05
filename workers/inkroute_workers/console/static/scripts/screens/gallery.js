import { call, get, isAdmin, path } from "../core/api.js";
import { fill, h, redraw } from "../core/dom.js";
import { capital, KINDS } from "../core/format.js";
import { link, remember, showAgain } from "../core/router.js";
import { latestOnly, whenTypingPauses } from "../core/timing.js";
import { ask } from "../parts/dialogs.js";
import { askToEnrol } from "../parts/enrolling.js";
import { icon } from "../parts/icons.js";
import { choices, empty, header, kindLabel } from "../parts/layout.js";
import { picture, sampleAddress } from "../parts/marks.js";
import { action, notify } from "../parts/notices.js";

const SAMPLES_AT_ONCE = 60;

export async function gallery({ query, signal }) {
  const filter = { kind: query.kind ?? "", text: query.text ?? "" };
  const { samples: counts } = await get("v1/counts");
  const total = KINDS.reduce((sum, kind) => sum + counts[kind], 0);
  const kinds = [["", "All", total], ...KINDS.map((kind) => [kind, `${capital(kind)}s`, counts[kind]])];

  const [tabs, results, latest] = [
    h("div.tabs", { role: "group", "aria-label": "Kind" }),
    h("div.stack"),
    latestOnly(),
  ];
  const text = h("input", {
    type: "search",
    value: filter.text,
    "aria-label": "Filter",
    placeholder: "Sender…",
  });
  text.oninput = whenTypingPauses(() => signal.aborted || narrow({ text: text.value.trim() }));

  function narrow(change) {
    remember(link("gallery", Object.assign(filter, change)));
    action(() => load())();
  }

  async function load(after, list = h("ul.tiles")) {
    redraw(tabs, filter.kind, () => choices(kinds, filter.kind, (kind) => narrow({ kind })));
    const page = await latest(get("v1/gallery", { ...filter, after, limit: SAMPLES_AT_ONCE }));
    if (!page) return;
    list.append(...page.items.map(tile));
    const more =
      page.next &&
      h("div.row.centre", h("button.button", { onclick: action(() => load(page.next, list)) }, "Show more"));
    fill(
      results,
      list.firstChild
        ? [list, more]
        : total
          ? empty("search", "Nothing here", "No sample fits these filters.")
          : noSamples(),
    );
  }

  await load();
  const enrol = h(
    "button.button.primary",
    { onclick: () => askToEnrol(filter.kind || "logo", null, showAgain) },
    icon("add"),
    "Enrol a sample",
  );
  return h(
    "div.stack",
    header("Gallery", "One sample enrols a sender. More make the match surer.", enrol),
    h("div.toolbar", tabs, text),
    results,
  );
}

function tile(sample) {
  const label = `Remove this ${sample.kind} of ${sample.name}`;
  const remove = h(
    "button.bare",
    { "aria-label": label, title: "Remove", onclick: () => askToRemove(sample) },
    icon("remove"),
  );
  return h(
    "li.card.tile",
    picture(sampleAddress(sample.id), `${capital(sample.kind)} of ${sample.name}`),
    h(
      "a.title",
      { href: link("inbox", { sender: sample.name }), title: `Mail from ${sample.name}` },
      sample.name,
    ),
    h("span.row.apart", kindLabel(sample.kind), isAdmin() && remove),
  );
}

function askToRemove(sample) {
  ask({
    title: "Remove this sample?",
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

const noSamples = () =>
  empty(
    "gallery",
    "No sender is enrolled",
    "With an archive of mail, discovery builds the gallery in minutes: it groups the marks, and you name each group once.",
    h("a.button", { href: link("discovery") }, "Go to discovery"),
  );
