// Sending files, and following each to its route in a tray that stays while the user moves on.
import { form, readMail, upload } from "../core/api.js";
import { fill, h, redraw } from "../core/dom.js";
import { count, number } from "../core/format.js";
import { seesAllMail } from "../core/rights.js";
import { mailLink } from "../core/router.js";
import { every, sleep } from "../core/timing.js";
import { dropdown } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { isUnfinished, progress, status } from "./status.js";

const SENT_AT_ONCE = 2;
const FOLLOWED_AT_ONCE = 6;
/** More files than this in one go are an import, which must not hold up the day's mail. */
const MOST_LIVE = 20;
const MOST_ATTEMPTS = 4;
const SECONDS_BETWEEN_ATTEMPTS = 5;
const SPLIT_MODES = {
  check: "One document",
  auto: "A stack to cut",
  separators: "A stack with separator sheets",
  none: "One document, never held",
};

const splitMode = dropdown(Object.entries(SPLIT_MODES));
/** The choice holds for the files that are sent from now on, until the page is loaded again. */
export const splitChoice = h("label.row.quiet", "Each file is", splitMode);

const heading = h("h2", { role: "status" });
const list = h("ul");
// What is stored needs no watching, so only the files that are still to send stay.
const clear = h("button.bare", { "aria-label": "Clear the list", onclick: () => drop(isSent) }, icon("close"));
const tray = h("section.tray", { "aria-label": "Uploads" }, h("header", heading, clear), list);
const unsent = [];
let items = [];
let senders = 0;

const isSent = (item) => item.mail || item.error || item.elsewhere;
const isSettled = (item) => item.error || item.elsewhere || (item.mail && !isUnfinished(item.mail));

export function sendFiles(files) {
  const priority = files.length > MOST_LIVE ? "bulk" : "live";
  for (const file of files) {
    const item = { file, priority, split: splitMode.value, row: list.appendChild(h("li")) };
    items.push(item);
    unsent.push(item);
    show(item, { activity: ["Waiting", 0] });
  }
  summarise();
  while (senders < SENT_AT_ONCE && unsent.length) drain();
}

async function drain() {
  senders += 1;
  while (unsent.length) {
    await sendOne(unsent.shift());
    summarise();
  }
  senders -= 1;
}

async function sendOne(item) {
  const body = form({ file: item.file, priority: item.priority, split: item.split });
  for (let attempt = 1; ; attempt += 1) {
    try {
      const receipt = await upload("v1/documents", body, (share) => show(item, { activity: ["Uploading", share] }));
      return show(item, { mail: { id: receipt.id, status: "queued" }, duplicate: receipt.duplicate });
    } catch (error) {
      const passing = error.status === 0 || error.status >= 500;
      if (error.status !== 429 && !(passing && attempt < MOST_ATTEMPTS)) return show(item, { error: error.message });
      show(item, { activity: ["The service is busy", 0] });
      await sleep(SECONDS_BETWEEN_ATTEMPTS * 1000);
    }
  }
}

every(800, null, () => follow(items.filter((each) => each.mail && !isSettled(each))));
// Mail that has its route may yet be decided or deleted. Each takes its turn.
every(4000, null, () =>
  follow(items.filter((each) => each.mail && isSettled(each)).sort((one, other) => one.seen - other.seen)),
);

async function follow(wanted) {
  for (const item of wanted.slice(0, FOLLOWED_AT_ONCE)) {
    item.seen = Date.now();
    try {
      // It is followed only as far as its route, so no state of its delivery is shown.
      show(item, { mail: { ...(await readMail(item.mail.id)), pages: null, delivery: null } });
    } catch (error) {
      if (error.status !== 404) throw error;
      if (seesAllMail()) forgetUpload(item.mail.id);
      else show(item, { mail: null, elsewhere: true });
    }
    summarise();
  }
}

export const forgetUpload = (id) => drop((item) => item.mail?.id === id);

addEventListener("beforeunload", (event) => items.every(isSent) || event.preventDefault());

function show(item, change) {
  const { file, mail, error, duplicate, activity, elsewhere } = Object.assign(item, change);
  const stored = elsewhere ? "It is not among the mail that you see." : duplicate && "Already stored";
  const note = error ?? mail?.error?.message ?? stored;
  const state = () => {
    if (error || mail) return status(error ? { status: "failed" } : mail);
    return elsewhere ? h("span.pill", "Stored") : progress(...activity);
  };
  redraw(item.row, [mail, error, activity], () => [
    mail ? h("a", { href: mailLink(mail.id), "data-key": mail.id }, file.name) : h("bdi", file.name),
    state(),
    note && h("small.quiet", note),
  ]);
}

function summarise() {
  const settled = items.filter(isSettled);
  const failed = settled.filter((item) => item.error || item.mail?.error).length;
  const text = `${number(settled.length)} of ${count(items.length, "file")} done`;
  redraw(heading, failed ? `${text}, ${number(failed)} failed` : text, (words) => words);
  if (tray.isConnected !== items.length > 0) fill(document.getElementById("tray"), items.length > 0 && tray);
}

function drop(isDropped) {
  for (const item of items.filter(isDropped)) item.row.remove();
  items = items.filter((item) => !isDropped(item));
  summarise();
}
