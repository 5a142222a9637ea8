// The comparison: a panel for each method. They share their failures, their zoom and their hover.
import { linkCameras } from "../../static/camera.js";
import { Caption } from "../../static/caption.js";
import { button, div, html, root, spacer, span } from "../../static/dom.js";
import { GraphView } from "../../static/graph.js";
import { sharedBounds } from "../../static/picking.js";
import { legendItems } from "../../static/shapes.js";
import { mergeScene, screenButton, statusLine, widget } from "../../static/widget.js";

class Panel {
  constructor(handlers) {
    this.graph = new GraphView(handlers);
    [this.name, this.measure, this.proof] = [html("strong"), html("strong", { class: "wgp-figure" }), html("span")];
    this.caption = new Caption((number) => this.graph.showStep(number));
    const head = div("wgp-bar", this.name, this.measure, this.proof);
    this.el = html("section", { class: "wgp-panel" }, head, this.graph.el, this.caption.el);
  }

  show(panel, scene) {
    this.graph.show(scene);
    this.el.ariaLabel = this.name.textContent = panel.name;
    this.el.classList.toggle("is-refused", panel.refused);
    this.el.classList.toggle("is-wrong", panel.wrong);
    this.measure.textContent = panel.measure;
    this.proof.textContent = this.proof.title = panel.proof;
    this.caption.show(scene, this.graph.step);
  }
}

class ComparisonView {
  constructor(python) {
    const { failures, panels } = python.read("_state");
    const handlers = {
      [failures === "link" ? "onLink" : "onNode"]: (number) => python.send("toggle", { number }),
      onHover: ({ link, node }) => {
        for (const { graph } of this.panels) graph.mark("hovered", [link], failures === "node" ? [node] : []);
      },
    };
    this.base = python.read("_base_scene");
    this.panels = panels.map(() => new Panel(handlers));
    linkCameras(this.panels.map(({ graph }) => graph.camera), true);
    this.hint = span("wgp-cue");
    this.legend = div("wgp-legend");
    this.retry = button("Solve again", () => python.send("retry"));
    this.reset = button("Mend all", () => python.send("reset"));
    const columns = panels.length === 4 ? 2 : Math.min(panels.length, 3);
    this.el = root(
      "wgp-lesson wgp-comparison",
      div("wgp-bar wgp-top", this.hint, statusLine(python), this.retry, spacer(), this.legend, this.reset, this.panels[0].graph.camera.buttons, screenButton()),
      html("div", { class: "wgp-panels", style: { "--columns": columns } }, this.panels.map((panel) => panel.el)),
    );
    this.el.style.setProperty("--rows", Math.ceil(panels.length / columns));
    this.el.classList.toggle("is-stacked", panels.length > columns);
    this.el.classList.toggle("is-large", this.base.nodes.length > 12 && columns < 3);
    python.follow(["_state"], () => this.show(python.read("_state")));
  }

  show({ failures, failed, panels, stalled }) {
    const scenes = panels.map(({ scene }) => mergeScene(scene, this.base));
    const bounds = sharedBounds(scenes);
    for (const [i, scene] of scenes.entries()) this.panels[i].show(panels[i], { ...scene, bounds });
    const legend = Object.assign({}, ...scenes.map((scene) => scene.legend));
    this.legend.replaceChildren(...legendItems({ legend, colours: this.base.colours }));
    this.hint.textContent = failed ? `Click it again to mend it.` : `Click a ${failures} to fail it in all.`;
    this.reset.ariaDisabled = !failed;
    this.retry.hidden = !stalled;
  }
}

export default widget(ComparisonView);
