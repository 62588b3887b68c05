// Calls to the service. Addresses are relative, so the console also works under a path prefix.

export const session = { name: "", role: "", csrf: "", departments: [], confined: false, own_mail: false };

class ApiError extends Error {
  constructor(status, body) {
    const fallback = status
      ? `The service answered with status ${status}. Try again.`
      : "The service is out of reach. Check the connection, and try again.";
    super(body?.error?.message ?? fallback);
    Object.assign(this, { status, code: body?.error?.code });
  }
}

/** A template tag that escapes each value as one segment of a path. */
export function path(parts, ...values) {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** An address with those of the parameters that have a value. */
export function withQuery(address, parameters = {}) {
  const query = String(new URLSearchParams(Object.entries(parameters).filter(([, value]) => value || value === 0)));
  return query ? `${address}?${query}` : address;
}

export function form(fields) {
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) data.append(name, value);
  return data;
}

export const get = (address, parameters) => call("GET", withQuery(address, parameters));

/** Null in place of a 404: the thing is gone, or is not this person's to see. */
export const orNull = (answer) => answer.catch((error) => (error.status === 404 ? null : Promise.reject(error)));

export const mailAddress = (id) => path`v1/documents/${id}`;
export const pageAddress = (id, number, width) => withQuery(path`v1/documents/${id}/pages/${number}`, { width });
export const readMail = (id) => get(mailAddress(id));

/** `body` is a FormData, or a value to send as JSON. */
export async function call(method, address, body) {
  const response = await send(method, address, body);
  return checked(response.status, await response.json().catch(() => null));
}

function send(method, address, body) {
  const headers = { "X-CSRF-Token": session.csrf };
  if (body && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  return fetch(address, { method, headers, body }).catch(() => {
    throw new ApiError(0);
  });
}

/** POST JSON, and save the answer as a file. */
export async function download(address, body, name) {
  const response = await send("POST", address, body);
  if (!response.ok) checked(response.status, await response.json().catch(() => null));
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** POST a form and report the share that has been sent, which `fetch` cannot. */
export async function upload(address, body, onProgress) {
  const request = Object.assign(new XMLHttpRequest(), { responseType: "json" });
  request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
  request.open("POST", address);
  request.setRequestHeader("X-CSRF-Token", session.csrf);
  await new Promise((resolve) => {
    request.onloadend = resolve;
    request.send(body);
  });
  return checked(request.status, request.response);
}

/** Take up the sign-in that the cookie stands for; false if there is none. */
export async function resume() {
  return Boolean(Object.assign(session, await get("session").catch(() => null)).role);
}

export async function openSession(key) {
  Object.assign(session, await call("POST", "session", { key }));
}

export async function closeSession() {
  await call("DELETE", "session");
  location.reload();
}

function checked(status, body) {
  if (status >= 200 && status < 300) return body;
  // Reloading leaves no mail on the screen, and comes back to the same place after the next sign-in.
  if (status === 401 && session.role) {
    session.role = "";
    location.reload();
  }
  throw new ApiError(status, body);
}
