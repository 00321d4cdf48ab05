// A line, a timeline or a map, in SVG. Every label is set as text.
import { element } from "./dom.js";

const HEIGHT = 340;
// Up to so many things are each named in a timeline, and on a map where there is room.
const NAMED = 30;
const ROW = 19;
const CROWD = 100;
// The pixels that a press may wander and still be a click, and how far a map zooms out and in.
const SLIP = 4;
const [WIDEST, CLOSEST] = [1 / 32, 1024];
const observers = new WeakMap();

function shape(name, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

const text = (words, x, y, anchor = "middle") => shape("text", { x, y, "text-anchor": anchor }, words);
const extent = (values) => [Math.min(...values), Math.max(...values)];
const scale = ([low, high], from, to) => (value) => from + (high > low ? (value - low) / (high - low) : 0.5) * (to - from);

// About `count` round numbers within a range.
function ticks([low, high], count, least = 0) {
  const rough = Math.max((high - low) / count || 1, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((each) => each * power).find((each) => each >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

// A dot with its tooltip. That of a thing opens it.
function dot(point, here, cx, cy, r, ...more) {
  const title = shape("title", {}, [point.label, point.detail].filter(Boolean).join(": "));
  const link = { href: `${here}&${new URLSearchParams({ entity: point.entity })}`, tabindex: -1 };
  return shape(point.entity ? "a" : "g", point.entity ? link : {}, title, shape("circle", { cx, cy, r }), ...more);
}

function timeAxis(range, x, width, top, bottom) {
  const count = width / 90;
  const months = range[1] - range[0] < 2;
  const marks = months ? ticks(range.map((each) => each * 12), count, 1).map((each) => each / 12) : ticks(range, count, 1);
  const name = (year) => {
    const month = Math.round(year * 12);
    return months ? `${Math.floor(month / 12)}-${String((((month % 12) + 12) % 12) + 1).padStart(2, "0")}` : String(year);
  };
  return marks.flatMap((at) => [shape("line", { x1: x(at), x2: x(at), y1: top, y2: bottom }), text(name(at), x(at), bottom + 17)]);
}

function line({ points, percent, here }, width) {
  const years = extent(points.map((each) => each.x));
  const amounts = extent([0, ...points.map((each) => each.y * 1.05)]);
  const [x, y] = [scale(years, 52, width - 20), scale(amounts, HEIGHT - 26, 8)];
  const format = new Intl.NumberFormat("en", percent ? { style: "percent", maximumSignificantDigits: 3 } : { notation: "compact", maximumSignificantDigits: 3 });
  const whole = points.every((each) => Number.isInteger(each.y));
  const rules = ticks(amounts, 6, whole ? 1 : 0).flatMap((at) => [
    shape("line", { x1: 52, x2: width - 20, y1: y(at), y2: y(at) }),
    text(format.format(at), 44, y(at) + 4, "end"),
  ]);
  const path = shape("polyline", { points: points.map((each) => `${x(each.x)},${y(each.y)}`).join(" ") });
  const dots = points.filter((each) => each.label).map((each) => dot(each, here, x(each.x), y(each.y), points.length > 60 ? 2.5 : 4));
  return [HEIGHT, [...rules, ...timeAxis(years, x, width, HEIGHT - 26, HEIGHT - 22), path, ...dots]];
}

// A few things get a row each. Many are stacked, so that their heap is a histogram.
function timeline({ points, here }, width) {
  const years = extent(points.map((each) => each.x));
  const x = scale(years, 24, width - 24);
  if (points.length <= NAMED) {
    const bottom = (points.length + 0.5) * ROW;
    const rows = points.map((each, at) => {
      const [cx, cy] = [x(each.x), (at + 0.7) * ROW];
      const left = cx > width / 2;
      const room = Math.floor(((left ? cx : width - cx) - 12) / 6.5);
      const name = each.label.length > room ? `${each.label.slice(0, room - 1)}…` : each.label;
      return dot(each, here, cx, cy, 4.5, text(name, cx + (left ? -10 : 10), cy + 4, left ? "end" : "start"));
    });
    return [bottom + 24, [...timeAxis(years, x, width, 0, bottom), ...rows]];
  }
  const heaps = new Map();
  const stacked = points.map((each) => {
    const column = Math.round(x(each.x) / 9);
    heaps.set(column, (heaps.get(column) ?? 0) + 1);
    return [each, column * 9, heaps.get(column)];
  });
  const tallest = Math.max(...heaps.values());
  const rise = Math.min(9, (HEIGHT - 40) / tallest);
  const bottom = Math.max(60, tallest * rise + 14);
  const dots = stacked.map(([each, cx, level]) => dot(each, here, cx, bottom - level * rise, 3.8));
  return [bottom + 24, [...timeAxis(years, x, width, 0, bottom), ...dots]];
}

// Plate carrée, narrowed to be true at the middle latitude. `view` is how far the user has zoomed and dragged.
function map({ points, here }, width, view, outlines) {
  const height = Math.min(440, Math.max(280, width * 0.55));
  const [west, east] = extent(points.map((each) => each.x));
  const [south, north] = extent(points.map((each) => each.y));
  const squeeze = Math.max(0.4, Math.cos(((south + north) / 360) * Math.PI));
  const fit = 0.88 * Math.min(width / squeeze / Math.max(east - west, 6), height / Math.max(north - south, 6));
  const zoom = fit * view.zoom;
  const x = (longitude) => width / 2 + view.x + (longitude - (west + east) / 2) * zoom * squeeze;
  const y = (latitude) => height / 2 + view.y - (latitude - (south + north) / 2) * zoom;
  const size = `scale(${(zoom * squeeze) / outlines.STEPS} ${zoom / outlines.STEPS})`;
  const land = [-360, 0, 360]
    .filter((turn) => x(turn + 195) > 0 && x(turn - 195) < width)
    .map((turn) => shape("path", { d: outlines.COUNTRIES, transform: `translate(${x(turn)} ${y(0)}) ${size}` }));
  const seen = points.filter((each) => x(each.x) >= 0 && x(each.x) <= width && y(each.y) >= 0 && y(each.y) <= height);
  const names = [];
  for (const each of seen.slice(0, NAMED * 2)) {
    const box = { left: x(each.x) + 7, right: x(each.x) + 14 + 6.5 * each.label.length, y: y(each.y), each };
    const clash = names.some((other) => Math.abs(other.y - box.y) < 16 && other.left - 8 < box.right && box.left - 8 < other.right);
    if (!clash && box.right < width && names.length < NAMED) names.push(box);
  }
  // In a crowd only the named dots are strong, so that it is clear whose the names are.
  const named = new Set(names.map((box) => box.each));
  const isFaint = (each) => seen.length > CROWD && !named.has(each);
  const drawn = (each) => dot(each, here, x(each.x), y(each.y), isFaint(each) ? 2.5 : 4.5);
  const faint = shape("g", { class: "q2s-faint" }, ...seen.filter(isFaint).map(drawn));
  const dots = seen.filter((each) => !isFaint(each)).map(drawn).reverse();
  return [height, [...land, faint, ...dots, ...names.map((box) => text(box.each.label, box.left, box.y + 4, "start"))]];
}

function mapControls(svg, view, draw) {
  // What lies `x` and `y` pixels from the middle stays in its place.
  function zoom(factor, x = 0, y = 0) {
    const by = Math.min(CLOSEST, Math.max(WIDEST, view.zoom * factor)) / view.zoom;
    Object.assign(view, { zoom: view.zoom * by, x: x + (view.x - x) * by, y: y + (view.y - y) * by });
    draw();
  }
  function zoomAt(event, factor) {
    const { left, top, width, height } = svg.getBoundingClientRect();
    event.preventDefault();
    zoom(factor, event.clientX - left - width / 2, event.clientY - top - height / 2);
  }
  let [held, moved] = [null, false];
  svg.addEventListener("pointerdown", ({ clientX, clientY }) => {
    [held, moved] = [{ x: clientX - view.x, y: clientY - view.y }, false];
  });
  svg.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1) held = null;
    if (!held) return;
    const to = { x: event.clientX - held.x, y: event.clientY - held.y };
    moved ||= Math.hypot(to.x - view.x, to.y - view.y) > SLIP;
    if (!moved) return;
    svg.setPointerCapture(event.pointerId);
    Object.assign(view, to);
    draw();
  });
  // A browser would drag a dot away as a link.
  svg.addEventListener("dragstart", (event) => event.preventDefault());
  svg.addEventListener("click", (event) => moved && event.stopPropagation());
  svg.addEventListener("dblclick", (event) => zoomAt(event, 2));
  // The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
  svg.addEventListener("wheel", (event) => event.ctrlKey && zoomAt(event, 2 ** (-event.deltaY / 150)), { passive: false });
  const actions = [
    ["+", "Zoom in", () => zoom(2)],
    ["−", "Zoom out", () => zoom(0.5)],
    ["⌂", "Show all places", () => Object.assign(view, { zoom: 1, x: 0, y: 0 }) && draw()],
  ];
  const buttons = actions.map(([sign, name, act]) => {
    const button = element("button", { class: "q2s-button", "aria-label": name, title: name }, sign);
    button.addEventListener("click", act);
    return button;
  });
  return element("div", { class: "q2s-zoom" }, ...buttons);
}

export default async function render({ parentElement, data }) {
  const outlines = data.form === "map" ? await import("./outlines.js") : null;
  if (!outlines) data.points.sort((a, b) => a.x - b.x);
  const svg = shape("svg", { role: "img", "aria-label": data.caption, width: "100%" });
  const caption = element("figcaption", { class: "q2s-quiet" }, data.caption, outlines ? " · Outlines: Natural Earth" : "");
  const figure = element("figure", { class: `q2s-plot q2s-${data.form}` }, caption, svg);
  const view = { zoom: 1, x: 0, y: 0 };
  function draw() {
    if (!data.points.length || !figure.clientWidth) return svg.setAttribute("height", 0);
    const [height, shapes] = { line, timeline, map }[data.form](data, figure.clientWidth, view, outlines);
    svg.setAttribute("height", height);
    svg.replaceChildren(...shapes);
  }
  if (outlines) figure.append(mapControls(svg, view, draw));
  parentElement.querySelector(".q2s-plot")?.remove();
  parentElement.append(figure);
  observers.get(parentElement)?.disconnect();
  // Drawing changes the height, which must not be observed in turn.
  observers.set(parentElement, new ResizeObserver(draw));
  observers.get(parentElement).observe(caption);
}
