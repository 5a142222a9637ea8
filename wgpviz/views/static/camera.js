// Zoom and pan for an SVG, by buttons, wheel, drag and pinch. A press that does not move is a tap.
import { div, iconButton } from "./dom.js";

const MOST_FIT = 1.6; // Among a notebook's words, a small network is not enlarged beyond this.
const MOST_ZOOM = 4;
const SPARE = 10; // Pixels round a fitted scene, into which its labels can grow without moving it.
const SLOP = 5; // Pixels that a tap may wander.

export class Camera {
  // `onTap(point)` hears taps. `onGrab(point)` may take over a drag by returning {move, drop}.
  constructor(canvas, world, { onTap, onGrab }) {
    Object.assign(this, { canvas, world, onTap, onGrab });
    Object.assign(this, { x: 0, y: 0, scale: 1, moved: false, pointers: new Map() });
    this.buttons = zoomButtons((factor) => this.zoom(factor), () => this.fit());
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.press(event));
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("pointerup", (event) => this.release(event));
    canvas.addEventListener("pointercancel", (event) => this.release(event));
    new ResizeObserver(([{ contentRect }]) => this.resize(contentRect)).observe(canvas);
  }

  resize({ width, height }) {
    if (Math.min(width, height) <= 2 * SPARE) return; // JupyterLab hides cells that are scrolled away.
    const old = this.size;
    this.size = { width, height };
    if (this.moved && old) this.place(this.x + (width - old.width) / 2, this.y + (height - old.height) / 2, this.scale);
    else this.frame();
  }

  // Show the whole scene, and keep it so until the user moves.
  fit() {
    Object.assign(this, { detail: null, moved: false });
    this.frame();
  }

  // The same, but if the whole would be drawn below the scale `least`, show just this box.
  fitIfSmall(box, least) {
    Object.assign(this, { detail: { box, least }, moved: false });
    this.frame();
  }

  frame() {
    if (!this.bounds || !this.size) return;
    const whole = this.scaleFor(this.bounds);
    const near = this.detail && whole < this.detail.least ? Math.min(this.scaleFor(this.detail.box), 1) : 0;
    if (near > 1.2 * whole) this.centre(this.detail.box, near);
    else this.centre(this.bounds, whole);
  }

  // Fit the scene again if it has outgrown the canvas, unless the user has chosen the view.
  keepInSight() {
    if (this.bounds && !this.moved && !this.sees(this.bounds, 1)) this.frame();
  }

  centre([left, top, width, height], scale) {
    this.place(
      this.size.width / 2 - (left + width / 2) * scale,
      this.size.height / 2 - (top + height / 2) * scale,
      scale,
    );
  }

  scaleFor([, , width, height]) {
    const most = this.canvas.closest(".slide, :fullscreen, [data-voila]") ? MOST_ZOOM : MOST_FIT;
    return Math.min((this.size.width - 2 * SPARE) / width, (this.size.height - 2 * SPARE) / height, most);
  }

  // Whether a box of the scene is in sight, but for `slack` pixels.
  sees([left, top, width, height], slack = 14) {
    if (!this.size) return true;
    const [x, y] = [left * this.scale + this.x, top * this.scale + this.y];
    const [right, bottom] = [x + width * this.scale - this.size.width, y + height * this.scale - this.size.height];
    return Math.max(-x, -y, right, bottom) <= slack;
  }

  // Pan to a box if it is out of sight, zooming in if it would be too small to read.
  reveal(box, least) {
    if (!this.size) return;
    const scale = Math.min(Math.max(this.scale, least), this.scaleFor(box));
    if (this.sees(box) && scale <= this.scale) return;
    this.moved = true;
    this.centre(box, scale);
  }

  zoom(factor, [x, y] = [this.size.width / 2, this.size.height / 2]) {
    const scale = Math.min(Math.max(this.scale * factor, this.scaleFor(this.bounds) / 2.5), MOST_ZOOM);
    const ratio = scale / this.scale;
    this.moved = true;
    this.place(x - (x - this.x) * ratio, y - (y - this.y) * ratio, scale);
  }

  place(x, y, scale) {
    const rescaled = scale !== this.scale;
    Object.assign(this, { x, y, scale });
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    this.canvas.classList.toggle("is-zoomed", !this.sees(this.bounds));
    if (rescaled) {
      // From afar, lines keep a width that can be seen. Coarse steps save restyling on each notch.
      this.canvas.style.setProperty("--thicken", Math.max(1, Math.round(1.1 / scale) / 2));
      this.canvas.classList.toggle("is-far", scale < 0.3);
    }
    this.onMove?.();
  }

  pixel(event) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  point(event) {
    const [x, y] = this.pixel(event);
    return [(x - this.x) / this.scale, (y - this.y) / this.scale];
  }

  wheel(event) {
    // A plain wheel scrolls the notebook, until the user has begun to move about the picture.
    if (!event.ctrlKey && !event.metaKey && !this.canvas.classList.contains("is-zoomed")) return;
    event.preventDefault();
    const notches = Math.max(-100, Math.min(100, event.deltaY * (event.deltaMode ? 30 : 1)));
    this.zoom(Math.exp(-notches / 300), this.pixel(event));
  }

  press(event) {
    if (event.button) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, this.pixel(event));
    const alone = this.pointers.size === 1;
    this.gesture = { start: this.pixel(event), dragged: !alone, grab: alone && this.onGrab?.(this.point(event)) };
  }

  drag(event) {
    const [last, now] = [this.pointers.get(event.pointerId), this.pixel(event)];
    if (!last) return;
    this.gesture.dragged ||= apart(now, this.gesture.start) > SLOP;
    if (!this.gesture.dragged) return;
    this.pointers.set(event.pointerId, now);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) this.zoom(apart(now, other) / (apart(last, other) || 1), other);
    else if (this.gesture.grab) this.gesture.grab.move(this.point(event));
    else {
      this.moved = true;
      this.place(this.x + now[0] - last[0], this.y + now[1] - last[1], this.scale);
    }
  }

  release(event) {
    if (!this.pointers.delete(event.pointerId)) return;
    const lifted = event.type === "pointerup";
    if (this.gesture.dragged) this.gesture.grab?.drop?.(lifted ? this.point(event) : null);
    else if (lifted) this.onTap(this.point(event), event);
  }
}

export function zoomButtons(zoom, fit) {
  const plus = iconButton("plus", "Zoom in", () => zoom(1.5));
  const minus = iconButton("minus", "Zoom out", () => zoom(1 / 1.5));
  return div("wgp-zoom", plus, minus, iconButton("fit", "Show the whole network", fit));
}

// The others follow whichever camera is moved, and with `refit` they also follow it back.
export function linkCameras(cameras, refit) {
  let copying = false;
  for (const leader of cameras) {
    leader.onMove = () => {
      if (copying || !(leader.moved || (refit && cameras.some((camera) => camera.moved)))) return;
      copying = true;
      for (const camera of cameras.filter((other) => other !== leader && other.bounds)) {
        camera.moved = leader.moved;
        camera.place(leader.x, leader.y, leader.scale);
      }
      copying = false;
    };
  }
}

function apart([x0, y0], [x1, y1]) {
  return Math.hypot(x1 - x0, y1 - y0);
}
