// One slide. Each step adds its words to those before, and its picture replaces theirs.
import { div, html, span } from "../../views/static/dom.js";

const PICTURE = [
  ":scope > img",
  ":scope > :is(p:only-child, div) > img:only-child",
  ":scope > div > svg",
  ":scope > .output > * > :is(img, svg):only-child",
  "[data-model]",
].join();
const HEADING = "h1, h2, h3";
const SMALLEST = 0.5; // Words shrink to this share of their size. After that, the slide scrolls.
const ROUNDING = 2; // Pixels. Each of the sizes that the browser reports is rounded.
const SEQUENCE = /\b(\w\w?(?:–\w\w?){1,9}|\d(?:, \d){1,5})\b/; // A path or its slots, if short enough for a phone's line.

export class Slide {
  constructor({ notebook, last, cells }, number) {
    Object.assign(this, { notebook, last, step: 0 });
    this.el = html("section", { class: "slide" });
    this.cells = cells.map((cell) => {
      const el = fill(html("div", { class: "cell", "data-tags": cell.tags.join(" ") }), cell.html);
      return { ...cell, el, stored: cell.code ? el.cloneNode(true) : el };
    });
    this.notes = this.cells.filter(({ type }) => type === "notes");
    this.handout = this.notes.filter(({ tags }) => tags.includes("handout"));
    this.parts = this.cells
      .filter(({ type }) => type !== "notes" && type !== "skip")
      .flatMap((cell) => (cell.listing ? [{ step: cell.step, el: fill(div("cell"), cell.listing) }, cell] : [cell]));
    this.el.append(...this.parts.map(({ el }) => el));
    this.heading = this.parts.filter(({ step }) => !step).map(({ el }) => el.querySelector(HEADING)).find(Boolean);
    this.title = this.heading ? textOf(this.heading) : `Slide ${number}`;
  }

  // Words that are still to come keep their room, so that the picture never moves.
  show(step = this.step) {
    this.step = step;
    const pictures = this.parts.filter(({ el }) => el.querySelector(PICTURE));
    const latest = (pictures.findLast((part) => part.step <= step) ?? pictures[0])?.step;
    for (const [i, part] of this.parts.entries()) {
      const isPicture = pictures.includes(part);
      part.el.classList.toggle("picture", isPicture);
      part.el.classList.toggle("waiting", part.step > step);
      part.el.hidden = !part.el.firstChild || (isPicture && part.step !== latest);
      part.el.style.order = isPicture ? this.parts.indexOf(pictures[0]) : i;
    }
    fit(this.el);
  }

  get inSight() {
    return this.parts.filter(({ el, step }) => !el.hidden && step <= this.step);
  }

  // What a screen reader is told of the step on show.
  get spoken() {
    const words = ({ el }) => (el.matches(".picture") ? (el.querySelector("img")?.alt ?? "") : textOf(el));
    return this.parts.filter(({ step }) => step === this.step).map(words).join(" ");
  }

  // The first stored picture, which gives no answer away.
  get thumbnail() {
    return this.parts.filter(({ step }) => !step).map((part) => copyOf(part).querySelector("img")).find(Boolean);
  }

  // For paper: a page for each picture, with the heading and the words from its step up to the next picture's.
  pages() {
    const parts = this.parts.map((part) => ({ step: part.step, el: copyOf(part) })).filter(({ el }) => el.firstChild);
    for (const { el } of parts) el.classList.toggle("picture", Boolean(el.querySelector(PICTURE)));
    const starts = [0, ...[...new Set(parts.filter(({ el }) => el.matches(".picture")).map(({ step }) => step))].slice(1)];
    return starts.map((start, i) => {
      const own = parts.filter(({ step }) => step >= start && step < (starts[i + 1] ?? Infinity));
      const heading = i > 0 && this.heading && div("cell", this.heading.cloneNode(true));
      return html("section", { class: "slide" }, heading, own.map(({ el }) => el));
    });
  }
}

// A cell as it is stored, or as it shows if nothing is.
export function copyOf({ el, stored, html: markup }) {
  const copy = (markup ? stored : el).cloneNode(true);
  copy.className = "cell";
  for (const name of ["hidden", "style"]) copy.removeAttribute(name);
  return copy;
}

function textOf(element) {
  const copy = element.cloneNode(true);
  for (const unread of copy.querySelectorAll("style, script")) unread.remove();
  return copy.textContent.trim();
}

// Set the words as large as will fit. An overflow that smaller words would not cure is no reason to shrink them.
export function fit(el) {
  const overflow = (size) => {
    el.style.setProperty("--fit", size);
    return el.scrollHeight - el.clientHeight + el.scrollWidth - el.clientWidth;
  };
  if (overflow(1) <= ROUNDING) return;
  const allowed = overflow(SMALLEST) + ROUNDING;
  if (overflow(1) <= allowed) return;
  let [fits, spills] = [SMALLEST, 1];
  while (spills - fits > 0.01) {
    const size = (fits + spills) / 2;
    if (overflow(size) <= allowed) fits = size;
    else spills = size;
  }
  overflow(fits);
}

export function fill(element, markup) {
  element.innerHTML = markup;
  if (/\$|\\[([]|\\begin/.test(element.textContent)) {
    // MathJax measures the text round a formula, which it cannot do on a hidden slide.
    const scratch = document.body.appendChild(div("", ...element.childNodes));
    window.MathJax.typeset?.([scratch]);
    element.append(...scratch.childNodes);
    scratch.remove();
  }
  for (const link of element.querySelectorAll("a[href*=':']")) link.target = "_blank";
  keepTogether(element);
  element.querySelectorAll(".highlight > pre").forEach(hangLines);
  return element;
}

// A browser would break a line inside a path, or between a formula and its comma.
function keepTogether(element) {
  for (const parent of element.querySelectorAll("h1, h2, h3, p, li, td, strong, em")) {
    for (const node of [...parent.childNodes].filter((child) => child instanceof Text)) {
      const formula = node.previousSibling;
      const mark = formula?.localName === "mjx-container" && !formula.hasAttribute("display") && node.data.match(/^[,.;:?)']+/)?.[0];
      if (mark) node.before(span("unbroken", formula, mark));
      const pieces = node.data.slice(mark ? mark.length : 0).split(SEQUENCE);
      node.replaceWith(...pieces.map((piece, i) => (i % 2 ? span("unbroken", piece) : piece)));
    }
  }
}

// A line of code that wraps goes on to the right of where it began, so that the nesting still shows.
function hangLines(pre) {
  const lines = [span("line")];
  for (const piece of [...pre.childNodes].flatMap((node) => (node instanceof Text ? node.data.split(/(\n)/) : [node]))) {
    lines.at(-1).append(piece);
    if ((piece.textContent ?? piece).endsWith("\n")) lines.push(span("line"));
  }
  for (const line of lines) line.style.setProperty("--hang", `${line.textContent.search(/[^ ]|$/) + 2}ch`);
  pre.replaceChildren(...lines);
}

// The server's policy stops an untrusted notebook's scripts. These could still redirect or restyle the page.
export function defused(markup) {
  const template = html("template");
  template.innerHTML = markup;
  for (const element of template.content.querySelectorAll("meta, base, link, style, script, form, iframe, object, embed, noscript")) element.remove();
  return template.innerHTML;
}
