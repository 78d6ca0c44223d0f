// The list beside the chart: finding jobs and machines, and bringing them into view.

// The list holds the declined and the latest jobs first, and a search reaches those that it has no room for.
const maxListed = 200, overdueBy = job => Math.max(0, Number(job.lateness));
const byLateness = [...jobs].sort((a, b) => !b.last - !a.last || !!b.broken - !!a.broken || overdueBy(b) - overdueBy(a) || !!b.trouble - !!a.trouble);
const listed = {jobs: [], lanes: []};

const sample = ({fill, middle}) => element("i", {style: `background: linear-gradient(${fill} 25%, ${middle} 0 75%, ${fill} 0)`});
const jobSample = job => view.scheme.ByOperation || !job.last ? "" : sample(view.scheme.swatches[view.scheme.Classes[job.index]]);

// colour paints the chart by a scheme. With colours by job, the list of jobs is the legend.
function colour(scheme) {
  view.scheme = scheme;
  const keys = scheme.swatches.filter(swatch => swatch.text);
  byId("swatches").replaceChildren(...keys.map(swatch => element("li", {}, sample(swatch), swatch.text)));
  byId("swatches").hidden = !keys.length;
  listJobs();
  redraw();
}

const wantedText = () => byId("find").value.trim().toLowerCase();
const isWanted = ({name}) => name.toLowerCase() === wantedText();

function listJobs() {
  const wanted = wantedText(), exactFirst = found => [...found.filter(isWanted), ...found.filter(one => !isWanted(one))];
  const has = text => text.toLowerCase().includes(wanted), labelled = labels => labels?.some(label => has(label.Value));
  const found = byLateness.filter(job => has(job.name) || labelled(job.labels) || job.bars.some(bar => labelled(bar.text.Labels)));
  listed.jobs = exactFirst(found).slice(0, maxListed);
  listed.lanes = exactFirst(lanes.filter(lane => wanted && !lane.continues && has(lane.name))).slice(0, maxListed);
  byId("jobs").replaceChildren(...listed.jobs.map(job => element(
    "button", {title: [job.name, ...job.labels.map(label => `${label.Name}: ${label.Value}`)].join("\n"),
      ariaPressed: job === view.job, onclick: () => reveal(job === view.job ? null : job)},
    jobSample(job), element("span", {}, job.name), verdict(job))));
  byId("machines").replaceChildren(...listed.lanes.map(lane => element(
    "button", {onclick: () => revealLane(lane)}, element("span", {}, lane.name), element("small", {}, "row"))));
  byId("list").append(...(firstIsLane() ? ["machines", "jobs"] : ["jobs", "machines"]).map(byId));
  if (found.length > maxListed) byId("jobs").append(element("p", {}, `${(found.length - maxListed).toLocaleString("en")} more: search to find them`));
  if (!found.length && !listed.lanes.length) byId("jobs").append(element("p", {}, "No such job or machine"));
}

const firstIsLane = () => listed.lanes.length > 0 && !listed.jobs.some(isWanted) && (isWanted(listed.lanes[0]) || !listed.jobs.length);
const revealFirst = () => firstIsLane() ? revealLane(listed.lanes[0]) : reveal(listed.jobs[0] ?? null);

// filterRows shows the rows whose names hold one of the texts that the reader has typed, between commas.
function filterRows() {
  const texts = byId("only").value.toLowerCase().split(",").map(text => text.trim()).filter(Boolean);
  showLanes(lane => !texts.length || texts.some(text => lane.name.toLowerCase().includes(text)));
  view.narrowed = false;
  hover(null);
  redraw();
}

function highlight(job) {
  if (view.narrowed && !job) filterRows();
  Object.assign(view, {job, chain: job && new Set(chainOf(job)), machine: null});
  listed.jobs.forEach((other, i) => byId("jobs").children[i].ariaPressed = other === job);
  hover(null);
  explain(job);
  redraw();
}

// explain says where the highlighted job's time goes.
function explain(job) {
  byId("why").hidden = !job;
  if (!job) return;
  if (!job.last) return byId("why").replaceChildren(element("b", {}, job.name), " is declined: none of its work is planned.");
  if (!job.why) return byId("why").replaceChildren("The page has no room to say where every job's time goes. For this one, run jobshop why.");
  const {Flow, Parts = [], Advice = ""} = job.why;
  const rows = Parts.map(([name, time, detail]) => element("tr", {style: `--share: ${100 * time / Flow}%`},
    element("td", {}, name, element("small", {}, detail)), element("td", {}, lengthOf(time))));
  byId("why").replaceChildren(element("b", {}, job.name), ` takes ${lengthOf(Flow)}`, element("table", {}, ...rows), element("p", {}, Advice));
  byId("list").scrollTop = 0;
}

// reveal highlights a job and brings it into view. If the window cannot hold all its rows at once, the
// others make way: first those that its chain does not touch, and then all.
function reveal(job) {
  filterRows();
  highlight(job);
  if (!job?.last) return;
  const left = job.bars.reduce((least, bar) => Math.min(least, bar.left), Infinity), right = job.last.right, length = Math.max(4, right - left);
  if (left < view.left || right > view.right || length < shownLength() / 20) show(left - length / 2, 2 * length);
  const own = job.bars.flatMap(bar => [bar, ...bar.with ?? []]);
  for (const kept of [[...own, ...view.chain], own]) {
    if (scrollToLanes(own.map(bar => lanes[bar.row]))) return;
    const rows = new Set(kept.map(bar => bar.row));
    showLanes(lane => rows.has(lane.row));
    view.narrowed = true;
  }
  scrollToLanes([lanes[job.bars[0].row]]);
}

function revealLane(lane) {
  highlight(null);
  if (lane.at === undefined) byId("only").value = "";
  filterRows();
  view.machine = lane;
  scrollToLanes([lane]);
}

// scrollToLanes brings lanes into view, and reports whether all are shown and the window holds them together.
function scrollToLanes(wanted) {
  if (wanted.some(lane => lane.at === undefined)) return false;
  layOut();
  const top = wanted.reduce((least, lane) => Math.min(least, topOf(lane.row)), Infinity);
  const bottom = wanted.reduce((most, lane) => Math.max(most, topOf(lane.row) + heightOf(lane)), -Infinity);
  if (top < area.top || bottom > area.bottom) byId("frame").scrollTop += (top + bottom - area.top - area.bottom) / 2;
  return bottom - top <= area.bottom - area.top;
}
