// The controls. Names reach the page only as text nodes, never as markup.

function element(tag, properties, ...children) {
  const e = Object.assign(document.createElement(tag), properties);
  e.append(...children);
  return e;
}

let drawing = false;
function redraw() {
  if (drawing) return;
  drawing = true;
  requestAnimationFrame(() => {
    drawing = false;
    draw();
  });
}

// show moves the view, keeping it on the axis and wide enough for floating point.
function show(left, length) {
  length = Math.min(axisLength, Math.max(length, 4, Number(data.To) * 1e-12));
  view.left = Math.max(0, Math.min(left, axisLength - length));
  view.right = view.left + length;
  const [first, last] = length < axisLength ? [view.left, view.right].map(place => Math.round(timeAt(place))) : [data.From, data.To];
  byId("range").textContent = `${momentOf(first)} to ${data.Dated ? momentOf(last) : lengthOf(last)}`;
  hover(null);
  redraw();
}

const shownLength = () => view.right - view.left;

function zoom(factor, around = (view.left + view.right) / 2) {
  const share = (around - view.left) / shownLength(), length = Math.max(4, shownLength() / factor);
  show(around - share * length, length);
}

function verdict(job) {
  if (job.broken) return element("small", {className: "late"}, "breaks a limit");
  const by = lengthOf(job.lateness);
  if (job.lateness > 0) return element("small", {className: "late"}, data.Symbol ? by + " late" : "late by " + by);
  return element("small", {}, job.due === undefined ? "" : "on time");
}

// barAt returns the operation under the pointer, or the nearest within a few pixels.
function barAt({offsetX: x, offsetY: y}) {
  const lane = lanes[rowAt(y)], place = placeAt(x), reach = 4 * perPixel();
  if (!lane || y < area.top || x < area.left || x > area.right) return null;
  const distance = bar => Math.max(0, (bar.setup[0]?.[0] ?? bar.left) - place, place - (bar.blocked?.[1] ?? bar.right));
  const instant = y < middleOf(rowAt(y)) && lane.instants.find(bar => distance(bar) <= reach);
  const bar = instant || between(lane, place - reach, place + reach).sort((a, b) => distance(a) - distance(b))[0];
  return bar?.run?.bars.find(member => y >= shareOf(member).top) ?? bar ?? null;
}

// chainNote says why a bar is marked.
function chainNote({drives}) {
  if (!drives) return "";
  if (data.OnlyMakespan) return "on the critical path";
  const more = drives.length > 3 ? ` and ${drives.length - 3} more` : "";
  return "sets the completion of " + drives.slice(0, 3).map(job => job.name).join(", ") + more;
}

function details(shown) {
  const bar = shown.helps ?? shown;
  const {job, text} = bar, position = `${bar.operation + 1} of ${job.bars.length}`;
  const facts = [
    ["Step", text.Step],
    ["Operation", text.Name ? `${text.Name} (${position})` : position],
    ["Family", text.Family],
    ["Machine", lanes[bar.row].name],
    ["Start", momentOf(bar.start)],
    ["End", momentOf(bar.end)],
    [bar.pieces.length > 1 ? "With pauses" : "Duration", lengthOf(BigInt(bar.end) - BigInt(bar.start))],
    ["Setup", bar.setupTime && lengthOf(bar.setupTime)],
    ...ruleFacts(bar),
    ["Job complete", momentOf(job.end)],
    ["Due", job.due !== undefined && momentOf(job.due)],
    ["Deadline", job.deadline !== undefined && momentOf(job.deadline)],
    ...[...job.labels, ...text.Labels ?? []].map(label => [label.Name, label.Value]),
    ["Note", [chainNote(bar), bar.fixed && "fixed"].filter(Boolean).join(", ")],
  ].filter(([, value]) => value);
  const list = facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  return [element("b", {}, job.name), " ", verdict(job), element("dl", {}, ...list)];
}

function hover(bar, event) {
  const tip = byId("tip");
  if (bar !== view.hovered) {
    view.hovered = bar;
    if (bar) tip.replaceChildren(...details(bar));
    if (!area.crowded) redraw(); // there is no bar to outline, and such a frame is the dearest
  }
  tip.hidden = !bar;
  canvas.style.cursor = bar ? "pointer" : "grab";
  if (!bar) return;
  const beside = (at, size, room) => Math.max(0, at + 16 + size <= room ? at + 16 : at - 16 - size) + "px";
  tip.style.left = "0"; // so that it is measured unsqueezed
  tip.style.left = beside(event.clientX, tip.offsetWidth, innerWidth);
  tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight);
}

// The list holds the latest jobs first, and a search reaches those that it has no room for.
const maxListed = 200, overdueBy = job => Math.max(0, Number(job.lateness));
const byLateness = [...jobs].sort((a, b) => !!b.broken - !!a.broken || overdueBy(b) - overdueBy(a));
let listed = [];

const sample = ({fill, middle}) => element("i", {style: `background: linear-gradient(${fill} 25%, ${middle} 0 75%, ${fill} 0)`});

// colour paints the chart by a scheme. With colours by job, the list of jobs is the legend.
function colour(scheme) {
  view.scheme = scheme;
  const keys = scheme.swatches.filter(swatch => swatch.text);
  byId("swatches").replaceChildren(...keys.map(swatch => element("li", {}, sample(swatch), swatch.text)));
  byId("swatches").hidden = !keys.length;
  listJobs();
  redraw();
}

