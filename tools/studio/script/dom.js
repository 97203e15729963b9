// Makes elements. Text is only ever set as text, so no name can become markup.

/** @typedef {Node | string | number | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>} properties Those with a dash, and `role`, are attributes.
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  fill(element, ...children);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role" || name === "list") element.setAttribute(name, value);
    else Object.assign(element, { [name]: value });
  }
  return element;
}

/** @param {Element} element @param {...(Child | Child[])} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat().flatMap((child) => (child || child === 0 ? [child instanceof Node ? child : String(child)] : [])));
}

/** The same, but the focus stays on the control that had it. @param {HTMLElement} element @param {...(Child | Child[])} children */
export function refill(element, ...children) {
  const controls = () => [...element.querySelectorAll("input, select, button, summary, textarea")];
  const place = controls().indexOf(/** @type {Element} */ (document.activeElement));
  const wasOpen = [...element.querySelectorAll("details")].map(({ open }) => open);
  fill(element, ...children);
  element.querySelectorAll("details").forEach((details, index) => (details.open = wasOpen[index] ?? details.open));
  /** @type {HTMLElement | undefined} */ (controls()[place])?.focus({ preventScroll: true });
}

/** What goes wrong in `act` is shown to the user. @param {Child | Child[]} label @param {() => unknown} act @param {Record<string, any>} properties */
export const button = (label, act, properties = {}) => make("button", { type: "button", onclick: () => attempt(act), ...properties }, label);

/** @param {string} title @param {...(Child | Child[])} children */
export const group = (title, ...children) => make("div", { className: "group", role: "group", "aria-label": title }, make("h2", {}, title), ...children);

/** @param {string} name @param {HTMLElement} control @param {string} unit */
export const labelled = (name, control, unit = "") => make("label", { className: "field" }, make("span", {}, name), control, make("span", { className: "note" }, unit));

/** @param {number | string} value @param {Record<string, any>} properties */
export const numberInput = (value, properties = {}) => make("input", { type: "number", step: "any", required: true, value, ...properties });

/** @param {string} text */
export const note = (text) => make("p", { className: "note" }, text);

/** @param {number} value */
export const readable = (value) => value.toLocaleString("en", { maximumFractionDigits: 1 });

/**
 * Shows a form over the page. `submit` may throw, and the form then stays with the message.
 * @param {string} title @param {Child[]} parts @param {string} action @param {() => unknown} submit @param {string} dismissal
 * @returns {Promise<boolean>} Whether it was submitted.
 */
export function dialogue(title, parts, action, submit, dismissal = "Cancel") {
  const fault = make("p", { className: "trouble", role: "alert", hidden: true });
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    try {
      await submit();
      box.close("done");
    } catch (error) {
      Object.assign(fault, { hidden: false, textContent: messageOf(error) });
    }
  };
  const buttons = make("p", { className: "actions" }, dismissal && button(dismissal, () => box.close()), make("button", { className: "main" }, action));
  /** @type {HTMLDialogElement} */
  const box = make("dialog", { "aria-label": title }, make("form", { onsubmit }, make("h2", {}, title), parts, fault, buttons));
  document.body.append(box);
  box.showModal();
  return new Promise((resolve) => box.addEventListener("close", () => {
    box.remove();
    resolve(box.returnValue === "done");
  }));
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {() => unknown} act */
export async function attempt(act) {
  try {
    await act();
  } catch (error) {
    dialogue("That did not work", [make("p", { className: "lines" }, messageOf(error))], "Close", () => {}, "");
  }
}
