// Why the gate holds a document, where that stands on the page, and the one step that settles it for good.
import { h } from "../core/dom.js";
import { capital } from "../core/format.js";
import { mayTeach } from "../core/rights.js";
import { departmentSelect } from "../routing/departments.js";

export const HOLDS = {
  personal: "Marked personal",
  unit: "For another unit",
  account: "New bank account",
  stray: "Somebody else's page",
  unread: "An attachment was not read",
  script: "A script was not read",
  mismatch: "Invoice data and page differ",
  returned: "Returned by the post",
  repeat: "A repeat",
  field: "A field was not read",
  automatic: "Sent by a machine",
  envelope: "Only an envelope",
  cut: "An unsure cut",
  forged: "The address may be forged",
};

/** `settling(fields, select)` gives a handler that decides with these fields, and by that choice of department. */
export function holdCards(mail, departments, settling, ofRepeat) {
  const { holds } = mail.route;
  const accounts = holds.filter(({ reason, value }) => reason === "account" && value);
  // Personal mail goes by its person, whatever unit they are in.
  const addressee = ["personal", "unit"].map((name) => holds.find(({ reason }) => reason === name)).find(Boolean);
  return holds.map((hold, index) =>
    h(
      "section.card.outcome.review.hold",
      { "aria-label": HOLDS[hold.reason] },
      h(
        "div.row.apart",
        h("h2", HOLDS[hold.reason]),
        hold.page && h("button.button.small", { onclick: () => showHold(index) }, `Show on page ${hold.page}`),
      ),
      h("p", h("bdi", `${capital(hold.text)}.`)),
      hold.reason === "account" && comparison(hold),
      hold.reason === "repeat" && ofRepeat,
      mayTeach() && hold === accounts.at(-1) && acceptance(accounts, settling),
      mayTeach() && hold === addressee && hold.value && redirection(hold, mail, departments, settling),
    ),
  );
}

/** Bring a hold's place into view. The first one that has a place, if no `index` is given. */
export function showHold(index) {
  const place = document.querySelector(index === undefined ? "[data-hold]" : `[data-hold="${index}"]`);
  place?.scrollIntoView({ block: "nearest" });
  return Boolean(place);
}

function comparison({ value, known }) {
  const onFile = known.length ? known.map((account) => h("dd", account)) : h("dd.quiet", "None");
  return h(
    "dl.accounts",
    h("div", h("dt", "On file"), onFile),
    h("div", h("dt", "On this mail"), value ? h("dd", differences(value, known)) : h("dd.quiet", "Not read")),
  );
}

/** An account's groups of characters, with those marked that differ from the nearest account on file. */
function differences(account, known) {
  const groups = account.split(" ");
  const differing = known.map((each) => groups.map((group, place) => group !== each.split(" ")[place]));
  const total = (flags) => flags.filter(Boolean).length;
  const [fewest] = differing.sort((one, other) => total(one) - total(other));
  return groups.map((group, place) => [place > 0 && " ", fewest?.[place] ? h("mark", group) : group]);
}

function acceptance(accounts, settling) {
  const label = accounts.length > 1 ? `Accept these ${accounts.length} accounts` : "Accept the new account";
  return [
    h("p.quiet", "Ask the sender first, on a number that you already have. Do not use one from this mail."),
    h("div.row.end", h("button.button", { onclick: settling({ accept_account: true }) }, label)),
  ];
}

function redirection({ value }, mail, departments, settling) {
  const label = `Always send mail for ${value} to`;
  const department = departmentSelect(departments, "Choose…", { name: "for", required: true });
  department.value = departments.find(({ name }) => name === mail.route.suggested)?.name ?? "";
  const onsubmit = settling({ remember_addressee: true, remember: false }, department);
  // Enter here must not decide the document by the fields below.
  const onkeydown = (event) => event.key === "Enter" && event.stopPropagation();
  return h(
    "form.row.redirection",
    { onsubmit, onkeydown },
    h("label.field", h("span", h("bdi", label)), department),
    h("button.button", "Send and remember"),
  );
}
