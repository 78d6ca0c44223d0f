// Drawing. A frame costs time for the rows and times in view, and none for the rest.

const colours = data.Colours, canvas = byId("chart"), pen = canvas.getContext("2d");
const placed = spans => spans.map(span => span.map(placeOf));

const lanes = data.Machines.map((m, row) => ({
  row, name: m.Name, forms: [m.Name, ...m.Short ?? []], unready: pairs(m.Unready), period: Number(m.Period),
  breaks: pairs(m.Breaks), downtime: pairs(m.Downtime), bars: [], instants: [],
  continues: m.Continues, profile: m.Profile, size: m.Profile ? 2 : 1,
}));

const jobs = data.Jobs.map((source, index) => {
  const job = {index, name: source.Name, short: source.Short ?? [], labels: source.Labels ?? [], due: source.Due, deadline: source.Deadline, end: source.End, why: source.Why, verdict: source.Verdict ?? "", trouble: source.Trouble};
  job.lateness = job.due === undefined ? 0n : BigInt(job.end) - BigInt(job.due);
  job.overdueFrom = job.lateness > 0 ? placeOf(Number(job.due)) : Infinity;
  job.bars = source.Bars.map(([row, start, end, step, fixed, setupTime, setup, pieces = [start, end]], operation) => {
    const bar = {
      job, operation, row, start, end, fixed, setupTime, text: data.Steps[step],
      left: placeOf(Number(start)), right: placeOf(Number(end)), setup: placed(pairs(setup)), pieces: placed(pairs(pieces)),
    };
    lanes[row][start === end ? "instants" : "bars"].push(bar);
    return bar;
  });
  job.last = job.bars.findLast(bar => bar.end === job.end);
  return job;
});
const bars = jobs.flatMap(job => job.bars), anyLate = jobs.some(job => job.lateness > 0);
bars.forEach((bar, number) => bar.number = number);

// A bar on a marked chain knows the jobs whose completion it sets.
const linksOf = chain => chain.slice(1).map((bar, i) => [chain[i], bar]), markedCauses = new Map();
for (const [index, ...numbers] of data.Chains ?? []) {
  const chain = jobs[index].chain = numbers.map(number => bars[number]);
  for (const bar of chain) (bar.drives ??= []).push(jobs[index]);
  for (const link of linksOf(chain)) markedCauses.set(link[1], link);
}
const criticalLinks = [...markedCauses.values()];

// chainOf returns the operations that set a job's completion, earliest first.
function chainOf(job) {
  const chain = new Set();
  for (let bar = job.last; bar && !chain.has(bar); bar = bars[bar.number - data.Causes[bar.number]]) chain.add(bar);
  return job.chain ?? [...chain].reverse();
}

// isMarked tells the bars of the highlighted job's chain or, without one, those of the objective's.
const isMarked = bar => view.job ? view.chain.has(bar.helps ?? bar) : view.critical && bar.drives;

const schemes = data.Schemes.map(s => ({...s, swatches: s.Swatches.map(([fill, middle, label, text]) => ({fill, middle, label, text}))}));
const classOf = bar => view.scheme.Classes[view.scheme.ByOperation ? bar.number : bar.job.index];
const swatchOf = bar => view.scheme.swatches[classOf(bar)];

// view is what the reader has chosen, and area is where the rows lie on the canvas.
const view = {left: 0, right: axisLength, job: null, chain: null, machine: null, hovered: null, critical: true, scheme: schemes.find(s => s.Name === data.Scheme)};
const area = {left: 0, right: 0, top: data.Dated ? 44 : 24, bottom: 0, rowHeight: 0, scroll: 0};

const perPixel = () => (view.right - view.left) / (area.right - area.left);
const placeAt = x => view.left + (x - area.left) * perPixel();
const xOf = place => Math.max(area.left - 4, Math.min(area.right + 4, area.left + (place - view.left) / perPixel()));
const topOf = row => area.top + lanes[row].at * area.rowHeight - area.scroll;
const middleOf = row => topOf(row) + area.rowHeight / 2;
const inset = () => Math.max(0.5, Math.round(area.rowHeight * 0.14));

