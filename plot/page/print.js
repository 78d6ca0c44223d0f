// Printing. The sheets hold the time in view and the rows that are shown, whatever the window's size.

const paper = {width: 1040, height: 560, ratio: 2.5}; // the picture on A4, in pixels
const maxKeyed = 60; // jobs on a sheet

// sheetsOf divides the shown lanes evenly among as few sheets as hold them.
function sheetsOf() {
  const most = Math.floor((paper.height - area.top - 1) / thinnestRow), each = Math.ceil(shown.size / Math.ceil(shown.size / most));
  const sheets = [];
  for (const lane of shown.lanes) (sheets[Math.floor(lane.at / each)] ??= []).push(lane);
  return sheets.length ? sheets.filter(Boolean) : [[]];
}

// jobKey lists the jobs in some rows, late ones first.
function jobKey(rows) {
  const present = new Set(rows.flatMap(({bars}) => bars.map(bar => bar.job)));
  const keyed = view.job ? [view.job] : byLateness.filter(job => present.has(job));
  const items = keyed.slice(0, maxKeyed).map(job => element("li", {}, jobSample(job), job.name, verdict(job)));
  if (keyed.length > maxKeyed) items.push(element("li", {}, `and ${(keyed.length - maxKeyed).toLocaleString("en")} more`));
  return element("ul", {}, ...items);
}

function printSheet(own, number, all) {
  const size = own.reduce((sum, lane) => sum + lane.size, 0);
  area.rowHeight = rowHeightFor(paper.height, size);
  area.scroll = (own[0]?.at ?? 0) * area.rowHeight;
  resize(paper.width, area.top + size * area.rowHeight + 1, paper.ratio);
  const rows = draw(), picture = element("canvas", {width: canvas.width, height: canvas.height});
  picture.getContext("2d").drawImage(canvas, 0, 0);
  const [header, footer] = ["header", "footer"].map(tag => document.querySelector(tag).cloneNode(true));
  footer.prepend(jobKey(rows));
  if (all.length > 1) footer.lastElementChild.append(`Sheet ${number + 1} of ${all.length}`);
  return element("section", {}, header, picture, footer);
}

onbeforeprint = () => {
  hover(null);
  byId("sheets").replaceChildren(...sheetsOf().map(printSheet));
};
onafterprint = () => {
  byId("sheets").replaceChildren();
  redraw();
};
