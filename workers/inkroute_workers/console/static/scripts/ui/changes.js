// Noticing what a colleague does to the thing on the screen.
import { h, redraw } from "../core/dom.js";
import { showAgain } from "../core/router.js";
import { every } from "../core/timing.js";

const MILLISECONDS_BETWEEN_LOOKS = 2500;

/**
 * A banner that appears when `look()` finds news. It gives a sentence, or `{ text, label, onclick }`, or
 * nothing. The screen is not drawn again by itself, since that would lose what is being typed.
 */
export function changeWarning(signal, look) {
  const warning = h("div", { role: "alert" });
  const gone = (error) => (error.status === 404 ? "This has been removed or moved meanwhile." : Promise.reject(error));
  every(MILLISECONDS_BETWEEN_LOOKS, signal, async () => {
    const news = await look().catch(gone);
    const { text = news, label = "Look again", onclick = showAgain } = news || {};
    redraw(
      warning,
      [text, label],
      () => news && h("p.banner", h("bdi", text), h("button.button.small", { onclick }, label)),
    );
  });
  return warning;
}
