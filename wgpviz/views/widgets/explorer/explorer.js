// The explorer. Python holds the scenario and computes each scene; this lays out the parts.
import { linkCameras } from "../../static/camera.js";
import { div, root } from "../../static/dom.js";
import { GraphView } from "../../static/graph.js";
import { routesBox, sharedBounds } from "../../static/picking.js";
import { Player } from "../../static/player.js";
import { Timetable } from "../../static/timetable.js";
import { mergeScene, screenButton, widget } from "../../static/widget.js";
import { DemandList, Ranking, Why } from "./sidebar.js";
import { Editor } from "./editor.js";
import { RouteHighlight } from "./highlight.js";
import { Footer } from "./footer.js";
import { Toolbar } from "./toolbar.js";
import { Transfer } from "./transfer.js";

const PENDING_DELAY = 200; // Milliseconds for which an answer may come before the bare network is shown.
const FEW_NODES = 8; // Nodes.
const LEGIBLE_SCALE = 0.45; // Below this scale, the explorer opens on the routes and not on the whole.

class ExplorerView {
  constructor(python) {
    Object.assign(this, { get: python.get, send: python.send, asker: python.id });
    [this.before, this.graph] = [new GraphView(), new GraphView()];
    linkCameras([this.graph.camera, this.before.camera]);
    this.timetable = new Timetable({
      onSlot: (slot) => this.emphasise({ slot }),
      onRow: (link) => this.graph.hover(link === null ? {} : { link }),
      onPick: (link) => {
        this.graph.camera.reveal(this.graph.boxOf({ link }), LEGIBLE_SCALE);
        this.graph.hover({ link }); // A finger has no other way to point.
      },
    });
    this.player = new Player(python, this.graph, this.timetable);
    this.demands = new DemandList((demand) => this.pickDemand(demand), (target) => this.hover(target));
    this.highlight = new RouteHighlight([this.graph, this.before], this.timetable, this.demands);
    this.why = new Why(
      (target) => this.graph.hover(target),
      (target) => (Object.keys(target).length ? this.toggle(target) : this.send("reset")),
      () => this.send("view", { view: "routes" }),
    );
    this.ranking = new Ranking((target) => this.graph.hover(target), (target) => this.toggle(target));
    this.editor = new Editor(this.graph, this.send, () => this.paint());
    this.transfer = new Transfer(this.send, this.asker);
    this.toolbar = new Toolbar(this.send, this.editor, this.transfer);
    this.footer = new Footer(python, this.graph);
    this.graph.camera.buttons.append(screenButton());
    this.hint = div("wgp-hint");
    this.sidebar = div("wgp-sidebar", this.demands.el, this.footer.caption.moves, this.timetable.el, this.ranking.el, this.why.el);
    const pictures = div("wgp-pictures", this.before.el, this.graph.el, this.hint, this.player.remark);
    const main = div("wgp-main", pictures, this.sidebar, this.toolbar.drawer, this.transfer.form);
    this.el = root("wgp-explorer", this.toolbar.el, this.editor.el, main, this.footer.el);
    this.el.addEventListener("keydown", (event) => this.editor.key(event), true);
    this.el.addEventListener("keydown", (event) => event.key === "Escape" && this.closePanel(event));

    // A widget can be displayed twice. Replies name the view that asked.
    python.on("msg:custom", (reply, buffers) => reply.asker === this.asker && this.receive(reply, buffers));
    python.follow(["_base_scene", "_scene", "_before", "_facts", "_settings"], () => this.paintSoon());
  }

  // Escape closes the upload form, then More, and only then leaves the widget.
  closePanel(event) {
    if (event.defaultPrevented || (this.transfer.form.hidden && this.toolbar.drawer.hidden)) return;
    event.preventDefault();
    if (this.transfer.form.hidden) this.toolbar.open(false);
    this.transfer.form.hidden = true;
    this.toolbar.more.focus();
  }

  paintSoon() {
    clearTimeout(this.timer);
    if (this.get("_facts").pending && this.scene) this.timer = setTimeout(() => this.paint(), PENDING_DELAY);
    else this.paint();
  }

  read(trait) {
    if (this.baseText !== this.get("_base_scene")) {
      this.baseText = this.get("_base_scene");
      this.base = JSON.parse(this.baseText);
      for (const i of this.base.bridges) this.base.links[i].state = "bridge";
    }
    const scene = mergeScene(JSON.parse(this.get(trait)), this.base);
    // Where links are shaded by cost, a bridge's colour would pass for a cost.
    const costs = this.get("_facts").view === "costs";
    this.el.classList.toggle("is-costs", costs);
    if (!costs && scene.links.some((link) => link.state === "bridge")) scene.legend.bridge = "bridge";
    return scene;
  }

