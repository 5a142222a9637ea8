// Turns the slides. The address holds the place, as #slide.step, so that a reload keeps it.
import { button, div, html, span } from "../../views/static/dom.js";
import { Live } from "./live.js";
import { Notes } from "./notes.js";
import { copyOf, defused, fit, Slide } from "./slide.js";

// Found before any slide is in the page, since a notebook's HTML may use the same ids.
const ui = Object.fromEntries([...document.querySelectorAll("body [id]")].map((el) => [el.id, el]));
const modes = document.body.classList;
const LEAST_ZOOM = 0.55; // At which a slide's words are 16 pixels high.
const WIDEST = 1400; // Pixels. A phone would shrink a wider picture too far, so it scrolls instead.
const clamp = (value, most) => Math.min(Math.max(value || 0, 0), most);

await window.MathJax.startup.promise;
const data = JSON.parse(ui.data.textContent);
if (data.server?.unapproved) for (const cell of data.slides.flatMap(({ cells }) => cells)) cell.html = defused(cell.html);
const slides = data.slides.map((slide, i) => new Slide(slide, i + 1));
const hasNotes = slides.some((slide) => slide.notes.length > slide.handout.length);
const notes = new Notes(onKey);
const live = data.server && new Live(data.server, slides, paint);
let current = 0;
let tabbed = false; // Whether the focus is where Tab put it.

function go(number, step = 0) {
  const left = slides[current];
  current = clamp(number, slides.length - 1);
  const slide = slides[current];
  if (slide !== left) left.el.classList.remove("current");
  slide.step = clamp(step, slide.last);
  history.replaceState(null, "", `#${current + 1}.${slide.step}`);
  modes.remove("all-tools"); // Left on, they would give the next answer away.
  paint();
  ui.announcement.textContent = `${place()}. ${slide.spoken}`;
}

function place() {
  const { step, last } = slides[current];
  return `Slide ${current + 1} of ${slides.length}${last ? `, press ${step} of ${last}` : ""}`;
}

function paint() {
  const slide = slides[current];
  slide.el.classList.add("current");
  live?.draw(slide);
  slide.show();
  notes.show(slide, slides[current + 1], `${modes.contains("blank") ? "The screen is blank. " : ""}${place()}`);
  const words = live?.words(slide) || "";
  if (ui.status.textContent !== words) ui.status.textContent = words;
  ui.count.textContent = `${current + 1} / ${slides.length}`;
  ui.first.hidden = current > 0 || Boolean(words);
  ui.handout.hidden = !slide.handout.length;
  ui.tools.hidden = !slide.inSight.some(({ el }) => el.querySelector("[data-model]"));
  ui.tools.ariaPressed = modes.contains("all-tools");
  document.body.dataset.kernel = live?.state ?? "none";
}

function forward() {
  if (slides[current].step < slides[current].last) go(current, slides[current].step + 1);
  else if (current < slides.length - 1) go(current + 1);
}

function back() {
  if (slides[current].step > 0) go(current, slides[current].step - 1);
  else if (current > 0) go(current - 1, Infinity);
}

function toggle(mode) {
  modes.toggle(mode);
  paint();
}

function openNotes() {
  if (!notes.open()) ui.status.textContent = "Allow pop-up windows for this page, and press N again.";
}

function showDialog(name, title, ...content) {
  const close = button("Close", () => ui.dialog.close());
  ui.dialog.className = name;
  ui.dialog.ariaLabel = title;
  ui.dialog.replaceChildren(html("header", {}, html("h2", {}, title), close), ...content);
  ui.dialog.showModal();
}

function showKeys() {
  const rows = COMMANDS.map(({ label, help }) => html("tr", {}, html("th", { scope: "row" }, label), html("td", {}, help)));
  showDialog("keys", "Keys", html("table", {}, rows));
}

function showOverview() {
  const jump = (number) => {
    ui.dialog.close();
    go(number);
  };
  const cards = slides.map(({ title, thumbnail }, i) => {
    const card = button(span("", html("strong", {}, `${i + 1} `), title), () => jump(i), { "aria-current": i === current });
    if (thumbnail) card.append(Object.assign(thumbnail, { alt: "" }));
    return card;
  });
  const onkeydown = (event) => {
    const columns = cards.filter(({ offsetTop }) => offsetTop === cards[0].offsetTop).length;
    const move = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: columns, ArrowUp: -columns }[event.key];
    if (!move) return;
    event.preventDefault();
    cards[clamp(cards.indexOf(event.target) + move, cards.length - 1)].focus();
  };
  showDialog("overview", "All slides", html("div", { class: "cards", onkeydown }, cards));
  cards[current].focus();
}

function showHandout() {
  const { handout, title } = slides[current];
  if (handout.length) showDialog("handout", title, ...handout.map(copyOf));
}

function askToRun() {
  const words = `${slides[0].notebook} is not one that you have trusted, so these are its stored pictures. Its code could do anything that you can do on this server. Run it only if you trust its author.`;
  const choices = [button("Keep the stored pictures", () => ui.dialog.close()), button("Run it", () => live.approve())];
  showDialog("consent", "Run this notebook?", html("p", {}, words), div("choices", ...choices));
}

