// The rows: which are shown, where they lie, their names, and how busy they are.

const thinnestRow = 14, tallestRow = 72; // the thinnest still holds a name
const rowHeightFor = (height, size) => Math.max(thinnestRow, Math.min(tallestRow, Math.floor((height - area.top - 1) / size)));
const heightOf = lane => lane.size * area.rowHeight;

// shown holds the lanes that the reader sees. Each lies at a number of rows from the top.
const shown = {lanes: [], size: 0};
const isShown = bar => lanes[bar.row].at !== undefined;

function showLanes(wanted) {
  Object.assign(shown, {lanes: lanes.filter(wanted), size: 0});
  for (const lane of lanes) lane.at = undefined;
  for (const lane of shown.lanes) {
    lane.at = shown.size;
    shown.size += lane.size;
  }
  byId("some").textContent = shown.lanes.length < lanes.length ? `${shown.lanes.length} of ${lanes.length} rows` : "";
}

const positionAt = y => search(shown.lanes.length, i => topOf(shown.lanes[i].row) + heightOf(shown.lanes[i]) > y);
const laneAt = y => shown.lanes[positionAt(y)];
const lanesInView = () => shown.lanes.slice(positionAt(area.top), positionAt(area.bottom - 1) + 1);

// fitName returns the longest form of a name that fits. The last holds little but what tells it from others.
function fitName(forms, room) {
  return forms.find(form => widthOf(form) <= room) ?? shorten(forms.at(-1), room);
}

function drawNames(rows) {
  for (const {row, lane, bars} of rows) {
    const y = topOf(row) + heightOf(lane) / 2, found = lane === view.machine;
    if (y < area.top) continue;
    if (found) {
      pen.fillStyle = colours.grid;
      pen.fillRect(0, topOf(row), area.right + 42, heightOf(lane));
    }
    setFont(12, found ? "bold" : "");
    write(fitName(lane.forms, area.left - 6), 0, y, lane.continues ? colours.faintInk : colours.ink, "left");
    setFont(11);
    if (!lane.continues) write(lane.profile ? loadText(lane.profile) : busyText(lane, bars), area.right + 38, y, colours.faintInk, "right");
  }
  setFont(11);
  write("Busy", area.right + 38, area.top - 12, colours.faintInk, "right");
  write(shorten(data.Caption, area.left - 16), 0, area.top - 12, colours.faintInk, "left");
}

// running returns the length of sorted spans that lies before a time, by a measure of the time since 0.
function running(spans, measure = t => t) {
  const sums = [0];
  for (const [start, end] of spans) sums.push(sums.at(-1) + measure(end) - measure(start));
  return t => {
    const i = search(spans.length, i => spans[i][1] > t);
    return sums[i] + (spans[i]?.[0] < t ? measure(t) - measure(spans[i][0]) : 0);
  };
}

// workedBy returns the function that gives a lane's working time since 0.
function workedBy({period, breaks, downtime}) {
  const off = running(breaks), onShift = t => breaks.length ? t - Math.floor(t / period) * off(period) - off(t % period) : t;
  const down = running(downtime, onShift);
  return t => onShift(t) - down(t);
}

// busyText gives the share of a lane's working time in view that its bars and their setups take.
function busyText(lane, bars) {
  const worked = lane.worked ??= workedBy(lane), first = timeAt(view.left), last = timeAt(view.right);
  const within = (start, end) => Math.max(0, worked(Math.min(end, last)) - worked(Math.max(start, first)));
  const unready = (start, end) => lane.unready.reduce((sum, [a, b]) => sum + within(Math.max(a, start), Math.min(b, end)), 0);
  let busy = 0, open = within(first, last) - unready(first, last), free = 0;
  for (const bar of bars) {
    for (const [left, right] of [...bar.setup, ...bar.pieces]) {
      const start = Math.max(free, timeAt(left)), end = timeAt(right); // an oven's run counts once
      busy += within(start, end);
      open += unready(start, end);
      free = Math.max(free, end);
    }
  }
  return open > 0 ? Math.round(100 * busy / open) + "%" : "";
}
