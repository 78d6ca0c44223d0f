"use strict";
// Time: writing it, placing it along the axis, and labelling the axis. This follows clock.go,
// scale.go and axis.go, since a zoomed axis cannot be laid out beforehand.

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

// pairs reads a flat list of spans.
function pairs(times = []) {
  const spans = [];
  for (let i = 0; i < times.length; i += 2) spans.push([Number(times[i]), Number(times[i + 1])]);
  return spans;
}

// search returns the first index below n that passes the test, or n.
function search(n, test) {
  let low = 0;
  while (low < n) {
    const middle = (low + n) >> 1;
    if (test(middle)) n = middle; else low = middle + 1;
  }
  return low;
}

// inUnits writes ticks exactly.
function inUnits(ticks) {
  const t = BigInt(ticks), digits = (t < 0 ? -t : t).toString().padStart(data.Decimals + 1, "0");
  const point = digits.length - data.Decimals, part = digits.slice(point).replace(/0+$/, "");
  return (t < 0 ? "-" : "") + digits.slice(0, point) + (part && "." + part);
}

function lengthOf(ticks) {
  const t = BigInt(ticks), hour = 60n * 10n ** BigInt(data.Decimals);
  if (data.InHours && t >= hour) return `${t / hour} h` + (t % hour ? " " + lengthOf(t % hour) : "");
  return (inUnits(t) + " " + data.Symbol).trim();
}

// An instant is in milliseconds from 1970. What the shop's clock shows then is a Date in UTC.
const instantOf = ticks => Math.round((data.Origin + Number(ticks) * data.PerTick) * 1000);
const tickOf = instant => (instant / 1000 - data.Origin) / data.PerTick;

const zones = (data.Zones ?? []).map((zone, i, all) => ({
  name: zone.Name, offset: zone.Offset * 1000, start: i ? zone.From * 1000 : -Infinity, end: (all[i + 1]?.From ?? Infinity) * 1000,
}));
const zoneAt = instant => search(zones.length, i => zones[i].end > instant);

const weekdays = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const months = "January February March April May June July August September October November December".split(" ");

// formatDate reads the parts of Go's layouts that the axis uses.
function formatDate(date, layout) {
  const padded = (n, width) => String(n).padStart(width, "0"), month = months[date.getUTCMonth()];
  const parts = {
    "January": month, "Jan": month.slice(0, 3), "Mon": weekdays[date.getUTCDay()],
    "2006": padded(date.getUTCFullYear(), 4), "2": date.getUTCDate(),
    "15": padded(date.getUTCHours(), 2), "04": padded(date.getUTCMinutes(), 2), "05": padded(date.getUTCSeconds(), 2),
    ".999": ("." + padded(date.getUTCMilliseconds(), 3)).replace(/\.?0+$/, ""),
  };
  return layout.replace(/January|Jan|Mon|2006|15|04|05|2|\.999/g, part => parts[part]);
}

function momentOf(ticks) {
  if (!data.Dated) return inUnits(ticks);
  const i = zoneAt(instantOf(ticks)), date = new Date(instantOf(ticks) + zones[i].offset), year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return inUnits(ticks);
  const twice = [i - 1, i + 1].some(other => zones[other] && zoneAt(date - zones[other].offset) === other);
  return formatDate(date, "Mon 2 Jan 2006 15:04" + (date % 60000 ? ":05.999" : "")) + (twice ? " " + zones[i].name : "");
}

// endOf writes a time by which something must be done. Midnight belongs to the day that it ends.
function endOf(ticks) {
  const moment = momentOf(ticks);
  return moment.endsWith(" 00:00") ? formatDate(new Date(instantOf(ticks) + zones[zoneAt(instantOf(ticks))].offset - 1), "Mon 2 Jan 2006") + ", end of day" : moment;
}

// A place is a time with the folds shortened, counted from the start of the axis.
const from = Number(data.From), folds = [];
let saved = 0;
for (const [start, end] of pairs(data.Folds)) {
  folds.push({start, end, place: start - from - saved});
  saved += end - start - data.FoldRoom;
}

