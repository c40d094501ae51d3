// A social graph in Maps and Sets: distances by breadth-first search, behind a cache that drops what was used longest ago.

class Cache {
  entries = new Map();
  hits = 0;

  constructor(capacity, compute) {
    this.capacity = capacity;
    this.compute = compute;
  }

  get(key) {
    const { entries } = this;
    const value = entries.get(key) ?? this.compute(key);
    if (entries.delete(key)) this.hits++;
    else if (entries.size === this.capacity) entries.delete(entries.keys().next().value);
    entries.set(key, value);
    return value;
  }
}

function makeGraph(size) {
  const friends = new Map();
  for (let i = 0; i < size; i++) friends.set(`user${i}`, new Set());
  for (let i = 0; i < size; i++) {
    for (const other of [(i + 1) % size, (i * i) % size, (i * 37 + 11) % size]) {
      friends.get(`user${i}`).add(`user${other}`);
      friends.get(`user${other}`).add(`user${i}`);
    }
  }
  return friends;
}

function distancesFrom(friends, start) {
  const distances = new Map([[start, 0]]);
  for (const [user, distance] of distances) {
    for (const friend of friends.get(user)) if (!distances.has(friend)) distances.set(friend, distance + 1);
  }
  return distances;
}

function main() {
  const friends = makeGraph(1000);
  const cache = new Cache(8, (user) => distancesFrom(friends, user));
  const histogram = new Map();
  let mutual = 0;
  for (let i = 0; i < 3000; i++) {
    const from = `user${(i >> 8) + (i % 6)}`;
    const to = `user${(i * 53) % 1000}`;
    const distance = cache.get(from).get(to);
    histogram.set(distance, (histogram.get(distance) ?? 0) + 1);
    const theirs = friends.get(to);
    mutual += new Set([...friends.get(from)].filter((friend) => theirs.has(friend))).size;
  }
  return `${cache.hits} ${mutual} ${[...histogram].sort(([a], [b]) => a - b).map(([, count]) => count)}`;
}
// expect: 2983 158 3,18,130,591,1535,715,8
