// The stepper. It asks Python for a step by its number, and shows the scene that comes back.
import { follow, html, icon, iconButton, root, sentence, svg } from "./dom.js";
import { GraphView } from "./graph.js";
import { screenButton } from "./screen.js";
import { legendItems } from "./shapes.js";
import { statusLine } from "./status.js";

const READING = [1200, 28]; // Milliseconds for each step while playing, and for each letter of it.

class StepperView {
  constructor(model, signal) {
    this.model = model;
    this.graph = new GraphView();
    this.back = iconButton("previous", "Back", () => this.move(this.wanted - 1));
    this.play = iconButton("play", "Play", () => this.setPlaying(!this.playing));
    this.forward = iconButton("next", "Forward", () => this.move(this.wanted + 1));
    this.slider = html("input", { type: "range", min: 0, "aria-label": "Step", oninput: () => this.move(Number(this.slider.value)) });
    this.place = html("span", { class: "wgp-place" });
    this.title = html("strong", { class: "wgp-grow" });
    this.name = html("code");
    this.caption = html("div", { class: "wgp-caption", "aria-live": "polite" });
    this.legend = html("div", { class: "wgp-legend" });
    this.el = root(
      "wgp-lesson wgp-stepper",
      html("div", { class: "wgp-bar wgp-top" }, this.back, this.play, this.forward, this.slider, this.place, this.title, this.name, screenButton()),
      html("div", { class: "wgp-main" }, this.graph.el),
      html("div", { class: "wgp-footer" }, this.caption, html("div", { class: "wgp-bar wgp-bottom" }, this.legend, statusLine(model, signal))),
    );
    this.el.tabIndex = 0;
    this.graph.canvas.addEventListener("pointerdown", () => this.el.focus({ preventScroll: true }));
    this.el.addEventListener("keydown", (event) => this.key(event), true);
    signal?.addEventListener("abort", () => clearTimeout(this.timer));
    follow(model, ["_state"], () => this.show(JSON.parse(model.get("_state"))), signal);
  }

  show(state) {
    const { scene, step, count } = (this.state = state);
    // Quick presses run ahead of Python's replies, and each must count.
    if (step === this.wanted || !this.asking) Object.assign(this, { wanted: step, asking: false });
    this.graph.show({ ...scene, title: "" });
    Object.assign(this.slider, { max: count - 1, value: this.wanted });
    this.place.textContent = `Step ${step + 1} of ${count}`;
    this.title.textContent = scene.title;
    this.name.textContent = state.name;
    this.caption.replaceChildren(sentence(scene.caption));
    this.legend.replaceChildren(...Object.entries(state.lines).map(lineItem), ...legendItems(scene));
    this.back.ariaDisabled = step === 0;
    this.forward.ariaDisabled = step === count - 1;
    this.el.classList.toggle("is-fault", state.fault);
    this.el.classList.toggle("is-large", state.nodes > 12);
    clearTimeout(this.timer);
    if (this.playing && step === count - 1) this.setPlaying(false);
    else if (this.playing) this.timer = setTimeout(() => this.go(step + 1), READING[0] + READING[1] * scene.caption.length);
  }

  go(step) {
    if (step < 0 || step >= this.state.count || step === this.wanted) return;
    Object.assign(this, { wanted: step, asking: true });
    this.model.send({ action: "go", step });
  }

  move(step) {
    this.setPlaying(false);
    this.go(step);
  }

  setPlaying(playing) {
    this.playing = playing;
    clearTimeout(this.timer);
    this.play.replaceChildren(icon(playing ? "pause" : "play"));
    this.play.title = this.play.ariaLabel = playing ? "Pause" : "Play";
    if (playing) this.go((this.wanted + 1) % this.state.count);
  }

  key(event) {
    const [back, forward] = [this.wanted - 1, this.wanted + 1];
    // A presenter's remote control sends Page Up and Page Down.
    const step = { ArrowLeft: back, PageUp: back, ArrowRight: forward, PageDown: forward, Home: 0, End: this.state.count - 1 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (step !== undefined) this.move(step);
    else if (event.key === " " && !event.target.closest("button")) this.setPlaying(!this.playing);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

function lineItem([state, words]) {
  const line = svg("g", { class: `wgp-link is-${state}` }, svg("path", { class: "wgp-line", d: "M3 5H27" }));
  return html("span", {}, svg("svg", { width: 30, height: 10, "aria-hidden": "true" }, line), words);
}

export default {
  render({ model, el, signal }) {
    el.append(new StepperView(model, signal).el);
  },
};