// between returns the bars of a lane that touch a stretch of the axis, with their setups and blocked time.
function between(lane, left, right) {
  const all = lane.bars, startOf = bar => bar.setup[0]?.[0] ?? bar.left;
  return all.slice(search(all.length, i => all[i].reach >= left), search(all.length, i => startOf(all[i]) > right));
}

function setFont(size, weight = "") {
  pen.font = `${weight} ${size}px Helvetica, Arial, "Liberation Sans", sans-serif`;
}

const widthOf = text => pen.measureText(text).width;

function shorten(text, room) {
  if (widthOf(text) <= room) return text;
  const letters = [...text], cut = n => letters.slice(0, n).join("").trimEnd() + "…";
  return cut(search(letters.length, n => widthOf(cut(n + 1)) > room));
}

function abbreviate(job, room) {
  const whole = [job.name, ...job.short].find(text => widthOf(text) <= room);
  if (whole || job.short.length) return whole ?? "";
  const text = shorten(job.name, room);
  return text.length > 3 ? text : "";
}

function write(text, x, y, colour, align = "center") {
  Object.assign(pen, {fillStyle: colour, textAlign: align, textBaseline: "middle"});
  pen.fillText(text, x, y);
}

function fillSpan([left, right], top, height, fill) {
  pen.fillStyle = fill;
  pen.fillRect(xOf(left), top, xOf(right) - xOf(left), height);
}

function line(colour, width, dash, ...points) {
  Object.assign(pen, {strokeStyle: colour, lineWidth: width});
  pen.setLineDash(dash ? [dash] : []);
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
  pen.setLineDash([]);
}

function polygon(colour, ...points) {
  pen.fillStyle = colour;
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.fill();
}

function hatchingOn(ground, colour) {
  const tile = Object.assign(document.createElement("canvas"), {width: 4, height: 4}), ink = tile.getContext("2d");
  ink.fillStyle = ground;
  ink.fillRect(0, 0, 4, 4);
  ink.fillStyle = colour;
  for (let i = 0; i < 4; i++) ink.fillRect(i, 3 - i, 1, 1);
  return pen.createPattern(tile, "repeat");
}
const hatching = hatchingOn(colours.paper, colours.faintInk), setterHatching = hatchingOn("transparent", colours.ink);

// layOut fits the rows to the window.
function layOut() {
  const frame = byId("frame");
  area.rowHeight = rowHeightFor(frame.clientHeight, shown.size);
  const height = area.top + shown.size * area.rowHeight + 1;
  byId("rows").style.height = height + "px";
  resize(frame.clientWidth, Math.min(height, frame.clientHeight), devicePixelRatio);
  area.scroll = frame.scrollTop;
}

function resize(width, height, ratio) {
  Object.assign(canvas, {width: width * ratio, height: height * ratio});
  canvas.style.height = height + "px";
  pen.scale(ratio, ratio);
  setFont(12);
  area.names ??= lanes.reduce((widest, lane) => Math.max(widest, widthOf(lane.name)), Math.max(56, widthOf(data.Caption)));
  area.left = Math.ceil(Math.min(area.names, Math.max(80, width / 5))) + 12;
  Object.assign(area, {right: Math.max(area.left + 1, width - 42), bottom: height - 1});
}

// draw paints the rows that the area holds, and returns them.
function draw() {
  const rows = lanesInView().map(lane => ({row: lane.row, lane, bars: between(lane, view.left, view.right)}));
  let count = 0, taken = 0;
  for (const {bars} of rows) for (const bar of bars) count++, taken += bar.right - bar.left;
  const crowded = area.crowded = count > 1000 && taken / perPixel() < 2.5 * count;
  const shaded = crowded && !view.scheme.ColoursLoad;
  byId("key-load").hidden = !shaded;
  byId("key-critical").hidden = !view.job && !(data.Chains && view.critical);
  byId("key-critical").lastChild.textContent = view.job ? "Chain of " + view.job.name : data.ChainKey;
  byId("key-height").hidden = !crowded || shaded;

  drawNames(rows);
  const notches = drawAxis();
  pen.save();
  pen.beginPath();
  pen.rect(area.left, area.top, area.right - area.left, area.bottom - area.top);
  pen.clip();
  rows.forEach(drawClosed);
  drawGrid(notches, rows);
  if (view.critical && !view.job && !crowded) drawLinks(criticalLinks);
  for (const r of rows) {
    if (r.lane.profile) drawProfile(r.lane);
    else if (crowded) drawLoad(r); else drawBars([...r.bars, ...r.lane.instants]);
    drawLimits(r, crowded);
  }
  if (view.job) drawHighlight(view.job);
  if (data.Now) drawNow();
  if (view.hovered?.job && !crowded) outline(view.hovered, [view.hovered.left, view.hovered.right], 2.5);
  pen.restore();
  Object.assign(pen, {strokeStyle: colours.ruling, lineWidth: 1});
  pen.strokeRect(area.left - 0.5, area.top - 0.5, area.right - area.left + 1, area.bottom - area.top + 1);
  return rows;
}

