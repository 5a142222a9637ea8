// The button that gives a widget the whole screen, for a projector.
import { iconButton } from "./dom.js";

export function screenButton() {
  const toggle = ({ target }) => (document.fullscreenElement ? document.exitFullscreen() : target.closest(".wgp").requestFullscreen());
  return iconButton("screen", "Full screen", toggle);
}
