// Small helpers for the page's elements. Users' text only ever goes in as text.

const GOOD_NEWS_MS = 10_000;

export const byId = (id) => document.getElementById(id);

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

// A button that stands for the things with these keys.
export function item(className, keys, label, ...children) {
  const button = make("button", { type: "button", className: `item ${className}`, tabIndex: -1, keys }, ...children);
  if (label) Object.assign(button, { ariaLabel: label, title: label });
  return button;
}

export const isShown = (element) => !element.closest("[hidden]");
export const itemsIn = (container) => [...container.querySelectorAll(".item")].filter(isShown);

// Keeps the elements whose `look` is unchanged, so that focus and scrolling stay as they are.
export function reconcile(container, entries, look, build) {
  const kept = new Map([...container.children].map((child) => [child.look, child]));
  const focused = container.contains(document.activeElement) && document.activeElement.keys?.[0];
  const wanted = entries.map((entry) => {
    const own = JSON.stringify(look(entry));
    return Object.assign(kept.get(own) ?? build(entry), { look: own, entry });
  });
  const staying = new Set(wanted);
  for (const child of kept.values()) if (!staying.has(child)) child.remove();
  let next = container.firstElementChild;
  for (const child of wanted) {
    if (child === next) next = next.nextElementSibling;
    else container.insertBefore(child, next);
  }
  if (focused && !container.contains(document.activeElement)) {
    itemsIn(container).find((each) => each.keys.includes(focused))?.focus({ preventScroll: true });
  }
}

// Server-rendered content. Focus stays only on a control that still does the very same thing.
export function swap(target, source) {
  for (const token of source.querySelectorAll("[name=csrfmiddlewaretoken]")) token.remove();
  if (target.swapped === source.innerHTML) return;
  const purpose = (control) => `${control.closest("form")?.outerHTML} ${control.textContent}`;
  const focused = target.contains(document.activeElement) && purpose(document.activeElement);
  target.swapped = source.innerHTML;
  if (target !== source) target.replaceChildren(...source.childNodes);
  if (focused) {
    const same = [...target.querySelectorAll("a, button")].find((control) => purpose(control) === focused);
    (same ?? target).focus({ preventScroll: true });
  }
}

export function say(text, tone) {
  notify([make("p", { className: `notice ${tone}`, role: tone === "error" ? "alert" : "status" }, text)]);
}

// Good news goes by itself, or it would soon be about something else.
export function notify(notices) {
  byId("notices").replaceChildren(...notices);
  for (const notice of notices) if (notice.matches(".success")) setTimeout(() => notice.remove(), GOOD_NEWS_MS);
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
