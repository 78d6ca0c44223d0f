// Helpers, ovens and hard limits: what they add to the bars, and how that is drawn.

const setting = 2; // the role

for (const lane of lanes) lane.limited = [];
for (const [number, {With = [], Run, Blocked, Booked, Broken, Parallel, After = []}] of Object.entries(data.Rules ?? {})) {
  const bar = bars[number];
  bar.with = With.map(([row, role, ...times]) => {
    const pieces = placed(pairs(times));
    return {...bar, helps: bar, row, sets: role === setting, relieves: Number(times[0]) > Number(bar.start), setup: [], pieces, left: pieces[0][0], right: pieces.at(-1)[1], start: times[0], end: times.at(-1), run: null};
  });
  for (const help of bar.with) lanes[help.row].bars.push(help);
  if (Run) {
    const [first, below, size, load, capacity] = Run.map(Number), whole = Math.max(load, capacity);
    bar.run = bars[first].run ??= {bars: [], text: `${Run[3]}/${Run[4]}`};
    bar.share = [below / whole, (below + size) / whole];
    bar.run.bars.push(bar);
  }
  if (Blocked) Object.assign(bar, {leaves: Blocked, blocked: [bar.right, placeOf(Number(Blocked))]});
  if (Parallel || After.length) bar.after = [...After, ...Parallel || !bar.operation ? [] : [number - 1]].map(other => bars[other]);
  Object.assign(bar, {booked: Booked, broken: Broken});
  if (Broken) bar.job.broken = true;
}
for (const bar of bars) {
  if (bar.run?.bars[0] === bar) bar.run.bars.sort((a, b) => a.share[0] - b.share[0]);
  if (bar.booked || bar.broken || bar.job.deadline !== undefined && bar === bar.job.last) lanes[bar.row].limited.push(bar);
}
for (const lane of lanes) {
  let reach = 0;
  lane.bars.sort((a, b) => a.left - b.left || b.setup.length - a.setup.length);
  for (const bar of lane.bars) bar.reach = reach = Math.max(reach, bar.blocked?.[1] ?? bar.right);
}

// shareOf returns the part of its run's bar that an operation fills.
function shareOf({row, share: [from, to]}) {
  const whole = area.rowHeight - 2 * inset(), height = Math.max(0.5, whole * (to - from));
  return {top: topOf(row) + inset() + whole * (1 - from) - height, height};
}

function drawShare(bar) {
  const {top, height} = shareOf(bar), {fill, middle} = swatchOf(bar), span = [bar.left, bar.right];
  fillSpan(span, top, height - (height >= 4 && bar.share[0] > 0 ? 1 : 0), fill);
  if (middle !== fill && height >= 8) fillSpan(span, top + height / 5, height * 0.6, middle);
  if (bar.right > bar.job.overdueFrom) underline(bar.row, [Math.max(bar.left, bar.job.overdueFrom), bar.right]);
}

function drawRun({bars, text}) {
  const [first] = bars, top = topOf(first.row) + inset(), height = area.rowHeight - 2 * inset(), y = middleOf(first.row);
  const left = Math.max(area.left, xOf(first.left)), right = Math.min(area.right, xOf(first.right)), x = (left + right) / 2;
  Object.assign(pen, {strokeStyle: colours.faintInk, lineWidth: 0.8});
  pen.strokeRect(xOf(first.left), top, xOf(first.right) - xOf(first.left), height);
  if (bars.some(isMarked)) outline(first, [first.left, first.right], 1.8);
  if (first.fixed) polygon(colours.ink, [left, top], [left + 7, top], [left, top + 7]);
  setFont(10);
  const named = name => `${bars.map(({job}) => name(job) ?? job.name).join(", ")}: ${text}`;
  const label = height >= 12 && [named(job => job.name), named(job => job.short.at(-1)), text].find(form => widthOf(form) + 6 <= right - left);
  if (!label) return;
  pen.fillStyle = colours.paper;
  pen.fillRect(x - widthOf(label) / 2 - 2, y - 6, widthOf(label) + 4, 12);
  write(label, x, y + 0.5, colours.ink);
}

function drawRelief(bar, size) {
  const x = xOf(bar.left), y = middleOf(bar.row);
  polygon(colours.ink, [x, y - size], [x + size, y], [x, y + size]);
}

function drawBlocked(bar) {
  if (!bar.blocked) return;
  const height = area.rowHeight / 2 - inset(), top = middleOf(bar.row) - height / 2, [left, right] = bar.blocked.map(xOf);
  fillSpan(bar.blocked, top, height, swatchOf(bar).fill + "59");
  if (right - left >= 3 && height >= 4) line(colours.faintInk, 0.8, 2, [left, top], [right, top], [right, top + height], [left, top + height]);
}

// drawLimits marks a row's broken limits and, where there is room, its booked starts and the
// deadlines of the jobs that end in it.
function drawLimits({row, lane}, crowded) {
  const top = topOf(row), bottom = top + area.rowHeight, xAt = time => xOf(placeOf(Number(time)));
  for (const bar of lane.limited) {
    if (bar.broken && bar.right >= view.left && bar.left <= view.right) {
      const left = xOf(bar.left) - 1.5, right = xOf(bar.right) + 1.5, up = top + inset() - 1.5, down = bottom - inset() + 1.5;
      line(colours.alarm, 2.5, 4, [left, up], [right, up], [right, down], [left, down], [left, up]);
    }
    if (crowded) continue;
    if (bar.booked) {
      const [left, right] = bar.booked.map(xAt);
      pen.fillStyle = colours.booked;
      pen.fillRect(left, top + 1, right - left, 2);
      for (const x of [left, right]) pen.fillRect(x - 1.5, top, 3, 10);
    }
    if (bar.job.deadline <= data.To && bar === bar.job.last) {
      const x = xAt(bar.job.deadline);
      line(colours.ink, 2, 0, [x, bottom - 15], [x, bottom]);
      polygon(colours.ink, [x, bottom - 16], [x + 10, bottom - 11.5], [x, bottom - 7]);
      polygon(swatchOf(bar).fill, [x + 1, bottom - 14], [x + 7, bottom - 11.5], [x + 1, bottom - 9]);
    }
  }
}

// ruleFacts returns the rows that the rules add to an operation's details.
function ruleFacts(bar) {
  const helper = help => lanes[help.row].name + (help.relieves ? " from " + momentOf(help.start) : "") +
    (help.end === bar.end ? "" : " until " + momentOf(help.end));
  const [earliest, latest] = bar.booked ?? [], setter = bar.with?.find(help => help.sets);
  return [
    ["Set up by", setter && lanes[setter.row].name],
    ["With", bar.with?.filter(help => help !== setter).map(helper).join(", ")],
    ["Run's load", bar.run?.text],
    ["Blocked until", bar.blocked && momentOf(bar.leaves)],
    ["Earliest start", earliest !== latest && momentOf(earliest)],
    ["Latest start", bar.booked && momentOf(latest)],
    ["Broken", bar.broken?.join("; ")],
  ];
}
