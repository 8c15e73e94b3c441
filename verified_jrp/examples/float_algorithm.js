// The paper's algorithm in floating point, as a program to test against the reference:
//
//   vjrp fuzz --program "node float_algorithm.js" --within 1e-9

const number = (text) => text.split("/").map(Number).reduce((top, bottom) => top / bottom);
const sum = (values) => values.reduce((a, b) => a + b, 0);

function delay(q, time) {
  const next = q.corners.findIndex(([x]) => time < x);
  if (next < 0) return q.corners.at(-1)[1] + q.rate * (time - q.corners.at(-1)[0]);
  const [[x0, y0], [x1, y1]] = q.corners.slice(next - 1);
  return y0 + ((y1 - y0) * (time - x0)) / (x1 - x0);
}

const residual = (q, time) => delay(q, Math.max(time, q.paidUntil)) - delay(q, q.paidUntil);

// When, from `start` on, the requests' residual delay first reaches the amount.
function earliest(requests, start, amount) {
  const owed = (time) => sum(requests.map((q) => residual(q, time)));
  if (owed(start) >= amount) return start;
  const bends = requests.flatMap((q) => [q.paidUntil, ...q.corners.map(([x]) => x)]);
  let low = start;
  for (const high of bends.filter((x) => x > start).sort((a, b) => a - b)) {
    if (owed(high) >= amount) {
      return low + ((high - low) * (amount - owed(low))) / (owed(high) - owed(low));
    }
    low = high;
  }
  return low + (amount - owed(low)) / sum(requests.map((q) => q.rate));
}

// Step 3. `room` is what each counter lacks. Returns the items whose counters are full.
function invest(left, tau, budget, room) {
  const full = new Set();
  while (left.length) {
    const alike = (q) => left.filter((p) => p.item === q.item);
    const fills = left.map((q) => earliest(alike(q), tau, room.get(q.item)));
    const spent = earliest(left, tau, budget);
    tau = Math.min(spent, ...fills);
    left.forEach((q, k) => {
      room.set(q.item, room.get(q.item) - residual(q, tau));
      budget -= residual(q, tau);
      q.paidUntil = Math.max(q.paidUntil, tau);
      if (fills[k] === tau) full.add(q.item);
    });
    left = left.filter((q) => !full.has(q.item) && tau < spent);
  }
  return full;
}

const instance = JSON.parse(require("fs").readFileSync(0, "utf8"));
const sigma = instance.cost.levels.map((level) => number(level.sigma));
const thresholds = instance.cost.levels.map(
  ({ delta }) => new Map(Object.entries(instance.weights).map(([i, w]) => [i, number(delta) * number(w)])),
);
const room = thresholds.map((threshold) => new Map(threshold));
let waiting = instance.requests.map((q) => {
  const arrival = number(q.arrival);
  const corners = (q.delay.points ?? [["0", "0"]]).map(([x, y]) => [arrival + number(x), number(y)]);
  // Levels and services count from 0 here, and the pointer -1 is NULL.
  return { ...q, arrival, corners, rate: number(q.delay.rate), paidUntil: arrival, level: 0, pointer: -1 };
});
const services = [];
const tails = new Map(); // the time of each service that is a tail so far
const normal = sigma.map(() => []); // the times of each level's normal services
let time = Math.min(...waiting.map((q) => q.arrival));
while (waiting.length) {
  const due = sigma.map((amount, level) => {
    const below = waiting.filter((q) => q.level <= level);
    return below.length ? earliest(below, time, amount) : Infinity;
  });
  time = Math.min(...due);
  let level = due.lastIndexOf(time); // at a tie the highest level goes
  const active = waiting.filter((q) => q.arrival <= time);
  const triggering = active.filter((q) => q.level === level && residual(q, time) > 0);
  const pointer = Math.max(-1, ...triggering.map((q) => q.pointer)); // Step 1
  if (pointer >= 0) {
    if (tails.has(pointer)) normal[level].push(tails.get(pointer));
    const first = Math.min(...active.filter((q) => q.level <= level).map((q) => q.arrival)); // Step 2
    const witnessCost = sigma[level] * normal[level].filter((begun) => begun >= first).length;
    if (level + 1 < sigma.length && witnessCost >= sigma[level + 1]) level += 1;
    else tails.set(services.length, time);
  }
  const eligible = active.filter((q) => q.level <= level);
  for (const q of eligible) {
    Object.assign(q, { paidUntil: Math.max(q.paidUntil, time), level, pointer: services.length });
  }
  const full = invest(eligible, time, sigma[level], room[level]);
  for (const item of full) room[level].set(item, thresholds[level].get(item)); // Step 4
  const served = eligible.filter((q) => full.has(q.item));
  waiting = waiting.filter((q) => !served.includes(q));
  services.push({ time, served: served.map((q) => q.id) });
}
console.log(JSON.stringify({ services }));
