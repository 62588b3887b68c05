// What the person who is signed in may do. The service enforces it; the console only leaves out the rest.
import { session } from "./api.js";

export const isAdmin = () => session.role === "admin";
export const seesAllMail = () => !session.confined;
/** Changing the rules, removing evidence and reading the audit trail concern all mail. */
export const managesAllMail = () => isAdmin() && seesAllMail();
/** For a sentence that finds nothing: a confined person must not be told that nothing exists. */
export const ifConfined = () => (seesAllMail() ? "" : " that you may see");
export const sees = (department) => seesAllMail() || session.departments.includes(department);
export const mayReview = () => sees("review") || session.own_mail;
/** The post room's key, which has only `review`, loses sight of mail once it is routed. */
export const seesRoutedMail = () =>
  seesAllMail() || session.own_mail || session.departments.some((name) => name !== "review");
/** Evidence moves the mail in review, so teaching needs the sight of all of it. */
export const mayTeach = () => sees("review");
/** A stack holds mail for any department. */
export const seesStacks = () => seesAllMail() || session.own_mail;
