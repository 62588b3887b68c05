import { call, get, mailAddress } from "../core/api.js";
import { h } from "../core/dom.js";
import { fileName } from "../core/format.js";
import { ifConfined } from "../core/rights.js";
import { showAgain } from "../core/router.js";
import { every } from "../core/timing.js";
import { askToForward } from "../mail/corrections.js";
import { errorSummary } from "../mail/measured-error.js";
import { readMessages, withMessages } from "../mail/messages.js";
import { arrival, details, outcome, referenceCards } from "../mail/outcome.js";
import { sheets } from "../mail/sheets.js";
import { readDepartments } from "../routing/departments.js";
import { senderCard } from "../routing/naming.js";
import { changeWarning } from "../ui/changes.js";
import { empty, header } from "../ui/layout.js";
import { action, notify } from "../ui/notices.js";
import { legend, shortcuts } from "../ui/shortcuts.js";

const LEGEND = [
  ["Y", "Right"],
  ["N", "Wrong"],
  ["S", "Cannot tell"],
];

const draw = async () => (await call("POST", "v1/spot-checks/next")).document;

export async function checks({ signal }) {
  const [mail, departments] = await Promise.all([draw(), readDepartments()]);
  if (!mail) return allChecked(signal);
  const address = mailAddress(mail.id);
  const messages = await readMessages(mail.id);

  const say = (verdict, told) =>
    action(async () => {
      await call("POST", `${address}/check`, { revision: mail.revision, verdict });
      notify(`${fileName(mail.source)} ${told}.`);
      if (!signal.aborted) showAgain();
    });
  const [right, unsure] = [say("right", "is confirmed"), say("unsure", "is noted as one that you cannot tell")];
  const wrong = () => askToForward(mail, departments, { checking: true });
  const button = (selector, onclick, key, label) => h(selector, { onclick, "aria-keyshortcuts": key }, label);
  const question = h(
    "section.card.decision",
    { "aria-label": "Check" },
    h("h2", `Does this belong in ${mail.route.to}?`),
    h(
      "div.row.end",
      button("button.button.plain", unsure, "S", "Cannot tell"),
      button("button.button", wrong, "N", "Wrong"),
      button("button.button.primary", right, "Y", "Right"),
    ),
  );
  const screen = h(
    "div.stack",
    { onkeydown: shortcuts({ y: () => right(), n: wrong, s: () => unsure() }), tabindex: -1 },
    header(fileName(mail.source), ["Drawn at random from the mail that no person routed. ", arrival(mail)]),
    legend(LEGEND),
    changeWarning(signal, async () => {
      const { revision } = await get(address);
      return revision !== mail.revision && { text: "This has been changed meanwhile.", label: "Go on" };
    }),
    h(
      "div.desk",
      withMessages(
        messages,
        sheets(mail, [], () => {}),
      ),
      h(
        "div.beside",
        h(
          "div.panel.stack",
          outcome(mail),
          referenceCards(mail),
          mail.sender && senderCard(mail),
          details(mail, messages),
        ),
        question,
      ),
    ),
  );
  return screen;
}

async function allChecked(signal) {
  every(5000, signal, async () => (await draw()) && !signal.aborted && showAgain());
  const measured = await get("v1/spot-checks");
  const text = measured.checked
    ? errorSummary(measured)
    : `Mail${ifConfined()} that is routed without a person will appear here, drawn at random.`;
  return h(
    "div.stack",
    header("Checks", "Spot checks measure how much mail goes to the wrong department."),
    empty("checks", "Nothing to check", text),
  );
}
