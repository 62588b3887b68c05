import { get } from "../core/api.js";
import { fill, h, redraw } from "../core/dom.js";
import { capital, KINDS } from "../core/format.js";
import { ifConfined, seesAllMail } from "../core/rights.js";
import { link, remember, showAgain } from "../core/router.js";
import { latestOnly, whenTypingPauses } from "../core/timing.js";
import { icon } from "../parts/icons.js";
import { choices, empty, header } from "../parts/layout.js";
import { action } from "../parts/notices.js";
import { askToEnrol, sampleTile } from "../parts/samples.js";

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
    maxlength: 200,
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
    list.append(...page.items.map((sample) => sampleTile(sample)));
    const more =
      page.next &&
      h("div.row.centre", h("button.button", { onclick: action(() => load(page.next, list)) }, "Show more"));
    fill(
      results,
      list.firstChild
        ? [list, more]
        : total
          ? empty("search", "Nothing here", `No sample${ifConfined()} fits these filters.`)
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
    header("Gallery", "The logos, seals and signatures that senders are known by.", seesAllMail() && enrol),
    h("div.toolbar", tabs, text),
    results,
  );
}

const noSamples = () =>
  empty(
    "gallery",
    `No mark${ifConfined()} is enrolled`,
    "When a sender is named, the marks on their mail are kept here.",
    seesAllMail() && h("a.button", { href: link("discovery") }, "Go to discovery"),
  );
