// Which stored mail other rules would move.
import { call, withQuery } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { count, fileName, number } from "../core/format.js";
import { mailLink } from "../core/router.js";
import { destination } from "../mail/status.js";
import { table, warningCard } from "../ui/layout.js";
import { action } from "../ui/notices.js";

const MOST_ROWS = 200;

/** Try `text` on the newest mail. Gives the `report`, which can go on to older mail, and the departments that it `adds`. */
export async function dryRun(text) {
  const report = h("section.stack", { "aria-label": "Dry run" });
  const moves = [];
  const byHand = { same: 0, elsewhere: 0, review: 0 };
  let [examined, unread, adds] = [0, 0, []];

  async function examine(after) {
    const page = await call("POST", withQuery("v1/rules/dry-run", { after }), { text });
    moves.push(...page.items);
    examined += page.examined;
    unread += page.unread;
    adds = page.new_departments;
    for (const verdict in byHand) byHand[verdict] += page.by_hand[verdict];
    const decided = byHand.same + byHand.elsewhere + byHand.review;
    const those = (test) => moves.filter(test);
    const scope = page.next ? `the newest ${number(examined)} documents` : count(examined, "stored document");
    const older = h("button.button.small", { onclick: action(() => examine(page.next)) }, "Try older mail too");
    const summary = h(
      page.warnings.length || byHand.elsewhere ? "div.card.outcome" : "div.card.outcome.routed",
      h(
        "h2",
        { role: "status" },
        moves.length ? `${count(moves.length, "document")} would be routed differently` : "No mail would move",
      ),
      h("p.quiet", `The rules were tried on ${scope}.`),
      decided > 0 &&
        h(
          "p.quiet",
          `A person routed ${number(decided)} of them. These rules would send ${number(byHand.same)} to the same `,
          `place, ${number(byHand.elsewhere)} elsewhere and ${number(byHand.review)} to review.`,
        ),
      unread > 0 && h("p.quiet", `The text of ${count(unread, "document")} has not been read, so more may move.`),
      page.next && h("div", older),
    );
    fill(
      report,
      warningCard(page.warnings),
      summary,
      listing(
        "Leaves review when you save",
        those((move) => move.follows && move.status === "review"),
      ),
      listing(
        "Has reached nobody, and moves when you save",
        those((move) => move.follows && move.status !== "review"),
      ),
      listing(
        "A person chose otherwise: it stays, but new mail like it would not follow them",
        those((move) => move.decided_by),
      ),
      listing(
        "Already routed: it stays, and only new mail like it changes",
        those((move) => !move.follows && !move.decided_by),
      ),
    );
  }

  await examine();
  return { report, adds };
}

function listing(title, moves) {
  const row = (move) =>
    h(
      "tr",
      h(
        "td.wide",
        h("a.title", { href: mailLink(move.id) }, fileName(move.source)),
        h("small.line", move.route.rule ?? move.route.because[0]),
      ),
      h("td.narrow", move.from),
      h("td.narrow", destination(move.route.to)),
    );
  return (
    moves.length > 0 && [
      h("h3", title),
      table(title, ["Document", "Now", "By these rules"], moves.slice(0, MOST_ROWS).map(row)),
      moves.length > MOST_ROWS && h("small.quiet", `And ${number(moves.length - MOST_ROWS)} more.`),
    ]
  );
}
