// A reviewer's word on a whole document: who sent it, where it goes, and whether to remember that.
import { fill, h } from "../core/dom.js";
import { mayTeach } from "../core/rights.js";
import { latestOnly, whenTypingPauses } from "../core/timing.js";
import { departmentSelect } from "../routing/departments.js";
import { findSender, nameInput } from "../routing/naming.js";

/** `enrolledName()` gives the one name under which marks are being enrolled, if there is one. */
export async function decisionFields(mail, departments, enrolledName) {
  const recognised = mail.sender?.name ?? "";
  const [sender, suggestions] = nameInput({ name: "sender", value: recognised, placeholder: "Who sent it?" });
  const department = departmentSelect(departments, "By the sender and the rules", { "aria-label": "Send to" });
  const [remember, promise, latest] = [h("input", { type: "checkbox" }), h("span"), latestOnly()];
  const remembering = h("label.check", { hidden: true }, remember, promise);
  const typed = () => sender.value.trim();
  const name = () => typed() || enrolledName();
  let [offeredFor, chosenFor] = [];

  async function offerToRemember() {
    const wanted = name();
    if (wanted === offeredFor) return;
    const found = await latest(Promise.all([wanted && findSender(wanted).catch(() => null)]));
    if (!found) return;
    const [known] = found;
    offeredFor = wanted;
    // A recognised sender who cannot be found belongs to a department that this person does not see.
    remembering.hidden = !wanted || !mayTeach() || (!known && wanted === recognised);
    if (chosenFor !== wanted) remember.checked = !remembering.hidden && !known?.department;
    const present = known?.department && h("span.quiet", ` (now ${known.department})`);
    fill(promise, "Always send their mail there", present);
  }

  /** The fields of a review that sends the mail `to` a department, or with none routes it again. */
  async function answer(to) {
    // The tick was offered for a sender without a department, and a colleague may have given them one.
    if (remember.checked) {
      offeredFor = undefined;
      await offerToRemember();
    }
    const renamed = typed() !== recognised;
    // Left alone for a new name, the service remembers only if that sender has no department yet.
    const decided = chosenFor === name() || (recognised && !renamed && offeredFor === recognised);
    return {
      to: to || null,
      sender: renamed ? { name: typed() || null } : null,
      remember: to && decided ? remember.checked : null,
    };
  }

  remember.onchange = () => (chosenFor = name());
  const changed = whenTypingPauses(offerToRemember);
  sender.addEventListener("input", changed);
  await offerToRemember();
  const elements = [
    h("label.pair", h("span", "From"), sender, suggestions),
    h("label.pair", h("span", "Send to"), department),
    remembering,
  ];
  return { elements, sender, department, answer, changed };
}
