// Picking a bus, school, stop or half of the day, and steering the map.
const lanes = [...document.querySelectorAll(".lane")];
const sheets = [...document.querySelectorAll(".sheet")];

function pick({ bus = null, school = null, stop = null, half = picked.half }) {
  Object.assign(picked, { bus, school, stop, half });
  if (byId("half")) byId("half").value = half ?? "";
  byId("bus").value = bus ?? "";
  byId("school").value = school ?? "";
  byId("tip").hidden = true;
  const buses = pickedBuses();
  const shown = new Set(buses.map(({ index }) => index));
  sheets.forEach((sheet, index) => sheet.classList.toggle("shown", isPicking() ? shown.has(index) : index === 0));
  document.body.classList.toggle("picking", isPicking());
  byId("print").textContent = `Print ${counted(isPicking() ? buses.length : sheets.length, "route sheet")}`;
  byId("empty-legs").checked = bus !== null;
  composeMap();
  showRunKey(pickedRuns());
  showLanes(shown);
  for (const table of document.querySelectorAll(".schools")) table.hidden = !inPickedHalf(table.dataset);
  drawRides();
  showLists();
  const totals = [counted(buses.length, "bus", "buses"), counted(scene.stops.length, "stop")];
  byId("status").textContent = (stop === null ? totals : describe(stop)).join(", ");
}

function showRunKey(runs) {
  byId("run-key").replaceChildren(...runs.flatMap((run) => {
    const swatch = document.createElement("i");
    swatch.style.cssText = `height:4px;background:${runColour(run)}`;
    return [swatch, `run ${run.index + 1}`];
  }));
}

function showLanes(shown) {
  const bands = picked.school === null ? [] : plan.windows[picked.school - plan.firstSchool];
  lanes.forEach((lane, index) => {
    lane.hidden = picked.school !== null && !shown.has(index);
    lane.classList.toggle("picked", index === picked.bus);
    lane.querySelectorAll(".band").forEach((band, at) => (band.style.cssText = bands[at] ?? ""));
    lane.firstChild.style.borderColor = "transparent";
  });
  for (const { route, colour } of scene.routes) lanes[route.bus.index].firstChild.style.borderColor = colour;
  if (picked.bus === null) return;
  const timeline = byId("timeline");
  const top = lanes[picked.bus].offsetTop - timeline.scrollTop;
  if (top < 20 || top > timeline.clientHeight - 20) timeline.scrollTop += top - timeline.clientHeight / 2;
}

function pickNode(node) {
  const call = stopCalls.get(node)?.find(({ route }) => inPickedHalf(route));
  if (isStop(node)) pick({ bus: call?.route.bus.index, stop: node });
  else if (isSchool(node)) pick({ school: node });
}

// An exact id comes first; pressing Enter again goes on to the next match.
function findStop(text) {
  const wanted = text.trim().toLowerCase();
  if (!wanted) return pick({});
  const stops = scene.all.slice(plan.firstStop);
  const exact = stops.filter((node) => plan.ids[node].toLowerCase() === wanted);
  const similar = stops.filter((node) => `${plan.ids[node]} ${plan.names[node]}`.toLowerCase().includes(wanted));
  const matches = exact.length ? exact : similar;
  if (matches.length) pickNode(matches[(matches.indexOf(picked.stop) + 1) % matches.length]);
  else byId("status").textContent = `No stop matches “${text}”`;
}

function showTip(x, y) {
  const [node, tip] = [nodeAt(x, y), byId("tip")];
  tip.hidden = node === null;
  canvas.style.cursor = node === null ? "" : "pointer";
  if (node === null) return;
  tip.textContent = describe(node).join("\n");
  tip.style.left = `${Math.max(0, Math.min(x + 14, view.width - 200))}px`;
  tip.style.top = `${y > view.height - 90 ? y - tip.offsetHeight - 10 : y + 14}px`;
}

const pointers = new Map();
let dragged = 0;

canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  dragged = 0;
});
canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
  if (!pointers.has(pointerId)) return showTip(x, y);
  const [fromX, fromY] = pointers.get(pointerId);
  const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
  const reach = (fingerX, fingerY) => Math.hypot(fingerX - other[0], fingerY - other[1]) || 1;
  if (other) zoomMap(reach(x, y) / reach(fromX, fromY), ...other);
  else moveMap(x - fromX, y - fromY);
  dragged += Math.hypot(x - fromX, y - fromY);
  pointers.set(pointerId, [x, y]);
  byId("tip").hidden = true;
});
for (const type of ["pointerup", "pointercancel"]) {
  canvas.addEventListener(type, (event) => pointers.delete(event.pointerId));
}
canvas.addEventListener("pointerleave", () => (byId("tip").hidden = true));
canvas.addEventListener("click", (event) => {
  const node = dragged < 5 ? nodeAt(event.offsetX, event.offsetY) : null;
  if (node !== null) pickNode(node);
});
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoomMap(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
}, { passive: false });
canvas.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
  const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
  if (step) moveMap(...step);
  if (factor) zoomMap(factor);
  if (step || factor) event.preventDefault();
});

for (const kind of ["bus", "school"]) {
  byId(kind).addEventListener("change", ({ target }) => pick(target.value ? { [kind]: Number(target.value) } : {}));
}
byId("half")?.addEventListener("change", ({ target }) => pick({ ...picked, half: target.value || null }));
document.addEventListener("click", ({ target }) => {
  const { bus, school, stop } = target.closest("button")?.dataset ?? {};
  if (bus) pick({ bus: Number(bus) });
  else if (school || stop) pickNode(Number(school ?? stop));
  if (bus || school || stop) byId("map-frame").scrollIntoView({ block: "nearest" });
});
document.addEventListener("keydown", (event) => event.key === "Escape" && pick({ half: null }));
byId("find").addEventListener("keydown", (event) => event.key === "Enter" && findStop(event.target.value));
byId("all").addEventListener("click", () => pick({ half: null }));
byId("print").addEventListener("click", () => printPart(null));
byId("zoom-in").addEventListener("click", () => zoomMap(1.6));
byId("zoom-out").addEventListener("click", () => zoomMap(1 / 1.6));
byId("zoom-fit").addEventListener("click", fitMap);
byId("empty-legs").addEventListener("change", redraw);

pick({});
resizeMap();
new ResizeObserver(resizeMap).observe(canvas);