  paint() {
    if (this.get("_scene") === "{}") return; // A timer or a tool may call before Python has redrawn.
    const [facts, settings] = [this.get("_facts"), this.get("_settings")];
    const scene = this.editor.decorate(this.read("_scene"), settings);
    const routeless = facts.view === "costs" || facts.view === "why";
    // A better plan arrives unprompted, so it must not move the picture or lose what is pointed at.
    const asked = JSON.stringify([facts.view, facts.failed, this.editor.active]);
    const unprompted = asked === this.asked && settings === this.settings && !!this.scene?.rows;
    this.graph.steady = this.before.steady = unprompted;
    Object.assign(this, { asked, settings });
    const both = facts.view === "both" && !this.editor.active;
    const opened = settings.opening !== this.opening;
    Object.assign(this, { scene, opening: settings.opening });
    this.graph.handlers = this.editor.active ? this.editor.handlers() : this.handlers(settings);
    this.graph.held = !opened;
    if (both) {
      const before = this.read("_before");
      const bounds = sharedBounds([before, scene]);
      this.graph.show({ ...scene, title: "After", bounds });
      this.before.handlers = this.handlers(settings);
      this.before.show({ ...before, title: "Before", bounds });
    } else this.graph.show(scene);
    this.before.el.hidden = !both;
    this.sidebar.hidden = both;
    this.el.classList.toggle("is-small", scene.nodes.length <= FEW_NODES && !this.editor.active);
    this.timetable.el.hidden = routeless;
    this.timetable.show(scene);
    if (!both && !routeless) this.player.refresh();
    else if (this.player.active || this.player.playing) this.timetable.choose(null); // Pause is out of sight.
    this.demands.show(settings.demands, this.editor, routeless);
    this.highlight.demands = settings.demands;
    this.why.show(facts.why);
    this.ranking.show(facts.ranking);
    this.editor.show(scene, settings);
    this.toolbar.show(scene, facts, settings);
    this.footer.show(scene, facts, settings);
    this.frame(opened, JSON.stringify(settings.demands));
    this.restingHint = this.editor.active ? this.editor.hint() : hintFor(facts, settings);
    this.hover(unprompted ? this.pointed : {});
  }

  // Show the whole of a new network, or just its routes where the whole would be too small to read.
  frame(opened, demands) {
    const camera = this.graph.camera;
    if (opened) camera.fit();
    if (opened || (demands !== this.framedDemands && !this.editor.active)) this.unframed = true;
    this.framedDemands = demands;
    if (!this.unframed || !this.scene.rows) return;
    this.unframed = false;
    camera.fitIfSmall(routesBox(this.scene, 90), LEGIBLE_SCALE);
  }

  handlers(settings) {
    const kind = settings.failures;
    const click = { [kind === "link" ? "onLink" : "onNode"]: (i) => this.toggle({ [kind]: i }) };
    return { ...click, onHover: (target) => this.hover(target) };
  }

  toggle(target) {
    this.send("toggle", { names: this.graph.namesOf(target) });
  }

  hover(target = {}) {
    this.pointed = target;
    this.highlightWords = this.highlight.point(target);
    clearTimeout(this.hoverTimer);
    for (const graph of [this.graph, this.before]) graph.mark("silenced");
    this.hovered = "link" in target ? this.graph.namesOf(target) : null;
    this.hint.textContent = "node" in target ? `Node ${this.graph.namesOf(target)}. ${this.highlightWords}` : this.highlightWords || this.restingHint;
    // The pause spares Python a message for each link that the pointer merely crosses.
    if (this.hovered)
      this.hoverTimer = setTimeout(() => this.send("hover", { names: this.hovered, asker: this.asker }), 60);
  }

  receive(message, buffers) {
    if (!message.silences) return this.transfer.hear(message, buffers);
    if (JSON.stringify(message.names) !== JSON.stringify(this.hovered)) return;
    for (const graph of [this.graph, this.before]) graph.mark("silenced", message.silences);
    this.hint.textContent = `${this.highlightWords} ${message.words}`.trim();
  }

  pickDemand(demand) {
    this.timetable.setDemand(demand);
    this.emphasise({ demand });
    this.footer.caption.turnTo(demand);
  }

  emphasise(change) {
    for (const graph of [this.graph, this.before]) graph.emphasise(change);
  }
}

function hintFor({ view, failed, kind }, { failures }) {
  if (view === "costs" || (view === "why" && kind === "plan")) return `Click a ${failures} to see its recovery.`;
  return failed ? `Click a failed ${failures} to mend it.` : `Click a ${failures} to fail it.`;
}

export default widget(ExplorerView, "_scene");