const fullScreen = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen().catch(() => {}));
const command = (label, keys, help, act) => ({ label, keys, help, act });
// A presenter's remote sends Page Up and Page Down or arrows, F5 to begin, and a full stop to blank.
const COMMANDS = [
  command("→ ↓ Page Down, Space", ["arrowright", "arrowdown", "pagedown", " "], "The next step", forward),
  command("← ↑ Page Up", ["arrowleft", "arrowup", "pageup"], "The step before", back),
  command("Home", ["home"], "The first slide", () => go(0)),
  command("End", ["end"], "The last slide", () => go(Infinity)),
  command("O", ["o"], "All the slides, to jump to one", showOverview),
  command("F, F5", ["f", "f5"], "Full screen", fullScreen),
  command("B, full stop", ["b", "."], "Blank the screen, until the next key", () => toggle("blank")),
  hasNotes && command("N", ["n"], "The notes and a clock, in a second window", openNotes),
  slides.some(({ handout }) => handout.length) && command("H", ["h"], "This slide's handout, such as a proof", showHandout),
  live && command("T", ["t"], "The widgets' other tools and captions, for this step", () => toggle("all-tools")),
  live && command("R", ["r"], "Reset this slide's widgets", () => live.reset(slides[current])),
  live && command("L", ["l"], "Start Python again", () => (data.server.unapproved ? askToRun() : live.restart())),
  command("?", ["?"], "This list", showKeys),
].filter(Boolean);

// A text field keeps its keys, and so does a control that was reached by Tab. One that was clicked does not.
function belongsToControl(event) {
  const [target] = event.composedPath();
  if (event.key.startsWith("Page")) return false;
  if (target.isContentEditable || target.matches("textarea, input:not([type=range], [type=checkbox], [type=radio])")) return true;
  return tabbed && (target.closest(".slide *") ? /^(Arrow|Home|End| )/.test(event.key) : event.key === " " && target.matches("button"));
}

// It listens before any widget does, so that a click in one does not take the keys away.
function onKey(event) {
  if (event.key === "Tab" || event.key === "Escape") tabbed = event.key === "Tab";
  const chosen = COMMANDS.find(({ keys }) => keys.includes(event.key.toLowerCase()));
  if (!chosen || event.ctrlKey || event.metaKey || (event.altKey && event.key !== "?")) return;
  let { act } = chosen;
  if (modes.contains("blank") && act !== openNotes) act = () => toggle("blank");
  else if (ui.dialog.open) {
    // Arrows and Space work in a dialog. The remote, and any other command, closes it.
    if (ui.dialog.contains(event.target) && /^(Arrow|Home|End| )/.test(event.key)) return;
    act = () => ui.dialog.close();
  } else if (belongsToControl(event)) return;
  event.preventDefault();
  event.stopPropagation();
  act();
}

function followAddress() {
  const [number, step] = location.hash.slice(1).split(".").map(Number);
  go(number - 1, step);
}

// Slides are laid out for a window of at least 1024 by 768, and magnified to fill the real one.
// On a phone that would be too small to read, so the words wrap sooner.
function resize() {
  document.body.style.setProperty("--zoom", Math.max(Math.min(innerWidth / 1024, innerHeight / 768), LEAST_ZOOM));
  fit(slides[current].el);
}

function beforePrint() {
  const sheets = slides.flatMap((slide, i) => {
    const pages = slide.pages();
    for (const [j, page] of pages.entries()) page.dataset.number = pages.length > 1 ? `${i + 1} (${j + 1} of ${pages.length})` : i + 1;
    const heading = div("cell", html("h2", {}, `With slide ${i + 1}: `, slide.heading && [...slide.heading.cloneNode(true).childNodes]));
    return slide.handout.length ? [...pages, html("section", { class: "handout" }, heading, slide.handout.map(copyOf))] : pages;
  });
  ui.paper.replaceChildren(...sheets);
  modes.add("printing");
  ui.paper.querySelectorAll(".slide").forEach(fit);
}

function afterPrint() {
  modes.remove("printing");
  ui.paper.replaceChildren();
  paint();
}

// A link to a notebook in the deck goes to its slides. Other files are not beside the page.
function relink(link) {
  const first = slides.findIndex(({ notebook }) => notebook === link.getAttribute("href").split("#")[0]);
  if (first >= 0) link.href = `#${first + 1}`;
  else link.replaceWith(...link.childNodes);
}

ui.slides.append(...slides.map(({ el }) => el));
for (const { el } of slides.flatMap(({ cells }) => cells)) el.querySelectorAll("a[href]:not([href*=':'], [href^='#'])").forEach(relink);
ui.first.textContent = ["← → turn", "F full screen", hasNotes && "N notes"].filter(Boolean).join(" · ");
const buttons = { forward, back, tools: () => toggle("all-tools"), handout: showHandout, overview: showOverview, keys: showKeys };
for (const [id, act] of Object.entries(buttons)) ui[id].onclick = act;
window.addEventListener("keydown", onKey, true);
window.addEventListener("pointerdown", () => { tabbed = false; }, true);
window.addEventListener("click", () => modes.contains("blank") && toggle("blank"));
document.addEventListener("load", ({ target }) => target.classList.toggle("wide", target.naturalWidth > WIDEST), true);
window.addEventListener("toggle", () => fit(slides[current].el), true);
Object.assign(window, { onhashchange: followAddress, onresize: resize, onbeforeprint: beforePrint, onafterprint: afterPrint });
resize();
followAddress();
if (data.server?.unapproved) askToRun();
else live?.start();