function listJobs() {
  const wanted = byId("find").value.trim().toLowerCase();
  const has = text => text.toLowerCase().includes(wanted), labelled = labels => labels?.some(label => has(label.Value));
  const found = byLateness.filter(job => has(job.name) || labelled(job.labels) || job.bars.some(bar => labelled(bar.text.Labels)));
  found.sort((a, b) => (b.name.toLowerCase() === wanted) - (a.name.toLowerCase() === wanted));
  listed = found.slice(0, maxListed);
  byId("jobs").replaceChildren(...listed.map(job => element(
    "button", {title: [job.name, ...job.labels.map(label => `${label.Name}: ${label.Value}`)].join("\n"),
      ariaPressed: job === view.job, onclick: () => reveal(job === view.job ? null : job)},
    sample(swatchOf(job.bars[0])), element("span", {}, job.name), verdict(job))));
  const note = found.length > maxListed ? `${(found.length - maxListed).toLocaleString("en")} more: search to find them` : "No such job";
  if (found.length > maxListed || !found.length) byId("jobs").append(element("p", {}, note));
}

function highlight(job) {
  view.job = job;
  listed.forEach((other, i) => byId("jobs").children[i].ariaPressed = other === job);
  redraw();
}

// reveal highlights a job, and brings it into view if it is outside or too small to see.
function reveal(job) {
  highlight(job);
  if (!job) return;
  const left = job.bars[0].left, right = job.bars.at(-1).right, length = Math.max(4, right - left);
  if (right < view.left || left > view.right || length < shownLength() / 20) show(left - length / 2, 2 * length);
}

let drag = null;
canvas.onpointerdown = event => {
  if (event.button !== 0) return;
  drag = {x: event.clientX, y: event.clientY, left: view.left, scroll: area.scroll, moved: false};
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = event => {
  if (!drag) return hover(barAt(event), event);
  const dx = event.clientX - drag.x, dy = event.clientY - drag.y;
  if (!(drag.moved ||= Math.hypot(dx, dy) > 4)) return;
  byId("frame").scrollTop = drag.scroll - dy;
  show(drag.left - dx * perPixel(), shownLength());
};
canvas.onpointerup = event => {
  if (drag && !drag.moved) {
    const bar = barAt(event);
    highlight(bar && bar.job !== view.job ? bar.job : null);
    hover(bar, event);
  }
  drag = null;
};
canvas.onpointercancel = () => drag = null;
canvas.onpointerleave = event => {
  if (event.pointerType !== "touch") hover(null); // a tap's details stay until the next
};
canvas.addEventListener("wheel", event => {
  if (event.offsetX < area.left) return; // over the names, the wheel scrolls the rows
  event.preventDefault();
  view.pointer = event.offsetY;
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    show(view.left + (event.deltaX || event.deltaY) * unit * perPixel(), shownLength());
  } else {
    zoom(2 ** (-event.deltaY * unit / (event.ctrlKey ? 60 : 240)), placeAt(event.offsetX));
  }
}, {passive: false});

const keys = {
  "+": () => zoom(2),
  "=": () => zoom(2),
  "-": () => zoom(0.5),
  "0": () => show(0, axisLength),
  "ArrowLeft": () => show(view.left - shownLength() / 5, shownLength()),
  "ArrowRight": () => show(view.left + shownLength() / 5, shownLength()),
  "Escape": () => highlight(null),
};
onkeydown = event => {
  if (event.target !== byId("find") && event.target !== byId("scheme") && !event.ctrlKey && !event.metaKey && !event.altKey) keys[event.key]?.();
};
byId("in").onclick = keys["+"];
byId("out").onclick = keys["-"];
byId("all").onclick = keys["0"];
byId("critical").onchange = event => {
  view.critical = event.target.checked;
  redraw();
};
byId("scheme").append(...schemes.map(scheme => element("option", {selected: scheme === view.scheme}, scheme.Name)));
byId("scheme").onchange = event => colour(schemes[event.target.selectedIndex]);
byId("find").oninput = listJobs;
byId("find").onkeydown = event => {
  if (event.key === "Enter") reveal(listed[0] ?? null);
};
byId("frame").onscroll = redraw;
new ResizeObserver(redraw).observe(byId("frame"));

for (const [name, colour] of Object.entries(colours)) document.documentElement.style.setProperty("--" + name, colour);
for (const [name, used] of Object.entries({
  critical: data.Chains,
  setup: bars.some(bar => bar.setupTime),
  pause: bars.some(bar => bar.pieces.length > 1),
  fixed: bars.some(bar => bar.fixed),
  instant: lanes.some(lane => lane.instants.length),
  run: bars.some(bar => bar.run),
  blocked: bars.some(bar => bar.blocked),
  booked: bars.some(bar => bar.booked),
  deadline: jobs.some(job => job.deadline !== undefined),
  broken: jobs.some(job => job.broken),
  closed: lanes.some(lane => lane.breaks.length || lane.unready.length),
  downtime: lanes.some(lane => lane.downtime.length),
  fold: folds.length,
})) byId("key-" + name).hidden = !used;
colour(view.scheme);
show(0, axisLength);
