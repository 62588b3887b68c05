// What has not reached the departments, and why.
import { call, get, path } from "../core/api.js";
import { h } from "../core/dom.js";
import { capital, count, number } from "../core/format.js";
import { ifConfined, isAdmin } from "../core/rights.js";
import { link } from "../core/router.js";
import { canReceive, sendUndelivered } from "../routing/departments.js";
import { ask } from "../ui/dialogs.js";
import { action } from "../ui/notices.js";
import { bars } from "../ui/plots.js";
import { DELIVERIES } from "./status.js";

const STATES = ["failed", "delayed", "skipped", "pending"];
export const NEWS = { "document.withdrawn": "that it is withdrawn", "document.corrected": "of a correction" };

/** What is wrong with the file of destinations, or null. */
export const readMistake = async () => (await get("v1/destinations")).error;

export const mistakeCard = (mistake) =>
  mistake &&
  h(
    "section.card.outcome.failed.across",
    { role: "alert", "aria-label": "Destinations" },
    h("h2", "The file of destinations cannot be used"),
    mistake.split("\n").map((line) => h("p.cause", h("bdi", line))),
    h("p.delivery", "No mail is lost. A delivery worker that is running goes on by the last good file."),
  );

/** The departments that have not heard what has become of a document. */
export const noticeCards = (mail) =>
  mail.failing_notices.map(({ event, destination, state, error }) =>
    h(
      "section.card.outcome.failed",
      { "aria-label": `News for ${destination}` },
      h("h2", `${destination} has not been told ${NEWS[event] ?? "of it"}`),
      h("p.cause", h("bdi", capital(error))),
      state === "pending" && h("p.delivery", "It is tried again."),
    ),
  );

/** The heading and the body of the overview's panel. */
export function undelivered(found, departments, mistake, reload) {
  const total = (each) => STATES.reduce((sum, state) => sum + each[state], 0);
  const known = (name) => departments.find((each) => each.name === name);
  const collectors = found.filter((each) => each.skipped && known(each.department)?.channel === "none");
  const apart = found
    .map((each) => ({
      ...each,
      pending: each.pending - each.delayed,
      ...(collectors.includes(each) && { skipped: 0 }),
    }))
    .filter((each) => total(each) || each.notices);
  const collected = ({ department: to, skipped }) =>
    h(
      "p.quiet",
      h("a", { href: link("inbox", { to, delivery: "skipped" }) }, to),
      ` collects its own mail, so ${count(skipped, "document")} stayed here.`,
    );
  const row = (each) => {
    const name = each.department;
    const reachable = canReceive(known(name));
    const filter = { to: name, delivery: "undelivered" };
    const untold =
      each.notices > 0 && `${count(each.notices, "notice")} of withdrawal, deletion or correction not delivered. `;
    return {
      label: total(each) ? h("a", { href: link("inbox", filter) }, name) : name,
      parts: STATES.map((state) => [DELIVERIES[state].tone, each[state]]),
      text: number(total(each)),
      extra: remedies(each, reachable, mistake, reload),
      below: each.error && h("p.cause.failed", untold, h("bdi", each.error)),
    };
  };
  const all = apart.reduce((sum, each) => sum + total(each), 0);
  const shown = STATES.filter((state) => apart.some((each) => each[state]));
  const key = shown.map((state) => h(`li.${DELIVERIES[state].tone}`, DELIVERIES[state].label));
  return [
    { figure: number(all), note: all ? "routed, but not with its department" : `no mail${ifConfined()} is owed` },
    [apart.length > 0 && [bars("By department", apart.map(row)), h("ul.key", key)], collectors.map(collected)],
  ];
}

function remedies({ department: name, skipped, failed, notices, error }, reachable, mistake, reload) {
  const button = (label, whole, onclick) =>
    h("button.button.small", { onclick, "aria-label": whole, "data-key": whole }, label);
  const send = action(() => sendUndelivered(name).then(reload));
  return h(
    "div.row.end",
    isAdmin() && failed + notices > 0 && button("Skip", `Skip for ${name}`, () => askToSkip(name, reload)),
    reachable
      ? (skipped > 0 || error) && button("Send now", `Send now to ${name}`, send)
      : !mistake && !error && h("small.quiet", "No destination"),
  );
}

function askToSkip(name, reload) {
  ask({
    title: "Stop owing what has failed?",
    subject: name,
    body: h(
      "p",
      "Do this if the department has it by other means. Retention may then delete the mail. Mail that is still being tried stays owed.",
    ),
    verb: "Skip",
    danger: true,
    submit: () => call("POST", path`v1/departments/${name}/skip`, {}).then(reload),
  });
}
