// What a page needs beside its recordings.
(() => {
  // Whoever tries to paint on a stored picture is shown the note above it.
  for (const picture of document.querySelectorAll(".still img"))
    picture.addEventListener("click", () => {
      const note = picture.closest(".still").querySelector(".needs-python");
      note.classList.add("is-asked");
      note.scrollIntoView({ block: "nearest" });
    });

  // The widgets follow the theme's switch between light and dark.
  const system = matchMedia("(prefers-color-scheme: dark)");
  const followTheme = () => {
    const { theme } = document.body.dataset;
    document.body.classList.toggle("wgp-dark", theme === "dark" || (theme !== "light" && system.matches));
  };
  new MutationObserver(followTheme).observe(document.body, { attributeFilter: ["data-theme"] });
  system.addEventListener("change", followTheme);
  followTheme();

  // Screen readers need these, which the theme and Markdown's tables leave out.
  for (const head of document.querySelectorAll("article th")) if (!head.textContent.trim()) head.replaceWith(document.createElement("td"));
  for (const math of document.querySelectorAll("th math")) math.ariaLabel = math.getAttribute("alttext");
  for (const caption of document.querySelectorAll(".caption[role=heading]")) caption.ariaLevel = 2;
  for (const side of document.querySelectorAll("aside")) side.ariaLabel ??= side.matches(".toc-drawer") ? "On this page" : "Site";

  // A route such as s–a–d stays on one line, and so does a formula with the stop after it.
  for (const prose of document.querySelectorAll("article :is(p, p > :is(strong, em))"))
    for (const text of [...prose.childNodes].filter((node) => node instanceof Text))
      for (const found of [...text.data.matchAll(/\w{1,3}(–\w{1,3}){1,7}\b|^[.,:;?)]+/g)].reverse()) {
        const formula = !found[1] && text.previousSibling?.localName === "math" ? [text.previousSibling] : [];
        if (!found[1] && !formula.length) continue;
        const words = text.splitText(found.index);
        words.splitText(found[0].length);
        const span = Object.assign(document.createElement("span"), { className: "unbroken" });
        words.replaceWith(span);
        span.append(...formula, words);
      }

  // Printed sentences wrap. Printed columns would be garbled, so they scroll.
  for (const pre of document.querySelectorAll(".cell_output pre")) pre.classList.toggle("is-prose", !/\S {2}/.test(pre.textContent));

  // What scrolls sideways must be within reach of the keyboard.
  const reachable = new ResizeObserver((entries) => {
    for (const { target } of entries)
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
      else target.removeAttribute("tabindex"); // A widget may have replaced a wide picture.
  });
  for (const el of document.querySelectorAll("article :is(pre, .table-wrapper, div.math, .output, p:has(> img))")) reachable.observe(el);
})();
