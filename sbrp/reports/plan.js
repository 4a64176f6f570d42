// The plan's data, and what is picked out. Nodes are numbered: depots, then schools, then stops.
const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("data").textContent);
const picked = { bus: null, school: null, stop: null };

const isStop = (node) => node >= plan.firstStop;
const isSchool = (node) => node >= plan.firstSchool && !isStop(node);
const schoolOf = (node) => (isStop(node) ? plan.schoolOf[node - plan.firstStop] : node);
const studentsAt = (node) => plan.students[node - plan.firstStop];
const nameOf = (node) => plan.names[node] || plan.ids[node];
const counted = (number, one, many = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

// A line comes as its first point and then the step to each next one.
function unpacked(numbers) {
  const points = [numbers.slice(0, 2)];
  for (let at = 2; at < numbers.length; at += 2) {
    const [x, y] = points.at(-1);
    points.push([x + numbers[at], y + numbers[at + 1]]);
  }
  return points;
}

// Leg `i` leads from a bus's node `i` to the next. A run goes from its node `first` to its node `last`.
const pickups = new Map();
plan.buses.forEach((bus, index) => {
  bus.index = index;
  bus.legs = bus.legs.map(unpacked);
  bus.runs = bus.runs.map(([first, last], at) => ({ bus, index: at, first, last }));
  bus.nodes.forEach((node, position) => isStop(node) && pickups.set(node, { bus, position }));
});

// Steps of the golden angle keep the buses on show apart in hue, however many they are.
const colourOf = (rank) => `hsl(${(212 + rank * 137.508) % 360} 68% ${[42, 48, 34][rank % 3]}%)`;

function pickedBuses() {
  if (picked.bus !== null) return [plan.buses[picked.bus]];
  return plan.buses.filter((bus) => picked.school === null || bus.nodes.includes(picked.school));
}

const isPicking = () => picked.bus !== null || picked.school !== null;
const inPickedSchool = (node) => picked.school === null || schoolOf(node) === picked.school;

function clock(seconds) {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

function describe(node) {
  const kind = isStop(node) ? "Stop" : isSchool(node) ? "School" : "Depot";
  const lines = [`${kind} ${plan.ids[node]}${nameOf(node) === plan.ids[node] ? "" : `: ${nameOf(node)}`}`];
  if (isStop(node)) {
    const pickup = pickups.get(node);
    lines.push(`${counted(studentsAt(node), "student")} for ${nameOf(schoolOf(node))}`);
    lines.push(pickup ? `bus ${pickup.bus.label} at ${clock(pickup.bus.times[pickup.position])}` : "no bus");
  }
  return lines;
}