// drawAxis labels the axis, and returns where its notches are.
function drawAxis() {
  const {notches, headings} = timeAxis(timeAt(view.left), timeAt(view.right), 6.2 * perPixel()), xs = [];
  let free = 0;
  setFont(11);
  for (const {t, text} of notches) {
    const x = xOf(placeOf(t)), half = widthOf(text) / 2 + 4;
    if (x < area.left - 0.5 || x - half < free || x + half > area.right + 14 || isFolded(t)) continue;
    write(text, x, area.top - 12, colours.faintInk);
    xs.push(Math.round(x) - 0.5);
    free = x + half;
  }
  setFont(12, "bold");
  headings.forEach(({t, text}, i) => {
    const left = Math.max(area.left, xOf(placeOf(t))), right = i + 1 < headings.length ? xOf(placeOf(headings[i + 1].t)) : area.right;
    const fitting = [text, text.replace(/ \S+$/, "")].find(form => widthOf(form) + 8 <= right - left);
    if (!fitting) return;
    write(fitting, (left + right) / 2, 11, colours.ink);
    line(colours.ruling, 1, 0, [left + 2, 21.5], [right - 2, 21.5]);
  });
  return xs;
}

function drawClosed({row, lane}) {
  const shade = (span, colour) => fillSpan(span, topOf(row), heightOf(lane), colour);
  const first = timeAt(view.left), last = timeAt(view.right), base = first - first % lane.period;
  const periods = lane.breaks.length ? (last - base) / lane.period : 0;
  if (periods * lane.breaks.length < area.right - area.left) {
    for (let n = 0; n < periods; n++) {
      for (const span of lane.breaks) shade(span.map(t => placeOf(base + n * lane.period + t)), colours.offShift);
    }
  }
  for (const span of placed(lane.unready)) shade(span, colours.offShift);
  for (const span of placed(lane.downtime)) shade(span, colours.downtime);
}

function drawGrid(notches, rows) {
  const upright = (x, colour, dash) => line(colour, 1, dash, [x, area.top], [x, area.bottom]);
  for (const x of notches) upright(x, colours.grid, 0);
  for (const {row} of rows.filter(({lane}) => !lane.continues)) {
    line(colours.grid, 1, 0, [area.left, topOf(row) - 0.5], [area.right, topOf(row) - 0.5]);
  }
  for (const {place} of folds) {
    const span = [place, place + data.FoldRoom];
    fillSpan(span, area.top, area.bottom - area.top, colours.offShift);
    if (data.FoldRoom > 5 * perPixel()) for (const edge of span) upright(Math.round(xOf(edge)) - 0.5, colours.ruling, 3);
  }
}

// drawLinks joins pairs of operations that are on different machines.
function drawLinks(links) {
  links.forEach(([a, b]) => {
    if (a.row === b.row || !isShown(a) || !isShown(b) || b.left < view.left || a.right > view.right) return;
    const x = xOf(Math.min(a.right, b.left));
    line(colours.ink, 1, 2, [x, middleOf(a.row)], [x, middleOf(b.row)], [xOf(b.left), middleOf(b.row)]);
  });
}

