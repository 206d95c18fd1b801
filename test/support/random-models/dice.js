export function diceFrom(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x45d9f3b);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
  const int = (low, high) => low + Math.floor(next() * (high - low + 1));
  return {
    int,
    chance: (share) => next() < share,
    pick: (list) => list[int(0, list.length - 1)],
    some(list, low, high) {
      const left = [...list];
      const length = Math.min(int(low, high), list.length);
      return Array.from({ length }, () => left.splice(int(0, left.length - 1), 1)[0]);
    },
    times: (low, high, make) => Array.from({ length: int(low, high) }, make),
  };
}
