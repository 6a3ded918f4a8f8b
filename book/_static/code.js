// The switch that hides all the code. This runs before the page is drawn, so that no code flashes.
(() => {
  const KEY = "hivlib-code";
  const VERSION = 1;
  const CODE = ".about-code, .tag_about-code";
  const { dataset } = document.documentElement;
  const button = document.createElement("button");

  function remembered() {
    try {
      const saved = JSON.parse(localStorage.getItem(KEY));
      return saved.version === VERSION && saved.hidden === true;
    } catch (_) {
      return dataset.code === "hidden"; // nothing is stored, or storage is off
    }
  }

  function remember(hidden) {
    try {
      localStorage.setItem(KEY, JSON.stringify({ version: VERSION, hidden }));
    } catch (_) {} // the switch still works on this page
  }

  function show(hidden) {
    dataset.code = hidden ? "hidden" : "shown";
    button.setAttribute("aria-checked", hidden);
  }

  // Code above the screen changes the page's height, so the first text in view is held still.
  function flip() {
    const topOf = (block) => block.getBoundingClientRect().top;
    const blocks = [...document.querySelectorAll(".bd-article section > :not(section)")];
    const stays = (block) => block.offsetHeight && !block.matches(CODE);
    const block = scrollY > 0 && blocks.find((x) => stays(x) && topOf(x) >= 0);
    const top = block && topOf(block);
    const hidden = dataset.code !== "hidden";
    show(hidden);
    remember(hidden);
    if (block) scrollBy(0, topOf(block) - Math.min(top, innerHeight / 2));
  }

  show(remembered());
  button.type = "button";
  button.className = "btn hiv-switch";
  button.textContent = "Hide code";
  button.setAttribute("role", "switch");
  button.addEventListener("click", flip);
  // The choice may change in another tab, or while this page waits behind the Back button.
  for (const event of ["storage", "pageshow"]) addEventListener(event, () => show(remembered()));
  document.addEventListener("readystatechange", () => {
    const header = document.querySelector(".article-header-buttons");
    if (header && !button.isConnected) header.prepend(button);
  });
})();
