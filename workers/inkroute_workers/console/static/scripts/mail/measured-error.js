// The error of automatic deliveries, as the spot checks have measured it.
import { h } from "../core/dom.js";
import { count, finePercent, number } from "../core/format.js";
import { link } from "../core/router.js";
import { table } from "../ui/layout.js";

/** Rounded away from the estimate, so that a bound never claims more than was shown. */
const atMost = ({ upper }) => finePercent(upper, "ceil");
const atLeast = ({ lower }) => finePercent(lower, "floor");

export function errorSummary(measured) {
  const { wrong, unsure, checked } = measured;
  const doubts = unsure ? `, of which ${number(unsure)} could not be judged` : "";
  return `${number(wrong)} wrong of ${number(checked)} checked${doubts}. At most ${atMost(measured)} is wrong, with 95% confidence.`;
}

/** The arguments of a panel of the overview. */
export function errorPanel(measured) {
  const { share, lower, upper, target, checked, covered, delivered, days } = measured;
  const aim = `the target of ${finePercent(target)}`;
  const button = h("a.button.small", { href: link("checks"), "data-key": "checks" }, "Check");
  const title = "Measured error";
  if (!checked) {
    const note = "No automatic delivery has been checked. Until then, only forwarded mail shows as wrong.";
    return [title, { figure: "–", note, button }];
  }
  const verdict =
    lower > target
      ? h("p.banner", `At least ${atLeast(measured)} is wrong, which is above ${aim}.`)
      : h("p", upper <= target ? `That is within ${aim}.` : `More checks are needed to show ${aim}.`);
  const reach = covered < delivered ? `${number(covered)} of the ` : "the ";
  const rows = Object.entries(measured.departments).map(([name, each]) =>
    h(
      "tr",
      h("td.wide", h("bdi.line", name)),
      h("td.narrow", each.checked ? `${number(each.wrong)} of ${number(each.checked)}` : "Not checked"),
      h("td.narrow", each.checked > 0 && atMost(each)),
    ),
  );
  return [
    title,
    { figure: share === null ? "–" : finePercent(share), note: errorSummary(measured), button },
    verdict,
    h(
      "small.quiet",
      `The sample stands for ${reach}${count(delivered, "document")} routed without a person in ${count(days, "day")}.`,
    ),
    rows.length > 1 && table("By department", ["Department", "Wrong", "At most"], rows),
  ];
}