function outline(bar, [left, right], width) {
  const x = xOf(left), y = topOf(bar.row) + inset(), w = xOf(right) - x, h = area.rowHeight - 2 * inset();
  Object.assign(pen, {strokeStyle: colours.ink, fillStyle: colours.ink, lineWidth: Math.min(width, area.rowHeight / 8)});
  if (w < 10 && bar !== view.hovered) { // thick sides would leave nothing of its colour
    for (const edge of [y, y + h]) pen.fillRect(x, edge - pen.lineWidth / 2, w, pen.lineWidth);
    pen.lineWidth = 0.4;
  }
  pen.strokeRect(x, y, w, h);
}

function underline(row, span) {
  const height = Math.min(3, area.rowHeight / 4);
  fillSpan(span, topOf(row) + area.rowHeight - Math.max(height, inset() - 1.5), height, colours.alarm);
}

// drawBars draws in layers, so that no bar hides a mark.
function drawBars(all) {
  const bars = all.filter(isShown);
  bars.forEach(drawBlocked);
  bars.forEach(drawBar);
  new Set(bars.map(bar => bar.run).filter(Boolean)).forEach(drawRun);
}

function drawBar(bar) {
  const {job} = bar, {fill, middle, label} = swatchOf(bar), top = topOf(bar.row) + inset(), height = area.rowHeight - 2 * inset();
  if (bar.start === bar.end) {
    const x = xOf(bar.left), wedge = (colour, r) => polygon(colour, [x - r, top - 0.8 * r], [x + r, top - 0.8 * r], [x, top + r]);
    if (bar.left < view.left || bar.left > view.right) return;
    wedge(colours.ink, Math.min(7, height));
    wedge(fill, Math.min(7, height) * 0.7);
    return;
  }
  for (const span of bar.setup) fillSpan(span, top + height / 6, height * 2 / 3, hatching);
  if (bar.run) return drawShare(bar);
  if (bar.pieces.length > 1) fillSpan([bar.pieces[0][1] - perPixel(), bar.pieces.at(-1)[0] + perPixel()], top + height * 0.44, height * 0.12, fill);
  let widest = [0, 0];
  for (const piece of bar.pieces) {
    const left = xOf(piece[0]), right = xOf(piece[1]), gap = Math.min(0.5, (right - left) / 8), side = Math.min(7, right - left, height / 2);
    const width = Math.max(job === view.job ? 2 : 0.5, right - left - 2 * gap);
    pen.fillStyle = fill;
    pen.fillRect(left + gap, top, width, height);
    pen.fillStyle = middle;
    if (middle !== fill && height >= 8) pen.fillRect(left + gap, top + height / 5, width, height * 0.6);
    if (bar.sets) fillSpan(piece, top, height, setterHatching);
    if (bar.relieves && piece === bar.pieces[0]) drawRelief(bar, Math.min(5, right - left, height / 2));
    if (bar.fixed) polygon(label, [left, top], [left + side, top], [left, top + side]);
    if (piece[1] > job.overdueFrom) underline(bar.row, [Math.max(piece[0], job.overdueFrom), piece[1]]);
    if (isMarked(bar)) outline(bar, piece, 1.8);
    if (right - left > widest[1] - widest[0]) widest = [left, right];
  }
  if (!bar.sets) drawLabel(bar, Math.max(area.left, widest[0]), Math.min(area.right, widest[1]), height);
}

function drawLabel(bar, left, right, height) {
  const room = right - left - 4, x = (left + right) / 2, y = middleOf(bar.row) + 0.5;
  if (height < 9 || room < 7) return;
  setFont(10);
  const {label} = swatchOf(bar), {Step = "", Name = ""} = bar.text;
  const machine = bar.helps && lanes[bar.helps.row].name;
  const second = height >= 26 && (machine ? ["at " + machine, machine] : [`${Step} ${Name}`.trim(), Name, Step]).find(text => text && widthOf(text) <= room);
  setFont(Math.min(11, height - 1));
  const name = abbreviate(bar.job, room);
  if (!name) {
    setFont(10);
    pen.save();
    pen.transform(0, -1, 1, 0, x + 0.5, y);
    write(abbreviate(bar.job, height - 4), 0, 0, label);
    pen.restore();
    return;
  }
  write(name, x, second ? y - 6 : y, label);
  if (second) {
    setFont(10);
    write(second, x, y + 7, label);
  }
}

