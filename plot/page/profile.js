// Profiles: a capacity's load under its limit, and a material's stock.

// stepsIn returns the steps of a profile between two times, cut to them.
function stepsIn({Steps: steps}, first, last) {
  const from = Math.max(0, search(steps.length, i => steps[i][0] > first) - 1), to = search(steps.length, i => steps[i][0] > last);
  return steps.slice(from, to).map(([start, value, limit], i) => ({
    start: Math.max(first, Number(start)), end: Math.min(last, Number(steps[from + i + 1]?.[0] ?? last)), value: Number(value), limit: Number(limit),
  }));
}

const stepsInView = profile => stepsIn(profile, timeAt(view.left), timeAt(view.right));
const isWrong = ({value, limit}) => value < 0 || limit >= 0 && value > limit; // a negative limit is none

function drawProfile(lane) {
  const {profile} = lane, top = topOf(lane.row) + 13, height = heightOf(lane) - 14;
  const y = value => top + height * (profile.Most - value) / (profile.Most - profile.Least), steps = stepsInView(profile);
  const spanOf = ({start, end}) => [placeOf(start), Math.max(placeOf(end), placeOf(start) + perPixel())];
  const fill = (step, colour) => fillSpan(spanOf(step), y(step.value), y(0) - y(step.value), colour);
  for (const step of steps) fill(step, profile.IsStock ? colours.stocked : colours.loaded);
  for (const step of steps.filter(isWrong)) fill(step, colours.alarm);
  for (const step of steps) if (step.limit >= 0 && step.limit <= profile.Most) fillSpan(spanOf(step), y(step.limit) - 1, 1.5, colours.ink);
  setFont(10);
  write(profile.Caption, area.left + 4, top - 6, colours.faintInk, "left");
}

// loadText gives the share of its limit that a capacity's load takes in view.
function loadText(profile) {
  let load = 0, whole = 0;
  for (const {start, end, value, limit} of stepsInView(profile)) {
    load += (end - start) * value;
    whole += (end - start) * Math.max(0, limit);
  }
  return whole > 0 ? Math.round(100 * load / whole) + "%" : "";
}

// readingAt returns a profile's step at a place, in the form that hovering takes.
function readingAt(lane, place) {
  const time = Math.floor(timeAt(place)), [step] = stepsIn(lane.profile, time, time);
  return step ? {lane, time, ...step} : null;
}

function readingFacts({lane, time, value, limit}) {
  const amount = n => (n / 10 ** (lane.profile.Decimals ?? 0)).toLocaleString("en", {maximumFractionDigits: 9});
  return [["At", momentOf(time)], [lane.profile.IsStock ? "Stock" : "Load", amount(value)], ["Limit", limit >= 0 && amount(limit)]];
}
