// The map, on a canvas so that tens of thousands of stops still pan smoothly.
const canvas = byId("map");
const pen = canvas.getContext("2d");
const view = { x: 0, y: 0, scale: 1, width: 0, height: 0 };
const INK = "#1c2733";
const RED = "#bf2222";
const MARGIN = 36;
const MOST_NUMBERED_STOPS = 250;
let scene = { routes: [], nodes: [] };
let frame = null;

const screenX = (point) => (point[0] - view.x) * view.scale + view.width / 2;
const screenY = (point) => (point[1] - view.y) * view.scale + view.height / 2;
const wholeScale = () => Math.min(view.width, view.height) / plan.size;

function inView(point) {
  const [x, y] = [screenX(point), screenY(point)];
  return x > -20 && y > -20 && x < view.width + 20 && y < view.height + 20;
}

// For a picked school, only the part of a route on which its students ride is shown.
function shownPart(bus, rank) {
  const whole = picked.school === null;
  const first = whole ? 0 : bus.nodes.findIndex(inPickedSchool);
  const last = whole ? bus.nodes.length - 1 : bus.nodes.lastIndexOf(picked.school);
  const route = { bus, colour: colourOf(rank), loaded: [], empty: [], stops: [] };
  for (let at = first; at < last; at++) {
    const [from, to] = [bus.nodes[at], bus.nodes[at + 1]];
    const points = [plan.points[from], ...(bus.roads ? bus.roads[at] : []), plan.points[to]];
    (bus.loaded[at] ? route.loaded : route.empty).push(points);
    if (isStop(from) && inPickedSchool(from)) route.stops.push(from);
  }
  route.landmarks = bus.nodes.slice(first, last + 1).filter((node) => !isStop(node));
  return route;
}

function composeMap() {
  const routes = pickedBuses().map(shownPart);
  const all = plan.points.map((_, node) => node);
  const unserved = picked.bus === null ? plan.unserved.filter(inPickedSchool) : [];
  const landmarks = isPicking()
    ? [...new Set([picked.school ?? [], ...routes.map((route) => route.landmarks)].flat())]
    : all.slice(0, plan.firstStop);
  const stops = routes.flatMap((route) => route.stops);
  scene = { routes, landmarks, unserved, stops, nodes: [...landmarks, ...stops, ...unserved], all };
  fitMap();
}

function fitMap() {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  const roads = scene.routes.flatMap((route) => [...route.loaded, ...(picked.bus === null ? [] : route.empty)].flat());
  for (const [x, y] of [...scene.nodes.map((node) => plan.points[node]), ...roads]) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  [view.x, view.y] = [(box.left + box.right) / 2, (box.top + box.bottom) / 2];
  const fitting = (room, extent) => Math.max(1, room - 2 * MARGIN) / Math.max(extent, plan.size / 50);
  view.scale = Math.min(fitting(view.width, box.right - box.left), fitting(view.height, box.bottom - box.top));
  redraw();
}

function zoomMap(factor, x = view.width / 2, y = view.height / 2) {
  const scale = Math.min(Math.max(view.scale * factor, wholeScale() / 4), wholeScale() * 2000);
  view.x += (x - view.width / 2) * (1 / view.scale - 1 / scale);
  view.y += (y - view.height / 2) * (1 / view.scale - 1 / scale);
  view.scale = scale;
  redraw();
}

function moveMap(right, down) {
  view.x -= right / view.scale;
  view.y -= down / view.scale;
  redraw();
}

function resizeMap() {
  if (!canvas.clientWidth) return;
  [view.width, view.height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [view.width * devicePixelRatio, view.height * devicePixelRatio];
  fitMap();
}

function nodeAt(x, y) {
  let [best, nearest] = [null, 12];
  for (const node of scene.nodes) {
    const point = plan.points[node];
    // Schools are drawn larger and on top, so they win a near tie.
    const gap = Math.hypot(screenX(point) - x, screenY(point) - y) - (isStop(node) ? 0 : 4);
    if (gap < nearest) [best, nearest] = [node, gap];
  }
  return best;
}

function redraw() {
  frame ??= requestAnimationFrame(drawMap);
}

function drawMap() {
  frame = null;
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, view.width, view.height);
  const visible = scene.stops.filter((node) => inView(plan.points[node])).length;
  const weight = visible > 4000 ? 0.6 : visible > 800 ? 1 : visible > 150 ? 1.5 : 2;
  if (isPicking()) drawDots(scene.all.slice(plan.firstStop), "#ccd4dc", scene.all.length > 3000 ? 1.2 : 2);
  const withEmpty = byId("empty-legs").checked;
  for (const route of withEmpty ? scene.routes : []) drawLegs(route.empty, "#8593a1", Math.min(1, weight), [5, 4]);
  pen.globalAlpha = visible > 4000 ? 0.45 : 0.85;
  for (const route of scene.routes) drawLegs(route.loaded, route.colour, weight, []);
  pen.globalAlpha = 1;
  for (const route of scene.routes) drawDots(route.stops, route.colour, weight * 1.8);
  drawMarks();
  drawLabels(visible);
  drawScale();
}