// drawLoad shades a row by how busy its machine is, where operations are too small to draw.
function drawLoad({row, bars}) {
  const cell = 3 * perPixel(), n = Math.ceil((view.right - view.left) / cell);
  const busy = new Float32Array(n), late = new Float32Array(n), critical = new Float32Array(n);
  const work = view.scheme.ColoursLoad && view.scheme.swatches.map(() => new Float32Array(n));
  const cover = (cells, start, end) => {
    const left = Math.max(0, (start - view.left) / cell), right = Math.min(n, (end - view.left) / cell);
    for (let i = Math.floor(left); i < right && left < right; i++) cells[i] += Math.min(right, i + 1) - Math.max(left, i);
  };
  for (const bar of bars) {
    if (bar.run && bar !== bar.run.bars[0]) continue;
    for (const [left, right] of bar.setup) cover(busy, left, right);
    if (work) for (const [left, right] of [...bar.setup, ...bar.pieces]) cover(work[classOf(bar)], left, right);
    for (const [left, right] of bar.pieces) {
      cover(busy, left, right);
      cover(late, Math.max(left, bar.job.overdueFrom), right);
      if (isMarked(bar)) cover(critical, left, right);
    }
  }
  const eachRun = (level, paint) => {
    for (let start = 0, end = 1; start < n; start = end++) {
      while (end < n && level(end) === level(start)) end++;
      if (level(start)) paint([view.left + start * cell, view.left + end * cell], level(start));
    }
  };
  const load = i => Math.max(0, Math.ceil(Math.min(1, busy[i]) * 5 - 1e-4)) / 5, top = topOf(row) + inset(), height = area.rowHeight - 2 * inset();
  if (work) { // each cell has the colour of most of its work, and its height shows the load
    const most = busy.map((_, i) => work.reduce((best, cells, k) => cells[i] > work[best][i] ? k : best, 0));
    view.scheme.swatches.forEach(({fill}, k) =>
      eachRun(i => most[i] === k ? load(i) : 0, (span, share) => fillSpan(span, top + (1 - share) * height, share * height, fill)));
  } else {
    eachRun(load, (span, share) => fillSpan(span, top, height, colours.loaded + Math.round(255 * share).toString(16)));
  }
  eachRun(i => +(late[i] > busy[i] / 2), span => underline(row, span));
  eachRun(i => +(critical[i] > 0), span => fillSpan(span, middleOf(row) - 2, 4, colours.ink));
}

function drawHighlight(job) {
  fillSpan([view.left, view.right], area.top, area.bottom - area.top, colours.paper + "cc"); // veils the rest
  const chain = [...view.chain];
  const route = job.bars.flatMap(bar => (bar.after ?? job.bars.slice(bar.operation - 1, bar.operation)).map(other => [other, bar]));
  drawLinks([...route, ...linksOf(chain)]);
  pen.globalAlpha = 0.55; // the other jobs' work that it waits for
  drawBars(chain.filter(bar => bar.job !== job));
  pen.globalAlpha = 1;
  drawBars(job.bars.flatMap(bar => [bar, ...bar.with ?? []]));
  drawMoment(job.deadline, "Deadline", colours.ink, 0, area.top + 17);
  drawMoment(job.due, "Due", job.lateness > 0 ? colours.alarm : colours.ink, 5, area.top);
}

const drawNow = () => drawMoment(data.Now, "Now", colours.present, 0, area.bottom - 16);

// drawMoment rules the rows at a time, if there is one in view, and tags the line at a height.
function drawMoment(time, text, colour, dash, top) {
  const place = placeOf(Number(time));
  if (!(place >= view.left && place <= view.right)) return;
  const x = Math.round(xOf(place)), width = Math.max(32, 7 * text.length), left = Math.min(x, area.right - width);
  line(colours.paper, 4, dash, [x, area.top], [x, area.bottom]);
  line(colour, 2, dash, [x, area.top], [x, area.bottom]);
  pen.fillStyle = colour;
  pen.fillRect(left, top, width, 16);
  setFont(11, "bold");
  write(text, left + width / 2, top + 9, colours.paper);
}
