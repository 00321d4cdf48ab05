// The search box: an ARIA combobox whose list is fetched as the user types.
import { element } from "./dom.js";
import { connect, go } from "./navigation.js";

// Long enough to skip most keys of a fast typist, and too short to notice.
const PAUSE_MS = 50;
const SUGGESTIONS = 8;
const boxes = new WeakMap();

// A phrase with the parts that have been typed set apart from those that it would add.
function phraseOf(phrase, typed) {
  const words = typed.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const parts = phrase.split(/([\p{L}\p{N}]+)/u).flatMap((part) => {
    const length = Math.max(0, ...words.filter((word) => part.toLowerCase().startsWith(word)).map((w) => w.length));
    return [element("span", { class: "q2s-known" }, part.slice(0, length)), part.slice(length)];
  });
  return element("span", { class: "q2s-phrase" }, ...parts);
}

class SearchBox {
  suggestions = [];
  active = -1;

  constructor(parent) {
    this.input = element("input", {
      type: "text",
      role: "combobox",
      placeholder: "Type a few words",
      maxlength: 1000,
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      enterkeyhint: "search",
      "aria-label": "Keywords",
      "aria-autocomplete": "list",
      "aria-controls": "q2s-suggestions",
      "aria-expanded": "false",
    });
    this.list = element("ul", { id: "q2s-suggestions", role: "listbox", "aria-label": "Completions", hidden: "" });
    const button = element("button", { type: "submit" }, "Search");
    const form = element("form", { class: "q2s-search", role: "search" }, this.input, button, this.list);
    parent.append(form);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.search(this.input.value);
    });
    this.input.addEventListener("input", () => this.completeSoon());
    this.input.addEventListener("keydown", (event) => this.press(event));
    this.input.addEventListener("blur", () => this.close());
    // Otherwise the box would lose the focus, and the list close, before a click lands.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  update(data) {
    const before = this.data;
    this.data = data;
    // The reply to a search must not wipe out what has been typed since.
    const typing = document.activeElement === this.input && data.q === this.sent;
    if (before?.here !== data.here && !typing) this.input.value = data.q;
    if (before?.here !== data.here) this.sent = null;
    if (!before && !data.q) this.input.focus();
  }

  search(keywords) {
    this.close();
    this.input.value = keywords;
    this.sent = keywords.trim();
    const parameters = new URLSearchParams(this.data.blank);
    parameters.set("q", this.sent);
    go(`?${parameters}`);
    // A phone's keyboard would hide the answers.
    if (matchMedia("(pointer: coarse)").matches) this.input.blur();
  }

  cancel() {
    clearTimeout(this.timer);
    this.request?.abort();
  }

  completeSoon() {
    this.cancel();
    this.activate(-1);
    this.list.setAttribute("aria-busy", "true");
    this.timer = setTimeout(() => this.complete(), PAUSE_MS);
  }

  async complete() {
    const { signal } = (this.request = new AbortController());
    const parameters = new URLSearchParams({ q: this.input.value, k: SUGGESTIONS, graph: this.data.graph, lang: this.data.lang });
    try {
      const reply = await (await fetch(`${this.data.root}/_page/complete?${parameters}`, { signal })).json();
      if (!signal.aborted) this.offer(reply.suggestions ?? []);
    } catch {
      // Streamlit itself says when the server is gone.
      if (!signal.aborted) this.offer([]);
    }
  }

  offer(suggestions) {
    this.suggestions = suggestions;
    const options = suggestions.map(({ text, phrase, kind, detail }, at) => {
      const option = element(
        "li",
        { id: `q2s-suggestion-${at}`, role: "option" },
        phraseOf(phrase, this.input.value),
        element("span", { class: "q2s-quiet" }, detail),
        element("span", { class: `q2s-kind q2s-${kind}` }, kind),
      );
      option.addEventListener("click", () => this.search(text));
      return option;
    });
    const keys = element("li", { class: "q2s-keys", "aria-hidden": "true" }, "↑ ↓ choose · Tab completes · Enter searches");
    this.list.replaceChildren(...options, keys);
    this.list.hidden = !options.length;
    this.list.setAttribute("aria-busy", "false");
    this.input.setAttribute("aria-expanded", !this.list.hidden);
    this.activate(-1);
  }

  close() {
    this.cancel();
    this.offer([]);
  }

  activate(active) {
    this.active = active;
    this.suggestions.forEach((_, at) => this.list.children[at].setAttribute("aria-selected", at === active));
    if (active < 0) this.input.removeAttribute("aria-activedescendant");
    else this.input.setAttribute("aria-activedescendant", this.list.children[active].id);
  }

  press(event) {
    if (event.isComposing) return;
    const chosen = this.suggestions[this.active];
    // The typed text itself is one stop of the cycle.
    const stops = this.suggestions.length + 1;
    if (event.key === "ArrowDown" && this.list.hidden) this.completeSoon();
    else if (event.key === "ArrowDown") this.activate(((this.active + 2) % stops) - 1);
    else if (event.key === "ArrowUp") this.activate(((this.active + stops) % stops) - 1);
    else if (event.key === "Escape") this.close();
    else if (event.key === "Enter" && chosen) this.search(chosen.text);
    else if (event.key === "Tab" && !event.shiftKey && !this.list.hidden) {
      this.input.value = `${(chosen ?? this.suggestions[0]).text} `;
      this.close();
    } else return;
    event.preventDefault();
  }
}

export default function render({ parentElement, data, setTriggerValue }) {
  connect(setTriggerValue);
  // Streamlit calls again when the theme changes. Its dialogs lie outside the element that has the scheme.
  document.documentElement.style.colorScheme = getComputedStyle(parentElement).colorScheme;
  if (!boxes.has(parentElement)) boxes.set(parentElement, new SearchBox(parentElement));
  boxes.get(parentElement).update(data);
}
