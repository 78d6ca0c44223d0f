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
    layOut();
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

const verdict = job => element("small", {className: job.trouble ? "late" : ""}, job.verdict);

// barAt returns the operation under the pointer, or the nearest within a few pixels.
function barAt({offsetX: x, offsetY: y}) {
  const lane = laneAt(y), place = placeAt(x), reach = 4 * perPixel();
  if (!lane || y < area.top || x < area.left || x > area.right) return null;
  if (lane.profile) return readingAt(lane, place);
  const distance = bar => Math.max(0, (bar.setup[0]?.[0] ?? bar.left) - place, place - (bar.blocked?.[1] ?? bar.right));
  const instant = y < middleOf(lane.row) && lane.instants.find(bar => distance(bar) <= reach);
  const bar = instant || between(lane, place - reach, place + reach).sort((a, b) => distance(a) - distance(b))[0];
  return bar?.run?.bars.find(member => y >= shareOf(member).top) ?? bar ?? null;
}

// chainNote says why a bar is marked.
function chainNote(bar) {
  if (view.chain?.has(bar)) return "sets the completion of " + view.job.name;
  const {drives} = bar;
  if (!drives) return "";
  if (data.OnlyMakespan) return "on the critical path";
  const more = drives.length > 3 ? ` and ${drives.length - 3} more` : "";
  return "sets the completion of " + drives.slice(0, 3).map(job => job.name).join(", ") + more;
}

function factList(facts) {
  return element("dl", {}, ...facts.filter(([, value]) => value).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
}

function details(hovered) {
  if (!hovered.job) return [element("b", {}, hovered.lane.name), factList(readingFacts(hovered))];
  const bar = hovered.helps ?? hovered;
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
    ["Due", job.due !== undefined && endOf(job.due)],
    ["Deadline", job.deadline !== undefined && endOf(job.deadline)],
    ...[...job.labels, ...text.Labels ?? []].map(label => [label.Name, label.Value]),
    ["Note", [chainNote(bar), bar.fixed && "fixed"].filter(Boolean).join(", ")],
  ];
  return [element("b", {}, job.name), " ", verdict(job), factList(facts)];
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

let drag = null, clicked = null;
canvas.onpointerdown = event => {
  if (event.button !== 0) return;
  drag = {x: event.clientX, y: event.clientY, left: view.left, scroll: area.scroll, moved: false};
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = event => {
  if (!drag) return hover(barAt(event), event);
  const dx = event.clientX - drag.x, dy = event.clientY - drag.y;
  if (!(drag.moved ||= Math.hypot(dx, dy) > (event.pointerType === "touch" ? 10 : 4))) return;
  byId("frame").scrollTop = drag.scroll - dy;
  show(drag.left - dx * perPixel(), shownLength());
};
canvas.onpointerup = event => {
  if (drag && !drag.moved) {
    const bar = barAt(event), again = bar === clicked && bar?.job === view.job;
    clicked = bar;
    highlight(!again && bar?.job || null);
    hover(again && event.pointerType === "touch" ? null : bar, event);
  }
  drag = null;
};
canvas.onpointercancel = () => drag = null;
canvas.onpointerleave = event => {
  if (event.pointerType !== "touch") hover(null); // a tap's details stay until the reader does anything else
};
canvas.addEventListener("wheel", event => {
  if (event.offsetX < area.left) return; // over the names, the wheel scrolls the rows
  event.preventDefault();
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    show(view.left + (event.deltaX || event.deltaY) * unit * perPixel(), shownLength());
  } else {
    zoom(2 ** (-event.deltaY * unit / (event.ctrlKey ? 60 : 240)), placeAt(event.offsetX));
  }
}, {passive: false});

function showAll() {
  byId("only").value = "";
  filterRows();
  show(0, axisLength);
}

const scrollRows = rows => byId("frame").scrollTop += rows * area.rowHeight;
const keys = {
  "+": () => zoom(2),
  "=": () => zoom(2),
  "-": () => zoom(0.5),
  "0": showAll,
  "ArrowLeft": () => show(view.left - shownLength() / 5, shownLength()),
  "ArrowRight": () => show(view.left + shownLength() / 5, shownLength()),
  "ArrowUp": () => scrollRows(-3),
  "ArrowDown": () => scrollRows(3),
  "Escape": () => {
    byId("find").value = "";
    highlight(null);
    listJobs();
  },
};

// A field of text keeps the keys until Enter or Escape, and the choice of colours keeps up and down.
let pointing = false;
onkeydown = event => {
  const {key, target} = event, typing = target.type === "search";
  pointing = false;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (typing && key !== "Enter" && key !== "Escape") return;
  if (target === byId("scheme") && (key === "ArrowUp" || key === "ArrowDown")) return;
  if (typing) canvas.focus({preventScroll: true});
  if (target === byId("find") && key === "Enter") revealFirst();
  if (!Object.hasOwn(keys, key)) return;
  event.preventDefault();
  keys[key]();
};
onpointerdown = event => {
  pointing = true;
  if (event.target !== canvas) hover(null);
};
byId("in").onclick = keys["+"];
byId("out").onclick = keys["-"];
byId("all").onclick = keys["0"];
byId("only").oninput = filterRows;
byId("critical").onchange = event => {
  view.critical = event.target.checked;
  redraw();
};
byId("scheme").append(...schemes.map(scheme => element("option", {selected: scheme === view.scheme}, scheme.Name)));
byId("scheme").onchange = event => {
  colour(schemes[event.target.selectedIndex]);
  if (pointing) canvas.focus({preventScroll: true}); // or the up and down arrows would go on changing the colours
};
byId("find").oninput = listJobs;
byId("frame").onscroll = () => {
  hover(null);
  redraw();
};
new ResizeObserver(redraw).observe(byId("frame"));

for (const [name, colour] of Object.entries(colours)) document.documentElement.style.setProperty("--" + name, colour);
for (const [name, used] of Object.entries({
  overdue: anyLate,
  setup: bars.some(bar => bar.setupTime),
  pause: bars.some(bar => bar.pieces.length > 1),
  fixed: bars.some(bar => bar.fixed),
  instant: lanes.some(lane => lane.instants.length),
  run: bars.some(bar => bar.run),
  blocked: bars.some(bar => bar.blocked),
  booked: bars.some(bar => bar.booked),
  deadline: jobs.some(job => job.deadline !== undefined),
  broken: jobs.some(job => job.broken),
  setter: bars.some(bar => bar.with?.some(help => help.sets)),
  relief: bars.some(bar => bar.with?.some(help => help.relieves)),
  capacity: lanes.some(({profile}) => profile && !profile.IsStock),
  stock: lanes.some(({profile}) => profile?.IsStock),
  excess: lanes.some(({profile}) => profile?.Steps.some(([, value, limit]) => isWrong({value, limit}))),
  closed: lanes.some(lane => lane.breaks.length || lane.unready.length),
  downtime: lanes.some(lane => lane.downtime.length),
  fold: folds.length,
})) byId("key-" + name).hidden = !used;
showLanes(() => true);
colour(view.scheme);
show(0, axisLength);
