// Draws a scene as SVG, and reports what is clicked or pointed at.
import { Camera } from "./camera.js";
import { div, svg } from "./dom.js";
import { boxAround, pick } from "./picking.js";
import { labelShape, linkShape, nodeShape, sends, stepShapes } from "./shapes.js";

const FEW_STOPS = 60; // With more marks than this, Tab visits only the busy ones. Arrows visit all.
const QUIET = ["idle", "plain", "bridge"];

export class GraphView {
  // Each handler is optional: onLink(i), onNode(i), onBlank(point), onHover({link} or {node} or {}),
  // and onGrab(target, point), which may take over a drag by returning {move, drop}.
  constructor(handlers = {}) {
    this.handlers = handlers;
    this.layers = {
      bands: svg("g", { "aria-hidden": "true" }),
      links: svg("g"),
      lines: svg("g", { "aria-hidden": "true" }),
      nodes: svg("g"),
      labels: svg("g", { "aria-hidden": "true" }),
      nodeLabels: svg("g"),
      names: svg("g", { "aria-hidden": "true" }),
    };
    this.overlay = svg("g", { "aria-hidden": "true" });
    const world = svg("g", {}, Object.values(this.layers), this.overlay);
    this.canvas = svg("svg", { class: "wgp-canvas", role: "group", "aria-label": "Network" }, world);
    this.camera = new Camera(this.canvas, world, {
      onTap: (point, event) => this.activate(this.at(point, event), point),
      onGrab: (point) => this.handlers.onGrab?.(this.at(point), point),
    });
    this.title = div("wgp-title");
    this.el = div("wgp-graph", this.canvas, this.title, this.camera.buttons);
    this.emphasis = {};
    this.step = 0;
    this.listen();
  }

  listen() {
    const on = (name, listener) => this.canvas.addEventListener(name, listener);
    on("pointermove", (event) => event.buttons || this.hover(this.at(this.camera.point(event))));
    // A finger leaves as soon as it lifts, so what it tapped stays pointed at.
    on("pointerleave", (event) => event.pointerType === "touch" || this.hover({}));
    // A steady picture may move once nothing points at it.
    on("pointerleave", () => this.steady && this.camera.keepInSight());
    // Screen readers send a click with no press before it.
    on("click", (event) => event.pointerType || this.activate(targetOf(event)));
    on("keydown", (event) => this.key(event));
    // Focus is for the keyboard. A ring left behind by the mouse would pass for a state.
    on("mousedown", (event) => event.preventDefault());
    this.el.addEventListener("focusout", () => this.hover({}));
    this.el.addEventListener("focusin", (event) => {
      const target = targetOf(event);
      if (!("link" in target || "node" in target)) return;
      this.camera.reveal(this.boxOf(target), 0.3);
      this.hover(target);
    });
  }

  // Draw a scene, touching only the marks that differ from the last one.
  show(scene) {
    const old = this.scene;
    this.scene = scene;
    const { onLink, onNode } = this.handlers;
    const labelled = (mark) => labelShape(mark, scene.colours);
    const [links, nodes] = [scene.links, scene.nodes].map((marks) => marks.map(keyOf));
    const mode = `${!!onLink}${!!onNode}`;
    const link = (mark, i) => described(linkShape(mark), "link", mark, i, onLink, links.length);
    const node = (mark, i) => described(nodeShape(mark), "node", mark, i, onNode, nodes.length);
    patch(this.layers.links, scene.links, links, mode, link);
    patch(this.layers.nodes, scene.nodes, nodes, mode, node);
    patch(this.layers.labels, scene.links, links, mode, labelled);
    patch(this.layers.nodeLabels, scene.nodes, nodes, mode, labelled);
    this.title.textContent = scene.title ?? "";
    this.camera.bounds = scene.bounds;
    const places = (s) => s?.nodes.map((mark) => [mark.x, mark.y]).join();
    if (!this.held && places(old) !== places(scene)) this.camera.fit();
    else if (!(this.steady && this.canvas.matches(":hover"))) this.camera.keepInSight();
    this.hovered = null;
    this.showStep(stepsKey(old) === stepsKey(scene) ? this.step : 0);
  }

  // Draw the routes, and the recapture, of one of the scene's steps.
  showStep(number) {
    this.step = number;
    const { bands, lines, labels, links, nodes } = stepShapes(this.scene, number);
    this.mark("in-step", links, nodes);
    this.layers.bands.replaceChildren(...bands);
    this.layers.lines.replaceChildren(...lines);
    this.layers.names.replaceChildren(...labels);
    this.emphasise({});
  }

