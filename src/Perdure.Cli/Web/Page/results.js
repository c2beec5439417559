// Runs one request at a time, and shows its progress and its report.

import { inShort, run, Problem } from "./api.js";

const [report, progress, status, interval, stop, problem, empty, save, glance, announcement] =
  ["report", "progress", "status", "interval", "stop", "problem", "empty", "save-report", "glance", "announcement"].map((id) => document.getElementById(id));
let request, widest;

function setBusy(isBusy) {
  report.ariaBusy = String(isBusy);
  progress.hidden = stop.hidden = !isBusy;
  progress.removeAttribute("value");
  interval.hidden = true;
}

function showProgress({ done, status: words, loss_probability: loss }) {
  if (done !== undefined) progress.value = done;
  status.textContent = `Running: ${words}`;
  if (!(loss?.low > 0 && loss.high > loss.low)) return;

  // The track is the widest interval of this run, on a log scale.
  const width = Math.log(loss.high / loss.low);
  widest = Math.max(widest, width);
  interval.hidden = false;
  interval.firstElementChild.style.width = `${(100 * width) / widest}%`;
}

function showReport(html) {
  // The server has escaped all text in its report, and the page's policy would run no script in it anyway.
  report.innerHTML = html.slice(html.indexOf("<article"), html.lastIndexOf("</article>") + "</article>".length);
  report.classList.remove("stale");

  // Here that option is a tab.
  for (const option of report.querySelectorAll("li .unbroken")) {
    if (option.textContent === "--sensitivity") option.textContent = "“What moves it”";
  }
  results.html = html;
  save.disabled = false;
  glance.textContent = report.querySelector(".alert, .lead").textContent;
  glance.hidden = false;
}

export const results = {
  html: null,

  // What is shown no longer answers what is asked.
  cancel() {
    request?.abort();
    setBusy(false);
    report.classList.add("stale");
    save.disabled = true;
    status.textContent = problem.textContent = "";
    empty.hidden = true;
  },

  clear(hint = "") {
    this.cancel();
    report.replaceChildren();
    glance.hidden = true;
    empty.textContent = hint;
    empty.hidden = !hint;
  },

  fail(message) {
    this.cancel();
    problem.textContent = glance.textContent = message;
    glance.hidden = false;
    if (report.hasChildNodes()) status.textContent = "The figures below are from before the last change.";
  },

  // Shows each request's report in turn. Resolves to whether all were shown; a Problem is thrown.
  async show(command, ...bodies) {
    this.cancel();
    const { signal } = (request = new AbortController());
    const start = performance.now();
    status.textContent = "Running…";
    widest = 0;
    try {
      for (const body of bodies) {
        setBusy(true);
        try {
          showReport((await run(command, { ...body, format: "html" }, signal, showProgress)).result);
        } catch (error) {
          // A very large system can be too slow for the rough answer, and still get the precise one.
          if (error.key !== "max-time" || body === bodies.at(-1)) throw error;
        }
      }
    } catch (error) {
      if (signal.aborted) return false;
      if (error instanceof Problem) this.fail(command === "compare" ? error.message : inShort(error));
      throw error;
    }
    setBusy(false);
    status.textContent = `Done in ${((performance.now() - start) / 1000).toFixed(1)} s`;
    announcement.textContent = glance.textContent;
    return true;
  },
};

stop.addEventListener("click", () => {
  request.abort();
  setBusy(false);
  status.textContent = report.classList.contains("stale") ? "Stopped." : "Stopped. These are the first, rough figures.";
});

// On a phone the answer follows the form down the screen, until the results themselves come into view.
new IntersectionObserver(([{ isIntersecting }]) => glance.classList.toggle("away", isIntersecting), { rootMargin: "0px 0px -35% 0px" }).observe(document.getElementById("results"));