function placeOf(t) {
  const fold = folds[search(folds.length, i => folds[i].start >= t) - 1];
  if (!fold) return t - from;
  if (t >= fold.end) return fold.place + data.FoldRoom + (t - fold.end);
  return fold.place + data.FoldRoom * (t - fold.start) / (fold.end - fold.start);
}

function timeAt(place) {
  const fold = folds[search(folds.length, i => folds[i].place >= place) - 1];
  if (!fold) return place + from;
  const into = place - fold.place;
  return into >= data.FoldRoom ? fold.end + into - data.FoldRoom : fold.start + into / data.FoldRoom * (fold.end - fold.start);
}

const isFolded = t => folds[search(folds.length, i => folds[i].end > t)]?.start <= t;
const axisLength = Math.max(1, placeOf(Number(data.To)));

const unfoldedFrom = t => isFolded(t) ? folds[search(folds.length, i => folds[i].end > t)].end : t;

// stretches returns the parts between two times that are not folded.
function stretches(first, last) {
  const edges = [-Infinity, ...folds.flatMap(fold => [fold.start, fold.end]), Infinity];
  return pairs(edges).map(([a, b]) => [Math.max(a, first), Math.min(b, last)]).filter(([a, b]) => a < b);
}

// steadyParts returns the instants between two times that have neither a fold nor a change of the clocks.
function steadyParts(first, last) {
  return stretches(first, last).map(span => span.map(instantOf)).flatMap(([start, end]) =>
    zones.slice(zoneAt(start), zoneAt(end) + 1).map(zone => [Math.max(start, zone.start), Math.min(end, zone.end - 1), zone.offset]));
}

// dateNotches returns the round dates between the folds. A time of day has a notch whenever the
// clock shows it. A day, month or year has one, wherever it begins.
function dateNotches(step, first, last) {
  const notches = [], monday = 4 * 86400e3, length = step.Seconds * 1000, withinDay = length && length < 86400e3;
  const nth = n => new Date(length ? monday + n * length : new Date(0).setUTCFullYear(0, n * step.Months));
  const numberOf = date => length ? (date - monday) / length : (date.getUTCFullYear() * 12 + date.getUTCMonth()) / step.Months;
  let named = -Infinity, passed = -Infinity;
  for (const [start, end, offset] of steadyParts(first, last)) {
    for (let n = Math.floor(numberOf(new Date(start + offset))), at; (at = nth(n) - offset) <= end; n++) {
      if (withinDay ? at < start : n <= named) continue;
      notches.push({t: tickOf(Math.max(at, passed)), text: formatDate(nth(n), step.Layout)});
      named = n;
    }
    passed = end + 1;
  }
  return notches;
}

// timeAxis returns the notches and headings between two times, with perLetter ticks to a character.
function timeAxis(first, last, perLetter) {
  if (data.Dated) {
    const stretch = (last - first) / (placeOf(last) - placeOf(first)), seconds = s => s.Seconds + s.Months * 30 * 86400;
    const fits = s => seconds(s) >= (s.Layout.length + 2) * perLetter * data.PerTick * (seconds(s) >= 6 * 3600 ? stretch : 1);
    const step = data.DateSteps.find(fits) ?? data.DateSteps.at(-1);
    let notches = dateNotches(step, first, last);
    if (seconds(step) >= 86400) { // midnight is often folded away: name the day where work resumes
      notches = notches.map(({t, text}) => ({t: unfoldedFrom(t), text})).filter((n, i, all) => n.t !== all[i + 1]?.t && n.t <= last);
    }
    return {notches, headings: step.Above ? dateNotches(step.Above, first, last) : []};
  }
  const least = Math.max(1, (inUnits(Math.ceil(last)).length + 4) * perLetter, last * Number.EPSILON * 4);
  const power = 10 ** Math.floor(Math.log10(least)), step = [1, 2, 5, 10].find(n => n * power >= least) * power;
  const notches = [];
  for (const [start, end] of stretches(first, last)) {
    for (let n = Math.ceil(start / step); n * step <= end; n++) notches.push({t: n * step, text: inUnits(BigInt(n) * BigInt(step))});
  }
  return {notches, headings: []};
}
