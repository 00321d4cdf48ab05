// The page's own links start with "?". Following one asks Streamlit for a new run, in place of a reload.
let send = null;
let refocus = null;

export function go(href) {
  send?.(href);
}

export function connect(setTriggerValue) {
  send = (href) => setTriggerValue("go", href);
}

// What is new in the answers starts at their top, which may have scrolled away.
function reveal(link) {
  if (link.matches(".q2s-example, .q2s-logo, .q2s-graph a.q2s-search-link")) {
    document.querySelector('[data-testid="stMain"]').scrollTo(0, 0);
  } else if (link.matches(".q2s-pager a, a.q2s-facet, .q2s-bin, .q2s-follow, .q2s-reading, .q2s-switch a")) {
    const answers = document.querySelector(".st-key-answers");
    if (answers?.getBoundingClientRect().top < 0) answers.scrollIntoView({ behavior: "smooth" });
  }
}

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll(".q2s-menu[open]")) {
    if (!menu.contains(event.target) || event.target.closest("a")) menu.open = false;
  }
  const jump = event.target.closest("[data-jump]");
  if (jump) document.querySelector(`.q2s-${jump.dataset.jump}`)?.scrollIntoView({ behavior: "smooth" });
  const link = event.target.closest('a[href^="?"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  // A click without a detail came from the keyboard.
  refocus = event.detail ? null : { link, text: link.textContent };
  go(link.getAttribute("href"));
  reveal(link);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") document.querySelector(".q2s-menu[open]")?.removeAttribute("open");
});

// A date is the number 19691231. A year or a month stands for its first day, or as an upper bound for its last.
function packed(date, isUpper) {
  const [, year, month = isUpper ? 12 : 1, day = isUpper ? 31 : 1] = date.match(/^(-?\d+)(?:-(\d+))?(?:-(\d+))?$/);
  return year * 10000 + month * 100 + Number(day);
}

// A typed range becomes one more step.
document.addEventListener("submit", (event) => {
  if (!event.target.matches(".q2s-range form")) return;
  event.preventDefault();
  const step = { ...JSON.parse(event.target.dataset.step), bounds: {} };
  event.target.querySelectorAll("input").forEach(({ value }, isUpper) => {
    if (value) step.bounds[isUpper ? "<=" : ">="] = step.scale === "date" ? packed(value, isUpper) : Number(value);
  });
  const parameters = new URLSearchParams(event.target.dataset.href);
  parameters.append("step", JSON.stringify(step));
  if (Object.keys(step.bounds).length) go(`?${parameters}`);
});

new MutationObserver(() => {
  // A run replaces the link that had the focus, and a keyboard would have to start again from the top.
  if (refocus && !refocus.link.isConnected) {
    const links = [...document.querySelectorAll('a[href^="?"]')];
    links.find((link) => link.textContent === refocus.text)?.focus({ preventScroll: true });
    refocus = null;
  }
}).observe(document.body, { childList: true, subtree: true });
