// The line that shows a running solve with its Cancel button, or an error.
import { button, follow, html } from "./dom.js";

export function statusLine(model, signal) {
  const words = html("span");
  const cancel = button("Cancel", () => model.send({ action: "cancel" }));
  const busy = html(
    "span",
    { class: "wgp-busy", role: "status" },
    html("progress", { "aria-label": "Solving" }),
    words,
    cancel,
  );
  const error = html("span", { class: "wgp-error", role: "alert" });
  follow(
    model,
    ["progress", "error"],
    () => {
      busy.hidden = !model.get("progress");
      words.textContent = `${model.get("progress").replace(/[.…]$/, "")}…`;
      error.textContent = model.get("error");
      error.hidden = !model.get("error");
    },
    signal,
  );
  return html("div", { class: "wgp-status" }, busy, error);
}
