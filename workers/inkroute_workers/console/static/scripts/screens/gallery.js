import { get } from "../core/api.js";
import { h, redraw } from "../core/dom.js";
import { capital, KINDS } from "../core/format.js";
import { ifConfined, seesAllMail } from "../core/rights.js";
import { link, remember, showAgain } from "../core/router.js";
import { askToEnrol, sampleTiles } from "../routing/samples.js";
import { choices, filterBox, tabBar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { empty, header, pagedList } from "../ui/layout.js";

const SAMPLES_AT_ONCE = 60;

export async function gallery({ query, signal }) {
  const filter = { kind: query.kind ?? "", text: query.text ?? "" };
  const { samples: counts } = await get("v1/counts");
  const total = KINDS.reduce((sum, kind) => sum + counts[kind], 0);
  const kinds = [["", "All", total], ...KINDS.map((kind) => [kind, `${capital(kind)}s`, counts[kind]])];

  const tabs = tabBar("Kind");
  const text = filterBox({ value: filter.text, placeholder: "Sender…" }, signal, (typed) => narrow({ text: typed }));
  const nothing = () =>
    total ? empty("search", "Nothing here", `No sample${ifConfined()} fits these filters.`) : noSamples();
  const list = pagedList(
    (after) => get("v1/gallery", { ...filter, after, limit: SAMPLES_AT_ONCE }),
    (samples) => (samples.length ? sampleTiles(samples) : nothing()),
  );
  const showTabs = () => redraw(tabs, filter.kind, () => choices(kinds, filter.kind, (kind) => narrow({ kind })));

  function narrow(change) {
    remember(link("gallery", Object.assign(filter, change)));
    showTabs();
    list.reload();
  }

  showTabs();
  await list.load();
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
    list.element,
  );
}

const noSamples = () =>
  empty(
    "gallery",
    `No mark${ifConfined()} is enrolled`,
    "When a sender is named, the marks on their mail are kept here.",
    seesAllMail() && h("a.button", { href: link("discovery") }, "Go to discovery"),
  );
