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

  // What scrolls sideways must be within reach of the keyboard.
  const reachable = new ResizeObserver((entries) => {
    for (const { target } of entries) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
  });
  for (const el of document.querySelectorAll("article :is(pre, .table-wrapper, div.math, .output, p:has(> img))")) reachable.observe(el);
})();
