// Shows a term's meaning beside it. In a browser without popovers, the term stays a plain link.
(() => {
  const GAP = 8; // pixels, from the term and from the edges of the screen
  const HEADER = 56; // pixels, which the page's own header covers
  const meanings = document.getElementById("hiv-meanings");
  if (!meanings || !HTMLElement.prototype.showPopover) return;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  let shown = null;

  function close() {
    if (!shown) return;
    const { term, note } = shown;
    shown = null;
    if (note.contains(document.activeElement)) term.focus({ preventScroll: true });
    term.setAttribute("aria-expanded", "false");
    note.remove();
  }

  // Below the term, or above it if there is room only there. Its maths may yet make it taller.
  function place({ term, note }) {
    const { left, top, bottom } = term.getBoundingClientRect();
    const height = note.offsetHeight + GAP;
    const above = bottom + height > innerHeight && top - height > HEADER;
    const furthest = document.documentElement.clientWidth - note.offsetWidth - GAP;
    note.style.left = `${scrollX + Math.max(GAP, Math.min(left, furthest))}px`;
    note.style.top = `${scrollY + (above ? top - GAP : bottom + GAP)}px`;
    note.style.transform = above ? "translateY(-100%)" : "";
  }

  function open(term) {
    const entry = meanings.content.getElementById(term.hash.slice(1)).cloneNode(true);
    const [name, ...words] = entry.childNodes;
    const meaning = make("span", { id: "hiv-gloss-words" });
    meaning.append(...words);
    const note = make("span", { className: "hiv-gloss", popover: "manual", tabIndex: -1 });
    note.setAttribute("role", "dialog");
    note.setAttribute("aria-label", name.textContent);
    note.setAttribute("aria-describedby", meaning.id);
    note.append(name, meaning, make("a", { href: term.href, textContent: "Open the glossary" }));
    term.after(note); // so that Tab carries on from the term
    term.setAttribute("aria-expanded", "true");
    note.showPopover();
    shown = { term, note };
    place(shown);
    note.focus({ preventScroll: true });
    document.dispatchEvent(new CustomEvent("hiv-maths-added", { detail: note }));
  }

  const isOutside = (node) => shown && !shown.term.contains(node) && !shown.note.contains(node);

  document.addEventListener("click", (event) => {
    const term = event.target.closest(".hiv-term");
    if (!term || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const again = term === shown?.term;
    close();
    if (!again) open(term);
  });
  // Not a click, which an iPhone does not report on plain text. A scroll ends with no pointerup.
  for (const type of ["pointerup", "focusin"])
    document.addEventListener(type, (event) => isOutside(event.target) && close());
  document.addEventListener("keydown", (event) => event.key === "Escape" && close());
  addEventListener("resize", () => shown && place(shown));
  for (const term of document.querySelectorAll(".hiv-term"))
    term.setAttribute("aria-haspopup", "dialog");
})();