  // Pick out a {slot} or a {demand}, fading all else. null shows all again.
  emphasise(change) {
    const { slot = null, demand = null } = Object.assign(this.emphasis, change);
    const narrowed = slot !== null || demand !== null;
    if (!this.scene || !(narrowed || this.narrowed)) return;
    this.narrowed = narrowed;
    const inSlot = (item) => slot === null || (item.slot === slot && sends(item));
    const lit = new Set();
    this.scene.links.forEach((link, i) => {
      const wanted = link.cells?.some((cell) => inSlot(cell) && (demand === null || cell.demand === demand));
      if (wanted) for (const end of link.ends) lit.add(end);
      this.layers.links.children[i].classList.toggle("is-dim", narrowed && !wanted && link.state !== "failed");
      this.layers.links.children[i].classList.toggle("is-on-air", slot !== null && !!wanted);
      this.layers.links.children[i].classList.toggle("is-picked", narrowed && !!wanted);
      for (const shape of this.layers.labels.children[i].children) {
        const chip = shape.chip;
        const kept =
          wanted &&
          chip &&
          (!chip.slot || inSlot(chip)) &&
          (demand === null || chip.demands?.includes(demand));
        if (chip) shape.classList.toggle("is-dim", narrowed && !kept);
      }
    });
    for (const shape of this.canvas.querySelectorAll(".wgp-route")) {
      const { route } = shape;
      const sent = (cell) => inSlot(cell) && (route.demand ?? cell.demand) === cell.demand;
      shape.classList.toggle("is-dim", demand !== null && route.demand !== demand);
      for (const hop of shape.children)
        if ("link" in hop) hop.classList.toggle("is-dim", slot !== null && !this.scene.links[hop.link].cells?.some(sent));
    }
    for (const shape of this.canvas.querySelectorAll(".wgp-pair-mark")) shape.classList.toggle("is-dim", slot !== null);
    // A relay that holds packets must not look idle.
    const fades = demand !== null || (narrowed && !this.el.classList.contains("has-packets"));
    for (const [i, shape] of [...this.layers.nodes.children].entries())
      shape.classList.toggle("is-dim", fades && !lit.has(i));
  }

  // Give the class `is-${name}` to just these links and nodes.
  mark(name, links = [], nodes = []) {
    for (const shape of this.canvas.querySelectorAll(`.is-${name}`)) shape.classList.remove(`is-${name}`);
    for (const i of links) this.layers.links.children[i]?.classList.add(`is-${name}`);
    for (const i of nodes) this.layers.nodes.children[i]?.classList.add(`is-${name}`);
  }

  // A node, or the ends of a link.
  nodesOf({ link, node }) {
    return (node === undefined ? this.scene.links[link].ends : [node]).map((i) => this.scene.nodes[i]);
  }

  // Unlike numbers, names outlast an edit.
  namesOf(target) {
    return this.nodesOf(target).map((node) => node.name);
  }

  boxOf(target) {
    return boxAround(this.nodesOf(target), 18);
  }

  at(point, event) {
    const pixels = event?.pointerType === "touch" ? 24 : 16;
    return this.scene ? pick(this.scene, point, pixels / this.camera.scale) : {};
  }

  hover(target) {
    const key = JSON.stringify(target);
    if (key === this.hovered) return;
    this.hovered = key;
    const { onLink, onNode, onHover } = this.handlers;
    this.canvas.classList.toggle("can-click", !!(("link" in target && onLink) || ("node" in target && onNode)));
    this.mark("hovered", [target.link], onNode ? [target.node] : []);
    onHover?.(target);
  }

  activate(target, point) {
    const { onLink, onNode, onBlank } = this.handlers;
    if ("link" in target && onLink) onLink(target.link);
    else if ("node" in target && onNode) onNode(target.node);
    else if (point && onBlank && !("node" in target)) onBlank(point);
    else this.hover(target);
  }

  key(event) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (event.ctrlKey || event.metaKey || (event.shiftKey && !factor)) return;
    if (event.key === "Enter" || event.key === " ") this.activate(targetOf(event));
    else if (factor) this.camera.zoom(factor);
    else if (step) {
      const stops = [...this.canvas.querySelectorAll("[role=button]")];
      stops.at((stops.indexOf(event.target) + step) % stops.length)?.focus({ preventScroll: true });
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

const KEYS = new WeakMap();

function keyOf(mark) {
  if (!KEYS.has(mark)) KEYS.set(mark, JSON.stringify(mark));
  return KEYS.get(mark);
}

// A scene that is sent again with the same steps stays on its step.
function stepsKey(scene) {
  return JSON.stringify([scene?.caption, scene?.steps?.map((step) => step.sentence)]);
}

function targetOf(event) {
  return event.target.closest("[role=button]")?.target ?? {};
}

// Give a shape its accessible name, and make it a button if there is a handler for it.
function described(shape, kind, mark, i, handler, count) {
  shape.target = { [kind]: i };
  shape.dataset[kind] = mark.name;
  shape.setAttribute("role", handler ? "button" : "img");
  shape.setAttribute("aria-label", `${kind === "link" ? "Link" : "Node"} ${mark.name}`);
  const slots = (mark.cells ?? []).map((cell) => `slot ${cell.slot}${cell.kind === "on" ? "" : ` ${cell.kind}`}`);
  shape.setAttribute("aria-description", [mark.state, ...slots].join(", "));
  if (handler) {
    shape.setAttribute("aria-pressed", mark.state === "failed");
    shape.setAttribute("tabindex", count <= FEW_STOPS || !i || !QUIET.includes(mark.state) ? 0 : -1);
  }
  return shape;
}

// Bring a layer into line with its marks, keeping the keyboard's place.
function patch(layer, marks, keys, mode, build) {
  const shapes = [...layer.children];
  for (const shape of shapes.slice(marks.length)) shape.remove();
  for (const [i, mark] of marks.entries()) {
    if (shapes[i]?.key === keys[i] + mode) continue;
    const shape = Object.assign(build(mark, i), { key: keys[i] + mode });
    layer.insertBefore(shape, shapes[i] ?? null);
    if (shapes[i] === document.activeElement) shape.focus({ preventScroll: true });
    shapes[i]?.remove();
  }
}
