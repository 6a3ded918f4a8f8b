// Brings the welcome page's map to life. book/_ext/course_map.py makes its markup and its lessons.

import { make } from "./display.js";
import { onward, withProgress } from "./onward.js";
import { loadReader, saveReader } from "./reader.js";

const every = (selector) => [...document.querySelectorAll(selector)];

function linkTo(lesson, words) {
  const [id, heading] = lesson.sections[lesson.at] ?? [];
  const href = id ? `${lesson.address}#${encodeURIComponent(id)}` : lesson.address;
  const where = heading ? make("span", {}, heading) : "";
  return make("a", { class: "hiv-go", href }, make("b", {}, `${words} ${lesson.title}`), where);
}

function count({ done, exercises, at }) {
  const all = exercises.length;
  if (!all) return [];
  if (at === null) return [`${all} ${all === 1 ? "exercise" : "exercises"}`];
  const bar = make("progress", { value: done, max: all, "aria-hidden": "true" });
  return [bar, `${done} of ${all} done`];
}

class CourseMap {
  constructor(lessons) {
    this.lessons = lessons;
    this.unstored = null; // a route that the browser could not keep
    this.routes = every(".hiv-route");
    for (const route of this.routes) this.offer(route);
    const group = document.querySelector(".hiv-routes");
    group?.setAttribute("role", "radiogroup");
    group?.setAttribute("aria-label", "Your route");
  }

  offer(route) {
    const name = route.querySelector("strong");
    const radio = make("input", { type: "radio", name: "route" });
    radio.addEventListener("change", () => {
      this.unstored = saveReader({ route: route.dataset.route }) ? null : route.dataset.route;
      this.show();
    });
    name.replaceWith(make("label", {}, radio, name.cloneNode(true)));
  }

  show() {
    const { route: stored, places } = loadReader();
    const chosen = this.routes.find((x) => x.dataset.route === (this.unstored ?? stored));
    for (const route of this.routes) {
      route.querySelector("input").checked = route === chosen;
      route.toggleAttribute("data-chosen", route === chosen);
    }
    for (const note of every(".hiv-route-note"))
      note.hidden = note.dataset.route !== chosen?.dataset.route;

    const lessons = this.lessons.map((lesson) => withProgress(lesson, places));
    const own = lessons.filter((x) => !chosen || x.routes.includes(chosen.dataset.route));
    const [now, next] = onward(own, places);
    for (const lesson of lessons) {
      const card = document.querySelector(`.hiv-lesson[data-page="${CSS.escape(lesson.page)}"]`);
      this.mark(card, lesson, chosen && own.includes(lesson));
    }
    if (lessons.length) this.lead(own, now, next);
    const begun = now && lessons.some(({ at }) => at !== null);
    document.querySelector(".hiv-resume")?.replaceChildren(begun ? this.button(own, now) : "");
  }

  /** `onRoute` is undefined until a route is chosen. */
  mark(card, lesson, onRoute) {
    card.toggleAttribute("data-done", lesson.allDone);
    card.toggleAttribute("data-on-route", onRoute === true);
    card.toggleAttribute("data-off-route", onRoute === false);
    const route = onRoute === undefined ? "" : onRoute ? "On your route" : "Not on your route";
    const parts = [make("span", {}, ...count(lesson)), make("span", {}, route)];
    card.querySelector(".hiv-count").replaceChildren(...parts);
  }

  button(own, now) {
    return linkTo(now, own.some(({ at }) => at !== null) ? "Continue with" : "Start with");
  }

  lead(own, now, next) {
    const host = document.querySelector(".hiv-onward");
    if (!now) {
      const why = own.length ? "You have finished every lesson" : "This copy has no lesson";
      host.replaceChildren(`${why} of your route.`);
      return;
    }
    const then = next && now.at !== null && make("a", { href: next.address }, next.title);
    host.replaceChildren(this.button(own, now), then ? make("span", {}, "After that: ", then) : "");
  }
}

export function startMap(lessons) {
  if (!Element.prototype.replaceChildren) return;
  const map = new CourseMap(lessons);
  const show = () => map.show();
  show();
  // The answers and the place may change on this page, in another tab, or behind the Back button.
  document.addEventListener("hiv-answers-replaced", show);
  document.addEventListener("visibilitychange", () => document.hidden || show());
  addEventListener("storage", show);
  addEventListener("pageshow", (event) => event.persisted && show());
}
