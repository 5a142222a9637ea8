// The painter. The browser keeps the brush; Python keeps the painting and judges it.
import { button, follow, html, root, sentence } from "./dom.js";
import { GraphView } from "./graph.js";
import { screenButton } from "./screen.js";
import { chipIcon, legendItems } from "./shapes.js";
import { statusLine } from "./status.js";
import { Timetable } from "./timetable.js";

const ERASER = 0;
const SIGNS = { solved: "✓ ", clash: "✗ ", open: "" };

class PainterView {
  constructor(model, signal) {
    this.model = model;
    this.brush = 1;
    this.graph = new GraphView({ onLink: (link) => this.paint(link, this.brush) });
    this.timetable = new Timetable({
      onSlot: (slot) => this.graph.emphasise({ slot }),
      onRow: (link) => this.graph.hover(link === null ? {} : { link }),
    });
    this.task = html("div", { class: "wgp-task" });
    this.brushes = html("div", { class: "wgp-brushes", role: "group", "aria-label": "Brush" });
    this.undo = button("Undo", () => model.send({ action: "undo" }));
    this.restart = button("Start again", () => model.send({ action: "restart" }));
    this.demands = html("div", { class: "wgp-checklist" });
    this.caption = html("div", { class: "wgp-caption", "aria-live": "polite" });
    this.figures = html("div", { class: "wgp-figures" });
    this.legend = html("div", { class: "wgp-legend" });
    const hint = html("div", { class: "wgp-hint" }, "Click again to take a slot off. Keys: digits choose a slot, arrows a link, and Enter paints.");
    const gap = () => html("span", { class: "wgp-grow" });
    this.el = root(
      "wgp-lesson wgp-painter",
      html("div", { class: "wgp-top" }, this.task, html("div", { class: "wgp-bar" }, this.brushes, gap(), this.undo, this.restart, screenButton())),
      html(
        "div",
        { class: "wgp-main" },
        html("div", { class: "wgp-pictures" }, this.graph.el, hint),
        html("div", { class: "wgp-aside" }, this.demands, this.timetable.el),
      ),
      html("div", { class: "wgp-footer" }, this.caption, html("div", { class: "wgp-bar wgp-bottom" }, this.figures, statusLine(model, signal), gap(), this.legend)),
    );
    // A click on the picture moves the focus here, so that keys reach the painter and not the notebook.
    this.el.tabIndex = -1;
    this.graph.canvas.addEventListener("pointerdown", () => this.el.focus({ preventScroll: true }));
    this.el.addEventListener("keydown", (event) => this.key(event));
    follow(model, ["_state"], () => this.show(JSON.parse(model.get("_state"))), signal);
  }

  paint(link, slot) {
    this.timetable.choose(null);
    this.model.send({ action: "paint", link, slot });
  }

  show(state) {
    const { scene, mood } = (this.state = state);
    this.graph.show(scene);
    this.timetable.show(scene);
    this.task.textContent = state.task;
    this.caption.replaceChildren(sentence(SIGNS[mood] + scene.caption));
    this.el.dataset.mood = mood;
    this.el.classList.toggle("is-large", scene.nodes.length > 12);
    this.undo.ariaDisabled = !state.undo;
    this.restart.ariaDisabled = !state.restart;
    this.demands.replaceChildren(...state.demands.map(([name, done]) => html("span", { class: done && "is-done" }, `${done ? "✓" : "○"} ${name}`)));
    this.demands.hidden = !state.demands.length;
    this.figures.replaceChildren(...state.figures.map(([words, value]) => html("span", { class: "wgp-figure" }, `${words} `, html("strong", {}, value))));
    this.legend.replaceChildren(...legendItems(scene));
    this.showBrushes(state.brushes);
  }

  showBrushes(colours) {
    const slots = Object.keys(colours).map(Number);
    if (slots.length !== this.slots) {
      this.slots = slots.length;
      const pot = (slot, face, label) => button(face, () => this.choose(slot), { "aria-label": label, "data-brush": slot });
      const pots = slots.map((slot) => pot(slot, chipIcon(slot, "on", colours), `Paint slot ${slot}`));
      this.brushes.replaceChildren(html("span", {}, "Slot"), ...pots, pot(ERASER, "Erase", "Erase"));
    }
    this.choose(Math.min(this.brush, this.slots));
  }

  choose(slot) {
    if (slot > this.slots) return;
    this.brush = slot;
    this.brushes.querySelectorAll("button").forEach((pot) => pot.setAttribute("aria-pressed", Number(pot.dataset.brush) === slot));
  }

  key(event) {
    const link = event.target.target?.link;
    if (event.ctrlKey || event.metaKey) {
      if (event.key !== "z") return;
      this.undo.click();
    } else if (/^\d$/.test(event.key)) this.choose(Number(event.key));
    else if (["Delete", "Backspace"].includes(event.key) && link !== undefined) this.paint(link, ERASER);
    else if (event.key.startsWith("Arrow") && event.target === this.el) this.graph.canvas.querySelector("[role=button]")?.focus();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

export default {
  render({ model, el, signal }) {
    el.append(new PainterView(model, signal).el);
  },
};
