import { call, get, orNull, pageAddress, path, readMail } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h, redraw } from "../core/dom.js";
import { capital, count, fileName } from "../core/format.js";
import { seesStacks } from "../core/rights.js";
import { go, link, mailLink } from "../core/router.js";
import { arrival } from "../mail/outcome.js";
import { moveOn, wasOvertaken } from "../review/queue.js";
import { strip } from "../review/strip.js";
import { changeWarning } from "../ui/changes.js";
import { icon } from "../ui/icons.js";
import { empty, header, problemLine } from "../ui/layout.js";
import { action, notify } from "../ui/notices.js";
import { legend, shortcuts } from "../ui/shortcuts.js";

const PAGE_WIDTH = 900;
const LEGEND = [
  ["← →", "Page"],
  ["Space", "Cut or join before it"],
  ["B", "Blank"],
  ["Enter", "Save"],
  ["S", "Skip"],
];

const readCuts = (id) => get(path`v1/documents/${id}/cuts`);

export const mayCut = (mail) => mail.status === "review" && (mail.file ? seesStacks() : mail.page_count > 1);

/** The cuts of its file, if this mail is in review because of them. */
export async function doubtfulCuts(mail) {
  if (!mayCut(mail) || !(mail.file || mail.proposed)) return null;
  const found = await orNull(readCuts(mail.id));
  return found?.parts.some((part) => part.id === mail.id && !part.sure) ? found : null;
}

export async function cuts({ id, signal }) {
  const [mail, found] = await Promise.all([readMail(id), readCuts(id)]);
  return cuttingDesk(mail, found, signal);
}

/** `mail` is a part, an uncut file, or a stack, which opens at its first part in review. */
export function cuttingDesk(mail, found, signal) {
  const waiting = found.parts.filter((part) => part.status === "review");
  const part = waiting.find(({ id }) => id === mail.id) ?? waiting.find(({ sure }) => !sure) ?? waiting[0];
  if (!part) return nothingToCut(mail);

  const [summary, controls, spread] = [h("p", { role: "status" }), h("div.row"), h("div.spread")];
  const problem = problemLine();
  const pages = strip(found, found.parts.indexOf(part), show);

  function show() {
    const [page, before] = [pages.current(), pages.previous()];
    const begins = pages.documents().some(([first]) => first === page);
    const state = page.leftOut ? "is left out" : begins ? "begins a document" : `continues page ${before.number}`;
    fill(summary, h("strong", count(pages.documents().length, "document")), ` · page ${page.number} ${state}`);
    const button = (onclick, disabled, ...label) => h("button.button.small", { onclick, disabled }, label);
    fill(
      controls,
      button(pages.toggleCut, pages.isFirst(), icon("cut"), page.starts ? "Join to the page before" : "Cut before it"),
      button(pages.toggleBlank, false, page.leftOut ? "Keep this page" : "Leave it out as blank"),
    );
    redraw(spread, [before?.number, page.number], () => [largePage(found.file, before), largePage(found.file, page)]);
    spread.classList.toggle("cut", begins);
  }

  const save = action(
    async () => {
      const answer = pages.answer();
      await call("POST", path`v1/documents/${found.file}/cuts`, { ...answer, revision: found.revision });
      notify(`Saved as ${count(answer.parts.length, "document")}, now being routed.`);
      recount();
      if (signal.aborted) return;
      if (mail.status === "review") moveOn(mail);
      else go(mailLink(found.file));
    },
    (error) => {
      if (!wasOvertaken(error)) return fill(problem, error.message);
      notify(`Your cuts were not saved. ${error.message}`, { problem: true });
      if (!signal.aborted) go(link(`cuts/${found.file}`));
    },
  );
  const onkeydown = shortcuts({
    arrowright: () => pages.move(1),
    arrowleft: () => pages.move(-1),
    j: () => pages.move(1),
    k: () => pages.move(-1),
    home: () => pages.move(-Infinity),
    end: () => pages.move(Infinity),
    " ": pages.toggleCut,
    b: pages.toggleBlank,
    s: () => moveOn(mail),
    enter: () => save(),
  });

  return h(
    "div.stack",
    { onkeydown, tabindex: -1, onshown: () => pages.move(0) },
    header(
      fileName(mail.source),
      ["Check where each document begins. ", arrival(mail)],
      mail.status === "review" && [
        h("a.button.plain", { href: link(`review/${mail.id}`, { uncut: 1 }) }, "Decide it as it is"),
        h("button.button", { onclick: () => moveOn(mail) }, "Skip"),
      ],
      h("button.button.primary", { onclick: save }, "Save the cuts"),
    ),
    legend(LEGEND),
    changeWarning(signal, () => news(found)),
    (mail.route?.holds ?? []).map(
      ({ reason, text }) => reason !== "cut" && h("p.banner", h("bdi", `${capital(text)}.`)),
    ),
    problem,
    pages.element,
    h("div.row.apart", summary, controls),
    spread,
  );
}

/** What has happened to the file since its cuts were `seen`. The part that was opened may be gone. */
async function news(seen) {
  const now = await readCuts(seen.file);
  const decided = ({ id, status }) =>
    status === "routed" && seen.parts.some((part) => part.id === id && part.status === "review");
  const text =
    now.revision !== seen.revision
      ? `${now.changed_by} has changed this file meanwhile.`
      : now.parts.some(decided) && "Mail in this file has been routed meanwhile.";
  return text && { text, onclick: () => go(link(`cuts/${seen.file}`)) };
}

function largePage(file, page) {
  if (!page) return h("div");
  if (page.part?.status === "deleted") return h("figure", h("figcaption", `Page ${page.number} is deleted`));
  const src = pageAddress(file, page.number, PAGE_WIDTH);
  return h("figure", h("figcaption", `Page ${page.number}`), h("img", { src, alt: `Page ${page.number}` }));
}

function nothingToCut(mail) {
  const open = h("a.button", { href: mailLink(mail.id) }, "Open it");
  const text = "Only mail that waits in review can be cut or joined. Forward a document back to review first.";
  return h("div.stack", header(fileName(mail.source), arrival(mail)), empty("cut", "Nothing to cut", text, open));
}
