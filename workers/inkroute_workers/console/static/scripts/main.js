// The entry point: sign in, then show the screen that the address names.
import { resume } from "./core/api.js";
import { startRouter } from "./core/router.js";
import { shell } from "./parts/shell.js";
import { audit } from "./screens/audit.js";
import { discovery } from "./screens/discovery.js";
import { documentView } from "./screens/document.js";
import { gallery } from "./screens/gallery.js";
import { inbox } from "./screens/inbox.js";
import { review } from "./screens/review.js";
import { rules } from "./screens/rules.js";
import { search } from "./screens/search.js";
import { signIn } from "./screens/sign-in.js";

const app = document.getElementById("app");

if (!(await resume())) await signIn(app);
startRouter(shell(app), { inbox, documents: documentView, review, search, gallery, rules, discovery, audit });
