// Under the picture: the caption, the figures, the legend, and notes on the network.
import { button, html, sentence } from "./dom.js";
import { legendItems } from "./shapes.js";
import { statusLine } from "./status.js";
import { coreSentence } from "./toolbar.js";

const MOSTLY = 0.75; // The core is offered unasked when it holds less than this share of the nodes.

export class Footer {
  constructor(model, send, signal) {
    this.send = send;
    this.words = html("span");
    this.caption = html("div", { class: "wgp-caption", "aria-live": "polite" }, this.words);
    new ResizeObserver(() => this.fitCaption()).observe(this.caption);
    this.figures = html("div", { class: "wgp-figures" });
    this.legend = html("div", { class: "wgp-legend" });
    this.retry = button("Solve again", () => send("retry"));
    this.notes = html("div", { class: "wgp-notes", hidden: "" });
    const line = html(
      "div",
      { class: "wgp-bar wgp-bottom" },
      this.figures,
      statusLine(model, signal),
      this.retry,
      html("span", { class: "wgp-grow" }),
      this.legend,
    );
    this.el = html("div", { class: "wgp-footer" }, this.caption, line, this.notes);
  }

  show(scene, facts, settings) {
    if (this.words.textContent !== scene.caption) {
      this.caption.replaceChildren((this.words = sentence(scene.caption)));
      requestAnimationFrame(() => this.fitCaption());
    }
    const flows = facts.view === "costs" ? [] : (facts.flows ?? []);
    this.figures.replaceChildren(
      ...flows.map(([words, value]) =>
        html("span", { class: "wgp-figure" }, `${words} `, html("strong", {}, value)),
      ),
      ...(facts.proof
        ? [
            html(
              "span",
              { class: `wgp-proof${facts.proven ? "" : " is-unproven"}` },
              [facts.proof, facts.took].filter(Boolean).join(" · "),
            ),
          ]
        : []),
    );
    this.figures.hidden = !facts.proof;
    this.retry.hidden = !facts.stalled;
    this.legend.replaceChildren(...legendItems(scene));
    if (settings.opening !== this.opening) this.showNotes(scene, settings);
  }

  // A long sentence is set smaller, so that all of it shows.
  fitCaption() {
    for (const font of ["", "90%/1.18", "80%/1.3"]) {
      const [fontSize, lineHeight = ""] = font.split("/");
      Object.assign(this.words.style, { fontSize, lineHeight });
      if (this.caption.scrollHeight <= this.caption.clientHeight) break;
    }
  }

  // Notes are about the network as it was opened, so they are written once and can be dismissed.
  showNotes(scene, { opening, notes, core, bridges }) {
    this.opening = opening;
    const offer = core > 0 && core < MOSTLY * scene.nodes.length && scene.nodes.length > 12;
    const lines = [offer && coreSentence(scene.nodes.length, core, bridges), ...notes].filter(
      Boolean,
    );
    const summary = html(
      "summary",
      {},
      lines[0],
      lines[1] && ` (${lines.length - 1} more ${lines[2] ? "notes" : "note"})`,
    );
    const list = html(
      "ul",
      {},
      lines.slice(1).map((line) => html("li", {}, line)),
    );
    this.notes.hidden = !lines.length;
    this.notes.replaceChildren(
      lines[1]
        ? html("details", { class: "wgp-grow" }, summary, list)
        : html("span", { class: "wgp-grow" }, lines[0]),
      offer ? button("Keep the core", () => this.send("core")) : "",
      button("×", () => (this.notes.hidden = true), { "aria-label": "Dismiss the notes" }),
    );
  }
}
