import { get } from "../core/api.js";
import { fill, h, redraw } from "../core/dom.js";
import { age, count, day, finePercent, kindName, number, percent } from "../core/format.js";
import { ifConfined, mayReview, seesAllMail, seesRoutedMail } from "../core/rights.js";
import { go, link } from "../core/router.js";
import { every } from "../core/timing.js";
import { mistakeCard, readMistake, undelivered } from "../mail/deliveries.js";
import { errorPanel } from "../mail/measured-error.js";
import { readDepartments } from "../routing/departments.js";
import { findGroups, memberPicture } from "../routing/groups.js";
import { senderLink } from "../routing/naming.js";
import { choices, tabBar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { empty, header } from "../ui/layout.js";
import { action } from "../ui/notices.js";
import { bars, columns } from "../ui/plots.js";

const PERIODS = [7, 30, 90];
const AGES = { hour: "Under an hour", day: "Under a day", week: "Under a week", older: "Older" };
const TOPS = [0.01, 0.02, 0.1, 0.2, 0.5, 1];

export async function overview({ query, signal }) {
  const days = PERIODS.find((each) => String(each) === query.days) ?? 30;
  const [board, progress] = [h("div.board"), h("small.quiet", { role: "status" })];

  async function load() {
    const offset = -new Date().getTimezoneOffset();
    const [figures, departments, { statuses }, mistake] = await Promise.all([
      get("v1/statistics", { days, utc_offset: offset }),
      readDepartments(),
      get("v1/counts"),
      readMistake(),
    ]);
    const oldest = age(figures.review_queue.oldest_seconds);
    delete figures.review_queue.oldest_seconds;
    figures.review_queue.oldest_urgent = age(figures.review_queue.oldest_urgent_seconds);
    delete figures.review_queue.oldest_urgent_seconds;
    redraw(board, [figures, oldest, departments, statuses, mistake], () => [
      mistakeCard(mistake),
      Object.values(statuses).some(Boolean) || figures.documents > 0 || figures.undelivered.length > 0
        ? [
            seesRoutedMail() && [automatic(figures), forwarded(figures), panel(...errorPanel(figures.measured_error))],
            mayReview() && queue(figures.review_queue, oldest),
            seesRoutedMail() &&
              panel("Undelivered mail", ...undelivered(figures.undelivered, departments, mistake, load)),
            seesAllMail() && unknownSenders(figures.unknown_senders, refresh, progress),
            seesAllMail() && waitingSenders(figures.waiting_senders),
          ]
        : noMailYet(),
    ]);
  }

  const refresh = action(async () => {
    await findGroups((step) => fill(progress, step)).finally(() => fill(progress));
    await load();
    fill(progress, "Up to date.");
  });

  await load();
  every(10_000, signal, load);
  const periods = choices(
    PERIODS.map((each) => [each, `${each} days`]),
    days,
    (chosen) => go(link("overview", { days: chosen }), { replace: true }),
  );
  return h(
    "div.stack",
    header(
      "Overview",
      `How well the mail${ifConfined()} is routed, and what waits for people.`,
      tabBar("Period", periods),
    ),
    board,
  );
}

function panel(title, { figure, note, button, tone = "neutral" }, ...body) {
  return h(
    `section.card.stack.figure.${tone}`,
    { "aria-label": title },
    h(
      "header",
      h("div.row.apart", h("h2", title), button),
      h("p", figure && h("strong", figure), h("span.quiet", note)),
    ),
    body,
  );
}

const finished = (mail) => mail.documents - mail.unfinished;
const routed = (mail) => mail.automatic + mail.reviewed + mail.forwarded;
const byDay = ({ days }, share, text) =>
  days.map((each) => ({ label: day(each.day), value: each[share], text: text(each) }));

function automatic(figures) {
  const outOf = (mail) => `${number(mail.automatic)} of ${count(finished(mail), "document")}`;
  const points = byDay(figures, "automatic_share", outOf);
  const figure = figures.automatic_share === null ? "–" : percent(figures.automatic_share);
  return panel(
    "Routed without a person",
    { figure, note: outOf(figures), tone: "routed" },
    columns("By day", points, 1, percent),
  );
}

function forwarded(figures) {
  const outOf = (mail) => `${number(mail.forwarded)} of ${number(routed(mail))} routed`;
  const points = byDay(figures, "forwarded_share", outOf);
  const top = TOPS.find((each) => points.every(({ value }) => value <= each));
  const figure = figures.forwarded_share === null ? "–" : finePercent(figures.forwarded_share);
  const note = [outOf(figures), figures.forwarded > 0 && `, ${number(figures.misrouted)} of them without a person`];
  return panel(
    "Forwarded as wrong",
    { figure, note, tone: "failed" },
    columns("By day", points, top, (share) => finePercent(share)),
  );
}

function queue({ documents, ages, urgent, oldest_urgent: oldestUrgent }, oldest) {
  const rows = Object.entries(AGES).map(([key, label]) => ({
    label,
    parts: [[key === "older" ? "failed" : "review", ages[key]]],
    text: number(ages[key]),
  }));
  const note = documents ? `the oldest came ${oldest} ago` : "nothing waits";
  const button = documents > 0 && h("a.button.small", { href: link("review"), "data-key": "review" }, "Review");
  const first =
    urgent > 0 &&
    h(
      "p",
      h(
        "a.pill.failed.urgent",
        { href: link("inbox", { status: "review", urgent: true }) },
        icon("alert"),
        `${number(urgent)} urgent`,
      ),
      `the oldest came ${oldestUrgent} ago`,
    );
  return panel("Waiting in review", { figure: number(documents), note, button }, first, bars("By age", rows));
}

function unknownSenders(found, refresh, progress) {
  const row = ({ group, kind, mark, document: id, waiting }) => ({
    label: memberPicture({ mark, id }, `An unknown ${kindName(kind)}`),
    parts: [["review", waiting]],
    text: number(waiting),
    extra: h("a.button.small", { href: link("discovery", { group }), "data-key": group }, "Name"),
  });
  const rows = found.filter(({ waiting }) => waiting).map(row);
  const button = h("button.button.small", { onclick: refresh, "data-key": "refresh" }, icon("again"), "Refresh");
  const note = rows.length
    ? "By their mail in review, as discovery last grouped it."
    : "Discovery has found none with mail in review. Refresh to look again.";
  return panel(
    "Unknown senders worth naming",
    { note, button },
    progress,
    rows.length > 0 && bars("By mail in review", rows),
  );
}

function waitingSenders(found) {
  const rows = found.map(({ name, waiting }) => ({
    label: senderLink(name),
    parts: [["review", waiting]],
    text: h("a", { href: link("inbox", { status: "review", sender: name }) }, number(waiting)),
  }));
  const note = rows.length ? "Often they only lack a department." : "No known sender's mail waits.";
  return panel("Known senders in review", { note }, rows.length > 0 && bars("By mail in review", rows));
}

const noMailYet = () =>
  empty(
    "overview",
    `No mail${ifConfined()} yet`,
    "Once mail comes in, this screen shows how much of it needs no person, and what waits for one.",
    h("a.button.primary", { href: link("inbox") }, "Go to the inbox"),
  );
