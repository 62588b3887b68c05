// The entry point: sign in, then show the screen that the address names.
import { resume } from "./core/api.js";
import { isAdmin, managesAllMail, mayReview, seesAllMail, seesRoutedMail } from "./core/rights.js";
import { link, remember, startRouter } from "./core/router.js";
import { audit } from "./screens/audit.js";
import { checks } from "./screens/checks.js";
import { cuts } from "./screens/cuts.js";
import { departments } from "./screens/departments.js";
import { discovery } from "./screens/discovery.js";
import { documentView } from "./screens/document.js";
import { gallery } from "./screens/gallery.js";
import { importList } from "./screens/import.js";
import { inbox } from "./screens/inbox.js";
import { lists } from "./screens/lists.js";
import { overview } from "./screens/overview.js";
import { records } from "./screens/records.js";
import { review } from "./screens/review.js";
import { rules } from "./screens/rules.js";
import { search } from "./screens/search.js";
import { senders } from "./screens/senders.js";
import { returnFromProvider, signIn } from "./screens/sign-in.js";
import { shell } from "./ui/shell.js";

const app = document.getElementById("app");

const problem = returnFromProvider();
if (!(await resume())) await signIn(app, problem);
if (!location.hash) remember(link(isAdmin() ? "overview" : "inbox"));

const menu = {
  Mail: { overview, inbox, ...(mayReview() && { review }), ...(seesRoutedMail() && { checks }), search },
  Routing: {
    senders,
    ...(seesAllMail() && { discovery }),
    gallery,
    lists,
    ...(seesAllMail() && { rules, departments }),
  },
  ...(managesAllMail() && { Oversight: { records, audit } }),
};
const unlisted = { documents: documentView, cuts, ...(managesAllMail() && { import: importList }) };
startRouter(shell(app, menu), Object.assign(unlisted, ...Object.values(menu)));
