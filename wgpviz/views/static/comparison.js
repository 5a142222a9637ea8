// The comparison: a panel for each method. They share their failures, their zoom and their hover.
import { button, follow, html, root, sentence } from "./dom.js";
import { GraphView } from "./graph.js";
import { screenButton } from "./screen.js";
import { legendItems } from "./shapes.js";
import { statusLine } from "./status.js";

class Panel {
  constructor(handlers) {
    this.graph = new GraphView(handlers);
    [this.name, this.measure, this.proof] = [html("strong"), html("strong", { class: "wgp-figure" }), html("span")];
    this.caption = html("div", { class: "wgp-caption", "aria-live": "polite" });
    const head = html("div", { class: "wgp-bar" }, this.name, this.measure, this.proof);
    this.el = html("section", { class: "wgp-panel" }, head, this.graph.el, this.caption);
  }

  show(panel, scene) {
    this.graph.show(scene);
    this.el.ariaLabel = this.name.textContent = panel.name;
    this.el.classList.toggle("is-refused", panel.refused);
    this.measure.textContent = panel.measure;
    this.proof.textContent = this.proof.title = panel.proof;
    this.caption.replaceChildren(sentence(scene.caption));
  }
}

class ComparisonView {
  constructor(model, signal) {
    const read = (trait) => JSON.parse(model.get(trait));
    const { failures, panels } = read("_state");
    const handlers = {
      [failures === "link" ? "onLink" : "onNode"]: (number) => model.send({ action: "toggle", number }),
      onHover: ({ link, node }) => this.panels.forEach(({ graph }) => graph.mark("hovered", [link], failures === "node" ? [node] : [])),
    };
    this.ground = read("_ground");
    this.panels = panels.map(() => new Panel(handlers));
    this.linkCameras(this.panels.map(({ graph }) => graph.camera));
    this.hint = html("span", { class: "wgp-cue" });
    this.legend = html("div", { class: "wgp-legend" });
    this.retry = button("Solve again", () => model.send({ action: "retry" }));
    this.reset = button("Mend all", () => model.send({ action: "reset" }));
    const columns = panels.length === 4 ? 2 : Math.min(panels.length, 3);
    this.el = root(
      "wgp-lesson wgp-comparison",
      html("div", { class: "wgp-bar wgp-top" }, this.hint, statusLine(model, signal), this.retry, html("span", { class: "wgp-grow" }), this.legend, this.reset, this.panels[0].graph.camera.buttons, screenButton()),
      html("div", { class: "wgp-panels", style: { "--columns": columns } }, this.panels.map((panel) => panel.el)),
    );
    this.el.style.setProperty("--rows", Math.ceil(panels.length / columns));
    this.el.classList.toggle("is-stacked", panels.length > columns);
    this.el.classList.toggle("is-large", this.ground.nodes.length > 12 && columns < 3);
    follow(model, ["_state"], () => this.show(read("_state")), signal);
  }

  linkCameras(cameras) {
    for (const leader of cameras) {
      leader.onMove = () => {
        if (this.copying || !(leader.moved || cameras.some((camera) => camera.moved))) return;
        this.copying = true;
        for (const camera of cameras.filter((other) => other !== leader && other.bounds)) {
          camera.moved = leader.moved;
          camera.place(leader.x, leader.y, leader.scale);
        }
        this.copying = false;
      };
    }
  }

  show({ failures, failed, panels, stalled }) {
    const scenes = panels.map(({ scene }) => scene);
    // One frame round them all, so that a node stands in the same place in each.
    const [left, top] = [0, 1].map((axis) => Math.min(...scenes.map(({ bounds }) => bounds[axis])));
    const [right, bottom] = [0, 1].map((axis) => Math.max(...scenes.map(({ bounds }) => bounds[axis] + bounds[axis + 2])));
    scenes.forEach((scene, i) => {
      for (const kind of ["nodes", "links"]) scene[kind] = scene[kind].map((mark, j) => mark || this.ground[kind][j]);
      this.panels[i].show(panels[i], { ...scene, bounds: [left, top, right - left, bottom - top] });
    });
    const legend = Object.assign({}, ...scenes.map((scene) => scene.legend));
    this.legend.replaceChildren(...legendItems({ legend, colours: this.ground.colours }));
    this.hint.textContent = failed ? `Click it again to mend it.` : `Click a ${failures} to fail it in all.`;
    this.reset.ariaDisabled = !failed;
    this.retry.hidden = !stalled;
  }
}

export default {
  render({ model, el, signal }) {
    el.append(new ComparisonView(model, signal).el);
  },
};