function drawLegs(legs, colour, width, dashes) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(dashes);
  pen.beginPath();
  for (const leg of legs) {
    leg.forEach((point, at) => pen[at ? "lineTo" : "moveTo"](screenX(point), screenY(point)));
  }
  pen.stroke();
  pen.setLineDash([]);
}

function eachVisible(nodes, draw) {
  for (const node of nodes) {
    const point = plan.points[node];
    if (inView(point)) draw(screenX(point), screenY(point), node);
  }
}

function drawDots(nodes, colour, radius) {
  pen.fillStyle = colour;
  eachVisible(nodes, (x, y) => {
    if (radius < 2) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  });
}

function drawRings(nodes, colour, radius) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 2.5 });
  eachVisible(nodes, (x, y) => {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.stroke();
  });
}

function drawMarks() {
  const half = scene.landmarks.length > 40 ? 4 : 6;
  eachVisible([...scene.landmarks].sort((a, b) => b - a), (x, y, node) => {
    const school = isSchool(node);
    Object.assign(pen, { fillStyle: school ? INK : "#ffc933", strokeStyle: school ? "#fff" : INK, lineWidth: 1.5 });
    pen.beginPath();
    if (school) pen.rect(x - half, y - half, 2 * half, 2 * half);
    else for (const [dx, dy] of [[0, -8], [8, 0], [0, 8], [-8, 0]]) pen.lineTo(x + dx, y + dy);
    pen.closePath();
    pen.fill();
    pen.stroke();
  });
  Object.assign(pen, { strokeStyle: RED, lineWidth: 2 });
  eachVisible(scene.unserved, (x, y) => {
    pen.beginPath();
    for (const slope of [-4, 4]) {
      pen.moveTo(x - 4, y - slope);
      pen.lineTo(x + 4, y + slope);
    }
    pen.stroke();
  });
  for (const { bus } of scene.routes) drawRings(plan.faulty[bus.index].filter(inPickedSchool), RED, 11);
  if (picked.stop !== null) drawRings([picked.stop], INK, 14);
}

// Landmarks are named first, then a picked bus's stops are numbered as on its sheet, wherever there is room.
function drawLabels(visibleStops) {
  const taken = [];
  const label = (text, x, y) => {
    const width = pen.measureText(text).width;
    const left = x + 9 + width > view.width ? x - 9 - width : x + 9;
    if (taken.some((box) => left < box.right && box.left < left + width + 4 && Math.abs(box.y - y) < 14)) return;
    taken.push({ left, right: left + width + 4, y });
    pen.strokeText(text, left, y - 7);
    pen.fillText(text, left, y - 7);
  };
  Object.assign(pen, { font: "600 12px system-ui, sans-serif", fillStyle: INK, strokeStyle: "#fff", lineWidth: 3.5 });
  if (scene.landmarks.filter((node) => inView(plan.points[node])).length <= 40) {
    eachVisible(scene.landmarks, (x, y, node) => label(nameOf(node).slice(0, 32), x, y));
  }
  if (picked.bus === null || visibleStops > MOST_NUMBERED_STOPS) return;
  pen.font = "11px system-ui, sans-serif";
  const bus = plan.buses[picked.bus];
  eachVisible(scene.stops, (x, y, node) => label(String(bus.orders[bus.nodes.indexOf(node) - 1]), x - 4, y + 2));
}

function drawScale() {
  if (!plan.length) return;
  const most = (120 / view.scale) * plan.length;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  Object.assign(pen, { font: "11px system-ui, sans-serif", fillStyle: INK });
  pen.fillRect(12, view.height - 12, (length / plan.length) * view.scale, 2);
  pen.fillText(`${Number(length.toPrecision(1))} ${plan.unit}`, 12, view.height - 17);
}
