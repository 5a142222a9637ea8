// A button for each variable. Python works out which gates that shuts, and sends the scene.
import { button, captionBox, div, html, root, sentence } from "../../views/static/dom.js";
import { GraphView } from "../../views/static/graph.js";
import { screenButton, statusLine, widget } from "../../views/static/widget.js";

class ChooserView {
  constructor(python) {
    const { values, formula } = python.read("_state");
    const flip = (x) => () => python.send("flip", { variable: Number(x) });
    const style = { "min-width": "6em", "font-size": "16px" };
    this.buttons = Object.keys(values).map((x) => button("", flip(x), { value: x, style }));
    this.graph = new GraphView();
    this.caption = captionBox();
    this.el = root(
      "wgp-lesson wgp-stepper",
      div("wgp-bar wgp-top", this.buttons, html("strong", { class: "wgp-grow", style: { "white-space": "normal" } }, formula), screenButton()),
      div("wgp-main", this.graph.el),
      div("wgp-footer", this.caption, statusLine(python)),
    );
    python.follow(["_state"], () => this.show(python.read("_state")));
  }

  show({ values, scene }) {
    for (const each of this.buttons) {
      each.textContent = `x${each.value} ${values[each.value]}`;
      each.ariaPressed = values[each.value];
    }
    this.graph.show(scene);
    this.caption.replaceChildren(sentence(scene.caption));
  }
}

export default widget(ChooserView);
