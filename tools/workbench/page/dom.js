// Making elements. Strings always become text nodes, so nothing that a user wrote can become markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function withContent(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined && value !== null)
      node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  withContent(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  withContent(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (label, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, label);

/** Replaces a node's children. The keyboard's focus goes to the new child that has the old one's `data-key`. */
export function fill(node, ...children) {
  const key = node.contains(document.activeElement) && document.activeElement.getAttribute("data-key");
  node.replaceChildren(...present(children));
  if (!key) return;
  const successor = [...node.querySelectorAll("[data-key]")].find((child) => child.getAttribute("data-key") === key);
  if (successor) successor.focus({ preventScroll: true });
}

/** Buttons of which one is chosen. Each choice is [value, label]. */
export const choices = (list, chosen, choose) =>
  list.map(([value, label]) =>
    button(label, () => choose(value), { "aria-pressed": String(value === chosen), "data-key": value }),
  );

export const table = (headings, rows, style) =>
  html(
    "table",
    { class: style },
    headings &&
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          headings.map((heading) => html("th", {}, heading)),
        ),
      ),
    html(
      "tbody",
      {},
      rows.map((cells) =>
        html(
          "tr",
          {},
          cells.map((cell) => html("td", {}, cell)),
        ),
      ),
    ),
  );

const STATUS_WORDS = { pass: "✓ Pass", fail: "✕ Fail", incomplete: "Not settled", none: "Not made" };

export const badge = (status) => html("span", { class: `badge ${status}` }, STATUS_WORDS[status]);

export const samePath = (a, b) => a.length === b.length && a.every((part, i) => part === b[i]);

/** "air_valve" as "air valve". */
export const inWords = (name) => name.replace(/_/g, " ");

let noticeTimer;

/** A passing message at the foot of the page. */
export function notify(text) {
  const notice = byId("notice");
  notice.textContent = text;
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), 3000 + 50 * text.length);
}

/** "survey.csv, line 3: " */
export const placeText = ({ file, line }) => (!file ? "" : line > 0 ? `${file}, line ${line}: ` : `${file}: `);

export const errorText = ({ message, remedy }) =>
  remedy ? `${message}. ${remedy}${/[.?]$/.test(remedy) ? "" : "."}` : message;
