// Figures follow the theme. Each file holds its dark colours too, which "#dark" switches on.
(() => {
  const root = document.documentElement;
  function follow() {
    const ending = root.dataset.theme === "dark" ? "#dark" : "";
    for (const image of document.querySelectorAll(".hiv-figure img")) {
      const wanted = image.src.split("#")[0] + ending;
      if (image.src !== wanted) image.src = wanted;
    }
  }
  new MutationObserver(follow).observe(root, { attributeFilter: ["data-theme"] });
  follow();
})();
